import type { Cpu, Word } from "../../cpu.ts";
import type { Problem } from "../../declaration/operation.ts";
import { noPc } from "../operands/checks.ts";
import { N, Z } from "../slots.ts";

export interface MultiplyOperands {
  readonly rd: number;
  readonly rn: number;
  readonly rm: number;
  readonly ra: number;
  readonly s: number;
}

export interface LongOperands {
  readonly rdlo: number;
  readonly rdhi: number;
  readonly rn: number;
  readonly rm: number;
  readonly s?: number;
}

export const PRODUCT_SYNTAX = "<rd>, <rn>, <rm>";
export const ACCUMULATE_SYNTAX = "<rd>, <rn>, <rm>, <ra>";
export const LONG_SYNTAX = "<rdlo>, <rdhi>, <rn>, <rm>";

export const checkWord: (operands: MultiplyOperands) => Problem | undefined = noPc("rd", "rn", "rm", "ra");

export function checkLong(operands: LongOperands): Problem | undefined {
  const problem = noPc("rdlo", "rdhi", "rn", "rm")(operands);
  if (problem || operands.rdlo !== operands.rdhi) return problem;
  return {
    severity: "unpredictable",
    operand: "rdhi",
    reason: "One register cannot hold both halves of a 64-bit result, so what it ends up with is unpredictable.",
    fix: "Name two different registers first: one for the low word, then one for the high word.",
  };
}

/** 1 if `sum`, which is `a + b`, overflowed as a signed number. */
export function sumOverflowed(cpu: Cpu, a: Word, b: Word, sum: Word): Word {
  return cpu.shiftRight(cpu.and(cpu.xor(a, sum), cpu.xor(b, sum)), 31);
}

/** 1 if `sum`, which is `addend` plus something, carried out. */
export function carried(cpu: Cpu, addend: Word, sum: Word): Word {
  return cpu.lessUnsigned(sum, addend);
}

export function writeLong(cpu: Cpu, { rdlo, rdhi, s }: LongOperands, low: Word, high: Word): void {
  cpu.write(rdlo, low);
  cpu.write(rdhi, high);
  if (!s) return;
  cpu.write(N, cpu.shiftRight(high, 31));
  cpu.write(Z, cpu.equal(cpu.or(low, high), 0));
}

/** Adds a 64-bit value to the pair of destination registers. */
export function accumulateLong(cpu: Cpu, operands: LongOperands, low: Word, high: Word): void {
  const sum = cpu.add(cpu.read(operands.rdlo), low);
  writeLong(cpu, operands, sum, cpu.add(cpu.add(cpu.read(operands.rdhi), high), carried(cpu, low, sum)));
}
