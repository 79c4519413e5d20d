import { type Behaviour, type Operation, operation } from "../../declaration/operation.ts";
import { noPc } from "../operands/checks.ts";
import { computeLanes, type Lane, type LanePlan, slices, WRAP } from "./packed-lanes.ts";
import { LEFT_AMOUNT, RIGHT_AMOUNT, readShifted } from "./packed-shifts.ts";

interface PackOperands {
  readonly rd: number;
  readonly rn: number;
  readonly rm: number;
  readonly amount: number;
}

const [BOTTOM, TOP] = slices(16, false);
const BYTES = slices(8, false);

function packing(type: "lsl" | "asr", lanes: readonly Lane[]): (operands: PackOperands) => Behaviour {
  const plan: LanePlan = { lanes, fit: WRAP };
  return ({ rd, rn, rm, amount }) => {
    const registers = { rd, sources: [rn, rm] };
    return (cpu) => computeLanes(cpu, plan, registers, cpu.read(rn), readShifted(cpu, rm, type, amount));
  };
}

const pkhbt = operation<PackOperands>({
  name: "pkhbt",
  title: "Pack halfword, bottom and top",
  summary:
    "Joins the bottom half of rn to the top half of rm, which may be shifted left first. " +
    "With `lsl #16`, it packs two 16-bit values into one register.",
  example: "pkhbt r0, r1, r2, lsl #16",
  needs: "ARMv6",
  encodings: [
    {
      set: "arm",
      bits: "cond:4 01101000 rn:4 rd:4 amount:5 tb=0 01 rm:4",
      syntax: ["pkhbt <rd>, <rn>, <rm>{, lsl #<amount>}", "pkhbt <rd>, <rn>, <rm>, asl #<amount>"],
      operands: { amount: LEFT_AMOUNT },
    },
  ],
  check: noPc("rd", "rn", "rm"),
  run: packing("lsl", [
    { first: BOTTOM, result: BOTTOM },
    { second: TOP, result: TOP },
  ]),
});

const pkhtb = operation<PackOperands>({
  name: "pkhtb",
  title: "Pack halfword, top and bottom",
  summary:
    "Joins the top half of rn to the bottom half of rm, which may be shifted right first. " +
    "With `asr #16`, it packs the top halves of two registers into one.",
  example: "pkhtb r0, r1, r2, asr #16",
  needs: "ARMv6",
  encodings: [
    {
      set: "arm",
      bits: "cond:4 01101000 rn:4 rd:4 amount:5 tb=1 01 rm:4",
      syntax: "pkhtb <rd>, <rn>, <rm>, asr #<amount>",
      operands: { amount: RIGHT_AMOUNT },
    },
    {
      set: "arm",
      bits: "cond:4 01101000 rm:4 rd:4 00000 tb=0 01 rn:4",
      syntax: "pkhtb <rd>, <rn>, <rm>",
      alias: true,
      note: (became) => `This became \`${became}\`, which does the same: \`pkhtb\` has no encoding without a shift.`,
    },
  ],
  check: noPc("rd", "rn", "rm"),
  run: packing("asr", [
    { second: BOTTOM, result: BOTTOM },
    { first: TOP, result: TOP },
  ]),
});

interface Reversal extends Pick<Operation, "name" | "title" | "summary"> {
  /** Whether it treats halfwords, and whether it extends a sign: a bit of each encoding. */
  readonly halfwords: 0 | 1;
  readonly signed: 0 | 1;
  readonly lanes: readonly Lane[];
}

function reversal({ halfwords, signed, lanes, ...words }: Reversal): Operation {
  const plan: LanePlan = { lanes, fit: WRAP };
  const syntax = `${words.name} <rd>, <rm>`;
  return operation<{ rd: number; rm: number }>({
    ...words,
    example: `${words.name} r0, r1`,
    needs: "ARMv6",
    encodings: [
      { set: "arm", bits: `cond:4 01101${signed}11 1111 rd:4 1111 ${halfwords}011 rm:4`, syntax },
      { set: "thumb", bits: `10111010 opcode=${signed}${halfwords} rm:3 rd:3`, syntax },
    ],
    check: noPc("rd", "rn", "rm"),
    run({ rd, rm }) {
      const registers = { rd, sources: [rm] };
      return (cpu) => computeLanes(cpu, plan, registers, cpu.read(rm));
    },
  });
}

function bytesFrom(...sources: number[]): Lane[] {
  return sources.map((source, index) => ({ first: BYTES[source], result: BYTES[index] }));
}

export const REARRANGEMENTS: readonly Operation[] = [
  pkhbt,
  pkhtb,
  reversal({
    name: "rev",
    title: "Byte-reverse word",
    summary: "Reverses the order of a register's four bytes, which turns a big-endian word little-endian, or back.",
    halfwords: 0,
    signed: 0,
    lanes: bytesFrom(3, 2, 1, 0),
  }),
  reversal({
    name: "rev16",
    title: "Byte-reverse packed halfword",
    summary: "Swaps the two bytes in each half of a register, which changes the byte order of two halfwords at once.",
    halfwords: 1,
    signed: 0,
    lanes: bytesFrom(1, 0, 3, 2),
  }),
  reversal({
    name: "revsh",
    title: "Byte-reverse signed halfword",
    summary:
      "Swaps the two bytes in the bottom half of a register, then fills the top half with copies of the new sign bit.",
    halfwords: 1,
    signed: 1,
    lanes: [...bytesFrom(1), { first: { ...BYTES[0], signed: true }, result: { lowest: 8, bits: 24, signed: true } }],
  }),
];
