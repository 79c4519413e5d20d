import { LR, PC, SP } from "./slots.ts";

const NAMES: readonly string[] = [...Array.from({ length: 13 }, (_, index) => `r${index}`), "sp", "lr", "pc"];

const NUMBERS: ReadonlyMap<string, number> = new Map([
  ...Array.from({ length: 16 }, (_, index): [string, number] => [`r${index}`, index]),
  // The procedure call standard's names for the argument and variable registers.
  ...Array.from({ length: 4 }, (_, index): [string, number] => [`a${index + 1}`, index]),
  ...Array.from({ length: 8 }, (_, index): [string, number] => [`v${index + 1}`, index + 4]),
  ...Object.entries({ sb: 9, sl: 10, fp: 11, ip: 12, sp: SP, lr: LR, pc: PC }),
]);

/** The number of a general register, by any of its names, in any letter case. */
export function registerNumber(name: string): number | undefined {
  return NUMBERS.get(name.toLowerCase());
}

/** The name that disassembly and explanations use: r0 to r12, sp, lr and pc. */
export function registerName(number: number): string {
  return NAMES[number] ?? `r${number}`;
}
