import type { Cpu, Word } from "../../cpu.ts";
import { type Operation, operation } from "../../declaration/operation.ts";
import { noPc } from "../operands/checks.ts";
import { registerName } from "../register-names.ts";
import { GE } from "../slots.ts";
import { distanceBetween, readSlice, slices } from "./packed-lanes.ts";
import { explainSum, type SumPlan } from "./sum-explanation.ts";

interface ByteOperands {
  readonly rd: number;
  readonly rn: number;
  readonly rm: number;
  readonly ra: number;
}

const BYTES = slices(8, false);

const sel = operation<ByteOperands>({
  name: "sel",
  title: "Select bytes",
  summary:
    "Builds a result byte by byte: from rn where that byte's GE flag is set, and from rm where it is clear. " +
    "After `usub8` on the same two registers, it picks the larger byte of each pair.",
  example: "sel r0, r1, r2",
  needs: "ARMv6",
  encodings: [{ set: "arm", bits: "cond:4 01101000 rn:4 rd:4 1111 1011 rm:4", syntax: "sel <rd>, <rn>, <rm>" }],
  check: noPc("rd", "rn", "rm", "ra"),
  run:
    ({ rd, rn, rm }) =>
    (cpu) => {
      const a = cpu.read(rn);
      const b = cpu.read(rm);
      const ge = cpu.read(GE);
      let result: Word = 0;
      for (const { lowest } of BYTES) {
        const source = cpu.select(cpu.and(ge, 1 << (lowest / 8)), a, b);
        result = cpu.or(result, cpu.and(source, 0xff << lowest));
      }
      cpu.explain?.({
        kind: "pieces",
        inputs: [
          { register: registerName(rn), value: a },
          { register: registerName(rm), value: b },
        ],
        pieces: BYTES.map((to, at) => ({ to, from: { ...to, input: cpu.select(cpu.and(ge, 1 << at), 0, 1) } })),
        chooser: { register: "GE", value: ge },
        result,
        destination: registerName(rd),
      });
      cpu.write(rd, result);
    },
});

function sumOfDistances(cpu: Cpu, a: Word, b: Word): Word {
  let sum: Word = 0;
  for (const byte of BYTES) sum = cpu.add(sum, distanceBetween(cpu, readSlice(cpu, a, byte), readSlice(cpu, b, byte)));
  return sum;
}

const BYTE_BY_BYTE: Omit<SumPlan, "into"> = {
  operator: "distance",
  signedness: "unsigned",
  terms: BYTES.map((byte) => ({ first: byte, second: byte })),
};

const DISTANCES =
  "Finds how far each of the four unsigned bytes of rn is from its partner in rm, and adds the four distances";

const usad8 = operation<ByteOperands>({
  name: "usad8",
  title: "Unsigned sum of absolute differences",
  summary: `${DISTANCES}. Video encoders use it to measure how alike two rows of pixels are.`,
  example: "usad8 r0, r1, r2",
  needs: "ARMv6",
  encodings: [
    {
      set: "arm",
      bits: "cond:4 01111000 rd:4 1111 rm:4 0001 rn:4",
      syntax: "usad8 <rd>, <rn>, <rm>",
      refines: ["usada8"],
    },
  ],
  check: noPc("rd", "rn", "rm", "ra"),
  run:
    ({ rd, rn, rm }) =>
    (cpu) => {
      if (cpu.explain) explainSum(cpu, { rn, rm }, { ...BYTE_BY_BYTE, into: [rd] });
      cpu.write(rd, sumOfDistances(cpu, cpu.read(rn), cpu.read(rm)));
    },
});

const usada8 = operation<ByteOperands>({
  name: "usada8",
  title: "Unsigned sum of absolute differences and accumulate",
  summary: `${DISTANCES} to the running total in ra. The new total goes to rd.`,
  example: "usada8 r0, r1, r2, r3",
  needs: "ARMv6",
  encodings: [
    { set: "arm", bits: "cond:4 01111000 rd:4 ra:4 rm:4 0001 rn:4", syntax: "usada8 <rd>, <rn>, <rm>, <ra>" },
  ],
  check: noPc("rd", "rn", "rm", "ra"),
  run:
    ({ rd, rn, rm, ra }) =>
    (cpu) => {
      if (cpu.explain) explainSum(cpu, { rn, rm }, { ...BYTE_BY_BYTE, adds: [[ra]], into: [rd] });
      cpu.write(rd, cpu.add(sumOfDistances(cpu, cpu.read(rn), cpu.read(rm)), cpu.read(ra)));
    },
});

export const BYTE_COMPARISONS: readonly Operation[] = [sel, usad8, usada8];
