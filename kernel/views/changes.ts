import type { Indicator } from "../../machines/devices/device.ts";
import type { Register } from "../../machines/isa/architecture.ts";

/** What a run did to the machine. Values are unsigned. */
export interface Changes {
  /** General registers, and then other modes' banked ones and status bits beyond the flags, that differ. Never the pc. */
  readonly registers: readonly { readonly register: Register; readonly before: number; readonly after: number }[];
  /** Every flag, changed or not. */
  readonly flags: readonly { readonly register: Register; readonly before: number; readonly after: number }[];
  /** Aligned words that differ, in address order, as bytes in address order. */
  readonly memory: readonly { readonly address: number; readonly before: Uint8Array; readonly after: Uint8Array }[];
  /** How many more words differ than `memory` lists. */
  readonly moreWords: number;
  /** Lines of a data cache with stores that `memory`, which is about RAM, cannot show yet. */
  readonly dirtyLines?: number;
  /** LEDs and output pins that differ. A pin that was no output has no `before`. */
  readonly outputs?: readonly { readonly before?: Indicator; readonly after: Indicator }[];
  readonly mode: { readonly before: string; readonly after: string };
  readonly instructionSet: { readonly before: string; readonly after: string };
}
