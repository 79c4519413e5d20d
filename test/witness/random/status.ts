import { MODES } from "../../references/unicorn.ts";
import type { Dice } from "./dice.ts";

/** ARMv4T, ARMv5TEJ, ARMv6K, or that with ARMv7's integer A32 instructions. */
export type Version = 4 | 5 | 6 | 7;

export const MODE_BITS = 0x1f;
export const T_BIT: number = 1 << 5;
export const E_BIT: number = 1 << 9;
export const C_BIT: number = 1 << 29;
export const ALL_MODES: readonly number[] = Object.values(MODES);
export const EXCEPTION_MODES: readonly number[] = ALL_MODES.filter((mode) => mode !== MODES.usr && mode !== MODES.sys);

/** NZCV, I, F and T; then Q; then GE, E and A. */
const DEFINED_BITS = { 4: 0xf00000e0, 5: 0xf80000e0, 6: 0xf80f03e0, 7: 0xf80f03e0 };

/** A value that a status register can hold. */
export function statusWord(dice: Dice, version: Version): number {
  return ((dice.word() & DEFINED_BITS[version]) | dice.pick(ALL_MODES)) >>> 0;
}
