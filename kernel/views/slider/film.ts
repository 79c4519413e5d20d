/** A register, a flag, or some bytes of memory, with its value before the first step. A mode's value is an index into `words`. */
export type Place = readonly [
  kind: "register" | "flag" | "memory" | "mode",
  name: string,
  bits: number,
  value: number,
  note: string,
];

/** A line of the listing. One that does not follow the line before it has a heading. */
export type ListedLine = readonly [line: string, label: string, text: string, heading?: string];

/** The index of its line, the index of its remark in `words`, and then pairs of a place's index and its new value. */
export type FilmStep = readonly [line: number, remark: number, ...changes: number[]];

/** All that the slider's script is given. It is saved with every run, so it is in arrays and holds only differences. */
export interface Film {
  readonly lines: readonly ListedLine[];
  readonly places: readonly Place[];
  readonly words: readonly string[];
  readonly steps: readonly FilmStep[];
  /** The line that would run after the last step, or -1. */
  readonly next: number;
  /** The place that is the stack pointer, or -1. */
  readonly pointer: number;
}
