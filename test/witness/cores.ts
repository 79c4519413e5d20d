import { assemble } from "../../machines/assembler/assemble.ts";
import type { Program } from "../../machines/assembler/program.ts";
import { chooseBoard } from "../../machines/boards/catalogue.ts";
import type { Setting } from "./random/draft.ts";
import { CODE } from "./random/memory.ts";
import type { Version } from "./random/status.ts";

/** One of corebook's machines, and what the references call it. */
export interface Subject {
  readonly machine: string;
  readonly version: Version;
  readonly gnu: string;
  readonly unicorn: string;
}

/** Unicorn has no ARM7TDMI. Its TI925T is another ARMv4T core. */
export const ARM7TDMI: Subject = { machine: "arm7tdmi", version: 4, gnu: "-mcpu=arm7tdmi", unicorn: "TI925T" };
export const ARM926: Subject = { machine: "arm926", version: 5, gnu: "-mcpu=arm926ej-s", unicorn: "926" };
export const ARM1026: Subject = { machine: "arm1026", version: 5, gnu: "-mcpu=arm1026ej-s", unicorn: "1026" };
/** GNU's `-mcpu=arm1136j-s` is the first revision, which came before ARMv6K. */
export const ARM1136: Subject = { machine: "arm1136", version: 6, gnu: "-march=armv6k", unicorn: "1136" };
export const ARM: Subject = { machine: "arm", version: 7, gnu: "-march=armv7ve", unicorn: "1136" };
export const SUBJECTS: readonly Subject[] = [ARM, ARM7TDMI, ARM926, ARM1026, ARM1136];

export const SETS = ["arm", "thumb"] as const;
export const SYNTAXES = ["unified", "divided"] as const;

/** `arm` has ARMv7's A32 instructions, but ARMv6's Thumb. */
export function gnuTarget({ version, gnu }: Subject, set: Setting["set"]): string {
  return version === 7 && set === "thumb" ? ARM1136.gnu : gnu;
}

export function assembleFor(machine: string, text: string): Program {
  const { model, name } = chooseBoard(machine);
  return assemble({ name: "random.s", text }, { model, machineName: name, base: CODE, dialect: "gnu" });
}

/** corebook's error for each line that it refuses, by line number. */
export function refusalsIn({ diagnostics }: Program): Map<number, string> {
  const errors = diagnostics.filter(({ severity }) => severity === "error");
  return new Map(errors.map(({ span, message }) => [span.line, message]));
}
