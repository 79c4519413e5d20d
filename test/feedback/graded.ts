import { total } from "../../exporters/assignment/assignment.ts";
import type { Examiner } from "../../exporters/grading/examiner.ts";
import type { Graded } from "../../exporters/grading/submission.ts";

/** A student's result, with any written answers still unmarked. */
export async function gradedBy(
  examiner: Examiner,
  answers: Record<string, string>,
  rest: Partial<Graded> = {},
): Promise<Graded> {
  const examination = await examiner.examine(new Map(Object.entries(answers)));
  const { items, maxScore } = examiner.assignment;
  const {
    written = items
      .filter(({ kind }) => kind === "written")
      .map(({ exercise, points }) => ({ exercise, points, mark: undefined })),
  } = rest;
  const totalScore = total([examination.score, ...written.map(({ mark }) => mark ?? 0)]);
  return { ...examination, student: "s1", files: ["hw.ipynb"], remarks: [], written, totalScore, maxScore, ...rest };
}

/** The words of a page, as a reader sees them. */
export function wordsOf(page: string) {
  return page
    .slice(page.indexOf("<body>"))
    .replace(/<\/?(?:b|u|samp|bdi)\b[^>]*>/g, "")
    .replace(/<[^>]*>/g, " ")
    .replace(/\s+/g, " ");
}
