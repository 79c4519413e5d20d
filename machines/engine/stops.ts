import type { Trap } from "../isa/traps.ts";

/** Why a machine is no longer running. */
export type Stop =
  /** The budget is spent, or there is output to collect. */
  | { readonly kind: "paused" }
  /** A host call wants a line. Give the console one, or the end of input, and run again. */
  | { readonly kind: "input" }
  /** The next instruction is marked in the code map. */
  | { readonly kind: "mark" }
  | { readonly kind: "branch-to-self" }
  /** Waiting for an interrupt that nothing can raise. */
  | { readonly kind: "asleep" }
  | { readonly kind: "exit"; readonly status: number }
  /** The program counter is at a breakpoint instruction of `size` bytes. */
  | { readonly kind: "breakpoint"; readonly size: number }
  /** A trap with no handler. The program counter is at the instruction. */
  | {
      readonly kind: "fault";
      readonly trap: Trap;
      readonly exception?: { readonly name: string; readonly vector: number };
    };
