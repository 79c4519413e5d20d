import type { Mark, Markable } from "../records/marks.ts";
import type { Graded, HandedIn } from "../submission.ts";

/** One submission, on its way to a worker. */
export interface Job {
  readonly student: string;
  readonly fullName?: string;
  /** Their id in the roster, which chooses their variant. */
  readonly rosterId?: string;
  readonly files: readonly HandedIn[];
  readonly marks: readonly Mark[];
}

export interface Done {
  /** Without what only the feedback page needs. */
  readonly graded: Graded;
  readonly page: string;
  /** For each of the assignment's items. A written answer has none until it is marked. */
  readonly points: readonly (number | undefined)[];
  readonly markable: readonly Markable[];
  /** For the teacher alone. */
  readonly doubts: readonly string[];
}

export interface Failed {
  /** Why there is no grade, to follow "Not graded: ". */
  readonly failure: string;
}

export type Outcome = Done | Failed;
