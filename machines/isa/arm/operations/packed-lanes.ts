import type { Cpu, Word } from "../../cpu.ts";
import { guarded } from "../../declaration/operation.ts";
import { GE, Q } from "../slots.ts";

/** A run of a register's bits, read as a number. */
export interface Slice {
  readonly lowest: number;
  readonly bits: number;
  readonly signed: boolean;
}

/** One part of a result: a slice of the first operand, a slice of the second, or their sum or difference. */
export interface Lane {
  readonly first?: Slice;
  readonly second?: Slice;
  readonly subtract?: boolean;
  readonly result: Slice;
}

/** How a lane's exact result is made to fit. */
export type Fit =
  { readonly kind: "wrap" | "halve" } | { readonly kind: "saturate"; readonly least: number; readonly most: number };

export interface LanePlan {
  /** From the lowest up. Unless it wraps, a lane's exact result must fit in a signed word. */
  readonly lanes: readonly Lane[];
  readonly fit: Fit;
  readonly flag?: "GE" | "Q";
}

export const WRAP: Fit = { kind: "wrap" };

export function saturateTo(bits: number, signed: boolean): Fit {
  const least = signed ? -(2 ** (bits - 1)) : 0;
  return { kind: "saturate", least, most: least + 2 ** bits - 1 };
}

/** A word cut into equal parts, from the lowest up. */
export function slices(bits: number, signed: boolean): Slice[] {
  return Array.from({ length: 32 / bits }, (_, index) => ({ lowest: index * bits, bits, signed }));
}

export function readSlice(cpu: Cpu, word: Word, { lowest, bits, signed }: Slice): Word {
  if (bits === 32) return word;
  const atTop = cpu.shiftLeft(word, 32 - bits - lowest);
  return signed ? cpu.shiftRightSigned(atTop, 32 - bits) : cpu.shiftRight(atTop, 32 - bits);
}

/** The low bits of `value` in the slice's place, with zeros around them. */
export function placeSlice(cpu: Cpu, value: Word, { lowest, bits }: Slice): Word {
  return bits === 32 ? value : cpu.shiftRight(cpu.shiftLeft(value, 32 - bits), 32 - bits - lowest);
}

/** Q is sticky: arithmetic sets it and never clears it. */
export const setQWhen: (cpu: Cpu, condition: Word) => void = guarded((cpu) => cpu.write(Q, 1));

/** Works out every lane, sets the plan's flag, and gives the packed result. */
export function computeLanes(cpu: Cpu, { lanes, fit, flag }: LanePlan, firstWord: Word, secondWord: Word = 0): Word {
  let packed: Word = 0;
  let flags: Word = 0;
  for (const lane of lanes) {
    const first = lane.first ? readSlice(cpu, firstWord, lane.first) : 0;
    const second = lane.second ? readSlice(cpu, secondWord, lane.second) : 0;
    const exact = lane.subtract ? cpu.subtract(first, second) : cpu.add(first, second);
    const stored = fitted(cpu, exact, fit);
    packed = cpu.or(packed, placeSlice(cpu, stored, lane.result));
    if (flag === "GE") flags = cpu.or(flags, geBits(cpu, exact, lane));
    if (flag === "Q") flags = cpu.or(flags, cpu.xor(exact, stored));
  }
  if (flag === "GE") cpu.write(GE, flags);
  if (flag === "Q") setQWhen(cpu, flags);
  return packed;
}

/** Wrapping is left to `placeSlice`, which drops the bits that do not fit. */
function fitted(cpu: Cpu, exact: Word, fit: Fit): Word {
  if (fit.kind !== "saturate") return fit.kind === "halve" ? cpu.shiftRightSigned(exact, 1) : exact;
  const capped = cpu.select(cpu.lessSigned(fit.most, exact), fit.most, exact);
  return cpu.select(cpu.lessSigned(exact, fit.least), fit.least, capped);
}

/** GE has a bit for each byte. An unsigned sum sets its own if it carries; anything else, if it is not negative. */
function geBits(cpu: Cpu, exact: Word, { result, subtract }: Lane): Word {
  const threshold = result.signed || subtract ? 0 : 1 << result.bits;
  const ownBits = ((1 << (result.bits / 8)) - 1) << (result.lowest / 8);
  return cpu.select(cpu.lessSigned(exact, threshold), 0, ownBits);
}
