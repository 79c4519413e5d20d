import type { Remark } from "../submission.ts";
import type { Outline } from "./outline.ts";

export interface Answer {
  readonly text: string;
  /** What is left when spacing and comments are set aside. It is empty for an answer that was left blank. */
  readonly essence: string;
  /** It was taken for want of anything better, and gives way to an answer in another file. */
  readonly isGuess?: boolean;
  readonly remarks: readonly Remark[];
}

/** Assembly that is not graded, though an answer may count on it. */
export interface Leftover {
  /** "cell 4". */
  readonly place: string;
  readonly outline: Outline;
}

/** What one sheet holds. */
export interface Finding {
  readonly answers: ReadonlyMap<string, Answer>;
  readonly leftovers: readonly Leftover[];
  /** Of the sheet as a whole. */
  readonly remarks: readonly Remark[];
  readonly isOtherLesson?: boolean;
}
