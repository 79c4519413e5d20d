import type { View } from "../views/view.ts";

export type Output =
  /** What the guest program printed. Already batched and capped. */
  { readonly kind: "stream"; readonly text: string } | { readonly kind: "display"; readonly view: View };

export interface CellFailure {
  /** "AssemblyError", "CommandError", "Fault", "LimitReached", "ExpectationFailed", "NotAnswered" or "Interrupted". */
  readonly name: string;
  /** One line. */
  readonly message: string;
  /** The whole report, which may have ANSI colours. */
  readonly traceback: readonly string[];
}

export interface CellRequest {
  readonly source: string;
  /** For messages: "cell 3". */
  readonly name?: string;
  /** The front end's identity for the cell, by which a re-run is known even after an edit. */
  readonly id?: string;
  /** Without it no view is drawn, which is faster. */
  readonly emit?: (output: Output) => void;
  /** Asks the user for a line, without its line end; undefined is the end of input. Without it there is no input. */
  readonly readLine?: () => Promise<string | undefined>;
  /** Stops the run and keeps the machine as it is. */
  readonly signal?: AbortSignal;
}

/** Offsets count UTF-16 units. */
export interface Completions {
  readonly matches: readonly { readonly text: string; readonly kind: string }[];
  readonly start: number;
  readonly end: number;
}
