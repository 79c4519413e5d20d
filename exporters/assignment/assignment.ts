import type { Case } from "../../kernel/notebook/checking/cases.ts";
import type { CellFailure } from "../../kernel/notebook/outputs.ts";
import type { Moment } from "../../kernel/notebook/session.ts";
import type { Definitions } from "../../machines/assembler/program.ts";
import type { Cell, Lesson, Test } from "../lesson/lesson.ts";

/** Something that earns points: a column of grades.csv. */
export type Item =
  | Test
  /** An exercise that the teacher marks. */
  | { readonly kind: "written"; readonly name: string; readonly exercise: string; readonly points: number };

/** A cell that did not do, with the teacher's solutions, what it should. */
export interface Fault {
  readonly cell: Cell;
  /** None for a cell that is tagged `raises-exception`, and did not. */
  readonly failure?: CellFailure;
  /** It says where, and may have ANSI colours. */
  readonly report: string;
}

/** What a solution defines. */
export interface SolutionKey {
  readonly labels: readonly string[];
  readonly definitions: Definitions;
}

/** What it takes to try a random test on new inputs. */
export interface RandomKey {
  /** The test as the teacher wrote it. */
  readonly source: string;
  readonly before: Moment;
  /** In the order of the fixed test's `%case` lines. */
  readonly cases: readonly Case[];
  readonly drawnAt: Moment;
  /** The variable that stands for `solution` on each line. */
  readonly expectedNames: ReadonlyMap<number, string>;
}

/** A lesson made ready for one student, or for all if it does not vary. */
export interface Assignment {
  /**
   * The lesson with its solutions and hidden tests, but needing no solution to run: `%vary` has become definitions,
   * `%random` and `solution` have become cases and values, and each question an exercise with its tests.
   */
  readonly lesson: Lesson;
  /** Whether the lesson has `%vary`. */
  readonly varies: boolean;
  /** Whose variant this is, if it is one. */
  readonly variant?: string;
  readonly items: readonly Item[];
  readonly maxScore: number;
  readonly faults: readonly Fault[];
  /** By exercise, and by test. */
  readonly solutionKeys: ReadonlyMap<string, SolutionKey>;
  readonly randomKeys: ReadonlyMap<string, RandomKey>;
}

/** Adds points so that 0.1 and 0.2 make 0.3. */
export function total(points: readonly number[]): number {
  return Math.round(points.reduce((sum, each) => sum + each, 0) * 1e6) / 1e6;
}
