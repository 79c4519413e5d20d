import type { AluExplanation, ShiftExplanation } from "../../../machines/isa/explanations.ts";
import { strong } from "../drawing/markup.ts";
import { table } from "../drawing/table.ts";
import type { FlagState } from "../flags.ts";
import type { View } from "../view.ts";

/** What a flag says when it is 0, and when it is 1. */
type Readings = readonly [clear: string, set: string];

const OF_ANY_RESULT: Readonly<Record<string, Readings>> = {
  N: ["the result's top bit is 0", "the result's top bit is 1"],
  Z: ["the result is not zero", "the result is zero"],
  V: ["as signed numbers, the answer fits in 32 bits", "as signed numbers, the answer does not fit in 32 bits"],
};

const OF_CARRY: Readonly<Partial<Record<AluExplanation["operator"], Readings>>> = {
  add: ["as unsigned numbers, the sum fits in 32 bits", "as unsigned numbers, the sum does not fit in 32 bits"],
  subtract: ["as unsigned numbers, it had to borrow", "as unsigned numbers, it did not have to borrow"],
};

/** Each flag that the ALU wrote, read out in words. */
export function flagReasons(flags: readonly FlagState[], alu: AluExplanation, shift?: ShiftExplanation): View {
  const rows = flags.map((flag) => {
    const { register, after } = flag;
    const reason = register.name === "C" ? carryReason(flag, alu, shift) : OF_ANY_RESULT[register.name]?.[after];
    return { cells: [strong(`${register.name} = ${after}`), register.meaning, reason] };
  });
  return table([{}, { kind: "words", quiet: true }, { kind: "words" }], rows);
}

function carryReason({ before, after }: FlagState, { operator }: AluExplanation, shift?: ShiftExplanation): string {
  const arithmetic = OF_CARRY[operator]?.[after];
  if (arithmetic) return arithmetic;
  if (shift && shift.amount !== 0) return "the last bit that the shifter moved out";
  return before === after ? "as it was" : "the top bit of the constant, which the shifter made by rotation";
}

export function productFlagReasons(flags: readonly FlagState[]): View {
  const rows = flags.map(({ register, after }) => ({
    cells: [strong(`${register.name} = ${after}`), register.meaning, OF_ANY_RESULT[register.name]?.[after]],
  }));
  return table([{}, { kind: "words", quiet: true }, { kind: "words" }], rows);
}
