import type { Answers, Examination } from "./results.ts";

/** What a file's name says about who handed it in. */
export interface Sender {
  /** A plain file's name without its extension, a folder's name, or the name that Canvas or Moodle put in. */
  readonly name: string;
  readonly canvasId?: string;
  /** Moodle's number for a participant in this one assignment. */
  readonly moodleId?: string;
  readonly isLate?: boolean;
}

/** A file that was handed in. It is plain data, so it can go to a worker. */
export interface HandedIn {
  /** For messages: its path within the submission. */
  readonly name: string;
  /** Its contents, or why they could not be had. */
  readonly contents: Uint8Array | { readonly problem: string };
}

/** All that one student handed in. Contents are read only when asked for, so that a class need not fit in memory. */
export interface Submission {
  readonly sender: Sender;
  /** Where it was found, for the teacher. */
  readonly origin: string;
  read(): readonly HandedIn[];
}

/** Something about a submission that both its student and the teacher are told. It has code in backticks. */
export interface Remark {
  readonly text: string;
  /** The grade may be wrong because of it, so the teacher should look. */
  readonly needsAttention: boolean;
}

/** The answers that were found in a submission. */
export interface Recovered {
  readonly answers: Answers;
  /** The files that they came from. */
  readonly files: readonly string[];
  /** Whose variant the notebook says that it is. */
  readonly variant?: string;
  readonly remarks: readonly Remark[];
}

export interface WrittenMark {
  readonly exercise: string;
  readonly points: number;
  /** None until the teacher has marked it. */
  readonly mark?: number;
  readonly comment?: string;
}

/** One student's result: all that their feedback page needs, beside the lesson. */
export interface Graded extends Examination, Pick<Recovered, "files" | "remarks"> {
  /** Their id in the roster, or else the sender's name. */
  readonly student: string;
  readonly fullName?: string;
  readonly written: readonly WrittenMark[];
  /** Tests and marks together. */
  readonly totalScore: number;
  readonly maxScore: number;
}
