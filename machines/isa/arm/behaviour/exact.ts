import type { Cpu, Word } from "../../cpu.ts";
import type { Exact } from "../../explanations.ts";

// Arithmetic that loses nothing, so that an explanation can set the true answer beside the stored one.

/** The number in one word, or in a pair whose low word comes first. */
export function exactly(cpu: Cpu, signed: boolean, low: Word, high?: Word): Exact<Word> {
  const fill = signed ? cpu.shiftRightSigned(high ?? low, 31) : 0;
  return [low, high ?? fill, fill];
}

export function exactProduct(cpu: Cpu, signed: boolean, a: Word, b: Word): Exact<Word> {
  const high = signed ? cpu.multiplyHighSigned(a, b) : cpu.multiplyHighUnsigned(a, b);
  return exactly(cpu, signed, cpu.multiply(a, b), high);
}

/** As in the adder, a subtraction whose carry is 0 takes away one more. */
export function exactSum(
  cpu: Cpu,
  a: Exact<Word>,
  b: Exact<Word>,
  subtract = false,
  carryIn: Word = Number(subtract),
): Exact<Word> {
  let carry = carryIn;
  return a.map((word, at) => {
    const partial = cpu.add(word, subtract ? cpu.xor(b[at], -1) : b[at]);
    const sum = cpu.add(partial, carry);
    carry = cpu.or(cpu.lessUnsigned(partial, word), cpu.lessUnsigned(sum, partial));
    return sum;
  });
}

/** By 0 to 32 places. */
export function scaledUp(cpu: Cpu, value: Exact<Word>, places: number): Exact<Word> {
  return value.map((word, at) => wordAcross(cpu, word, value[at - 1] ?? 0, 32 - places));
}

/** By 0 to 32 places, rounding down. */
export function scaledDown(cpu: Cpu, value: Exact<Word>, places: number): Exact<Word> {
  return value.map((word, at) => wordAcross(cpu, value[at + 1] ?? cpu.shiftRightSigned(word, 31), word, places));
}

function wordAcross(cpu: Cpu, high: Word, low: Word, lowest: number): Word {
  if (lowest % 32 === 0) return lowest === 0 ? low : high;
  return cpu.or(cpu.shiftLeft(high, 32 - lowest), cpu.shiftRight(low, lowest));
}
