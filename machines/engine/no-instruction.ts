import type { Instruction } from "../isa/instruction-set.ts";

/** Stands for the instruction of a step that has none: the taking of an interrupt, or a fetch that aborts. */
export function noInstruction(name: "interrupt" | "aborted fetch"): Instruction {
  return { word: 0, size: 0, name, execute() {}, disassemble: () => `(${name})` };
}
