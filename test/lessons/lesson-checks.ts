import { beforeAll, describe, expect, it } from "vitest";
import { Examiner } from "../../exporters/grading/examiner.ts";
import { runnableSource } from "../../exporters/lesson/read.ts";
import { openNotebook } from "../kernel/notebook/session.ts";
import { codeCells, lessonNamed } from "./course.ts";

interface Checks {
  /** In the lesson's order: part of a cell, then what the prose says holds after it, or is in its output. */
  claims: [cell: string, ...claims: (string | RegExp)[]][];
  /** Other answers that the task's wording allows. Each replaces the exercise's solution region. */
  right: [exercise: string, how: string, answer: string][];
  /** Likely mistakes, and attempts to hard-code. Each must lose at least half of its exercise's points. */
  wrong: [exercise: string, how: string, answer: string][];
  /** A question's name, and its answers worked out by hand, each as `NAME = VALUE`. */
  questions?: Record<string, string[]>;
}

const SOLUTION = /^.*BEGIN SOLUTION[\s\S]*END SOLUTION.*$/m;

/** Holds a lesson's prose to what its cells do, and its tests to what its tasks say. In answers, ` / ` ends a line. */
export function describeLesson(file: string, { claims, right, wrong, questions = {} }: Checks) {
  const lesson = lessonNamed(file);

  describe(file, () => {
    let examiner: Examiner;
    beforeAll(async () => {
      examiner = await Examiner.of(lesson);
    });

    async function testsOf(exercise: string, answer: string) {
      const { tests, exercises } = await examiner.examine(new Map([[exercise, answer]]));
      // An answer that does not assemble would fail for the wrong reason.
      expect(exercises.find(({ name }) => name === exercise).mistake).toBeUndefined();
      const own = tests.filter((test) => test.exercise === exercise);
      expect(own).not.toEqual([]);
      return own;
    }

    function filledIn(exercise: string, answer: string) {
      const { source } = lesson.cells.find(({ role }) => role?.kind === "exercise" && role.name === exercise);
      expect(source).toMatch(SOLUTION);
      return source.replace(SOLUTION, () => answer.replaceAll(" / ", "\n"));
    }

    it("says what its cells do", async () => {
      const { run } = openNotebook();
      const unchecked = [...claims];
      for (const cell of codeCells(lesson)) {
        const { text, report } = await run(runnableSource(cell));
        if (unchecked.length === 0 || !`${cell.source}\n`.includes(unchecked[0][0])) continue;
        for (const claim of unchecked.shift().slice(1)) {
          if (claim instanceof RegExp) expect(text + report, `line ${cell.line}`).toMatch(claim);
          else expect((await run(`%expect ${claim}`)).report, `line ${cell.line}`).toBe("");
        }
      }
      expect(unchecked).toEqual([]);
    });

    it.each(right)("accepts %s, %s", async (exercise, _, answer) => {
      const tests = await testsOf(exercise, filledIn(exercise, answer));
      expect(tests.filter(({ passed }) => !passed).map(({ symptom }) => symptom)).toEqual([]);
    });

    it.each(wrong)("catches %s, %s", async (exercise, _, answer) => {
      const tests = await testsOf(exercise, filledIn(exercise, answer));
      const balance = tests.reduce((sum, { passed, points }) => sum + (passed ? points : -points), 0);
      expect(balance).toBeLessThanOrEqual(0);
    });

    it.each(Object.entries(questions))(
      "accepts the answers to %s that were worked out by hand",
      async (name, answers) => {
        const tests = await testsOf(name, answers.map((answer) => `%answer ${name}: ${answer}`).join("\n"));
        expect(tests.map(({ passed }) => passed)).toEqual(answers.map(() => true));
      },
    );
  });
}
