import { unsigned } from "../../declaration/operand-kind.ts";
import { type Encoding, type Operation, operation } from "../../declaration/operation.ts";
import { noPc } from "../operands/checks.ts";
import { computeLanes, type LanePlan, slices, WRAP } from "./packed-lanes.ts";
import { readShifted } from "./packed-shifts.ts";

interface ExtendOperands {
  readonly rd: number;
  readonly rn: number;
  readonly rm: number;
  readonly rotation: number;
}

interface Size {
  readonly suffix: string;
  readonly title: string;
  readonly from: number;
  readonly to: number;
  readonly opcode: string;
  readonly thumbOpcode?: string;
  readonly widens: string;
}

const SIZES: readonly Size[] = [
  {
    suffix: "b",
    title: "byte",
    from: 8,
    to: 32,
    opcode: "10",
    thumbOpcode: "1",
    widens: "the bottom byte of rm to 32 bits",
  },
  {
    suffix: "h",
    title: "halfword",
    from: 16,
    to: 32,
    opcode: "11",
    thumbOpcode: "0",
    widens: "the bottom half of rm to 32 bits",
  },
  { suffix: "b16", title: "byte 16", from: 8, to: 16, opcode: "00", widens: "bytes 0 and 2 of rm to 16 bits each" },
];

const operands = { rotation: unsigned({ what: "rotation", scale: 8 }) };
const ROTATES = "With `ror`, it rotates the value of rm first, to reach the other bytes.";

function extensions(signed: boolean, size: Size): Operation[] {
  const [plain, adding] = ["xt", "xta"].map((stem) => `${signed ? "s" : "u"}${stem}${size.suffix}`);
  const title = `${signed ? "Signed" : "Unsigned"} extend`;
  const widens = `Widens ${size.widens}, filling the new bits with ${signed ? "copies of the sign bit" : "zeros"}`;
  const U = `U=${Number(!signed)}`;
  const bits = (rn: string): string => `cond:4 01101 ${U} size=${size.opcode} ${rn} rd:4 rotation:2 00 0111 rm:4`;
  const inThumb: Encoding<ExtendOperands> = {
    set: "thumb",
    bits: `10110010 ${U} B=${size.thumbOpcode} rm:3 rd:3`,
    syntax: [`${plain} <rd>, <rm>`, `${plain} <rd>, <rm>, ror #<rotation>`],
    operands,
    implied: { rotation: 0 },
  };
  const lanes = slices(size.to, signed).map((result) => ({ first: { ...result, bits: size.from }, result }));
  const widening: LanePlan = { lanes, fit: WRAP };
  const summing: LanePlan = {
    lanes: lanes.map(({ first, result }) => ({ first: result, second: first, result })),
    fit: WRAP,
  };
  return [
    operation<ExtendOperands>({
      name: plain,
      title: `${title} ${size.title}`,
      summary: `${widens}. ${ROTATES}`,
      example: `${plain} r0, r1`,
      needs: "ARMv6",
      encodings: [
        {
          set: "arm",
          bits: bits("1111"),
          syntax: `${plain} <rd>, <rm>{, ror #<rotation>}`,
          operands,
          refines: [adding],
        },
        ...(size.thumbOpcode ? [inThumb] : []),
      ],
      check: noPc("rd", "rn", "rm"),
      run({ rd, rm, rotation }) {
        const registers = { rd, sources: [rm] };
        return (cpu) => computeLanes(cpu, widening, registers, readShifted(cpu, rm, "ror", rotation));
      },
    }),
    operation<ExtendOperands>({
      name: adding,
      title: `${title} and add ${size.title}`,
      summary: `${widens}, and adds ${lanes.length > 1 ? "each to its own half of" : "that to"} rn. ${ROTATES}`,
      example: `${adding} r0, r1, r2`,
      needs: "ARMv6",
      encodings: [
        { set: "arm", bits: bits("rn:4"), syntax: `${adding} <rd>, <rn>, <rm>{, ror #<rotation>}`, operands },
      ],
      check: noPc("rd", "rn", "rm"),
      run({ rd, rn, rm, rotation }) {
        const registers = { rd, sources: [rn, rm] };
        return (cpu) => computeLanes(cpu, summing, registers, cpu.read(rn), readShifted(cpu, rm, "ror", rotation));
      },
    }),
  ];
}

export const EXTENDS: readonly Operation[] = [true, false].flatMap((signed) =>
  SIZES.flatMap((size) => extensions(signed, size)),
);
