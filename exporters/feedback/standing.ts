import { total } from "../assignment/assignment.ts";
import type { ExerciseResult, TestResult } from "../grading/results.ts";
import type { Graded, WrittenMark } from "../grading/submission.ts";
import type { Outline } from "./outline.ts";

/** How a student did in one exercise. */
export interface Standing {
  readonly exercise: ExerciseResult;
  readonly tests: readonly TestResult[];
  readonly written?: WrittenMark;
  /** The exercise is just as it was handed out, and has earned nothing. */
  readonly isBlank: boolean;
  readonly earned: number;
  readonly possible: number;
}

export function earnedBy(tests: readonly TestResult[]): number {
  return total(tests.map(({ passed, points }) => (passed ? points : 0)));
}

export function worthOf(items: readonly { readonly points: number }[]): number {
  return total(items.map(({ points }) => points));
}

export function standingsOf(graded: Graded, { blanks }: Outline): Standing[] {
  return graded.exercises.map((exercise) => {
    const tests = graded.tests.filter((test) => test.exercise === exercise.name);
    const written = graded.written.find((mark) => mark.exercise === exercise.name);
    const earned = total([earnedBy(tests), written?.mark ?? 0]);
    const isBlank =
      earned === 0 && exercise.answer !== undefined && exercise.answer.trim() === blanks.get(exercise.name);
    return { exercise, tests, written, isBlank, earned, possible: worthOf(written ? [...tests, written] : tests) };
  });
}

export function unmarkedPoints({ written }: Pick<Graded, "written">): number {
  return worthOf(written.filter(({ mark }) => mark === undefined));
}
