import type { Student } from "../grading/records/roster.ts";

export const GRADER_FILE = "gradescope-grader.cjs";
export const LICENCES_FILE = "gradescope-grader.licences.txt";
export const LESSON_FILE = "lesson.ipynb";
export const MANIFEST_FILE = "manifest.json";

/** A file that the lesson asks for: `path` as it is written in the file `from`, or else in a cell. */
export interface PackedFile {
  readonly path: string;
  readonly from?: string;
  /** Its path from the lesson's folder. */
  readonly name: string;
  /** Where it is in the zip. */
  readonly stored: string;
}

/** What the export tells the grader in the zip. */
export interface Manifest {
  readonly lessonName: string;
  readonly files: readonly PackedFile[];
  /** Only for a lesson that varies. */
  readonly students?: readonly Student[];
}
