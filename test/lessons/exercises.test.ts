import { describe, expect, it } from "vitest";
import { studentCopy } from "../../exporters/lesson/student-copy.ts";
import { codeCells, failuresOf, LESSON_FILES, lessonNamed } from "./course.ts";

describe.each(LESSON_FILES)("%s", (name) => {
  const lesson = lessonNamed(name);
  const tests = lesson.cells.filter((cell) => cell.role?.kind === "test");
  const meantToFail = codeCells(lesson).filter((cell) => cell.tags.includes("raises-exception"));
  const intendedFailures = Object.fromEntries(meantToFail.map((cell) => [cell.id, expect.any(String)]));

  it("runs with its solutions, and fails only where it means to", async () => {
    expect(await failuresOf(lesson)).toEqual(intendedFailures);
  });

  it("fails every test, and nothing else, while the exercises are blank", async () => {
    const blanks = new Map(studentCopy(lesson).cells.map((cell) => [cell.id, cell]));
    const cells = lesson.cells.map((cell) => (cell.role?.kind === "exercise" ? blanks.get(cell.id) : cell));
    const unanswered = Object.fromEntries(tests.map((cell) => [cell.id, "NotAnswered"]));
    expect(await failuresOf({ ...lesson, cells })).toEqual({ ...intendedFailures, ...unanswered });
  });

  it("has a public and a hidden test for every exercise", () => {
    const exercises = lesson.cells.filter((cell) => cell.role?.kind === "exercise");
    expect(exercises.length).toBeGreaterThanOrEqual(4);
    for (const { role } of exercises) {
      const hidden = tests.filter((test) => test.role.exercise === role.name).map((test) => test.role.hidden);
      expect(new Set(hidden), role.name).toEqual(new Set([false, true]));
    }
  });
});

// Each is a likely slip that gets past the public test.
describe("hidden tests catch", () => {
  it.each([
    ["a constant answer", "perimeter", "lsl r0, r0, #1", "mov r0, #20"],
    ["another constant answer", "absolute", "addlt r0, r0, #1", "mov r0, #9"],
    ["a signed comparison", "capped-add", "mvnhs", "cmp r0, r1\nmvnlt"],
    ["a loop that always runs once", "factorial", "next:   cmp r1, #0", "mov r0, r1\nsub r1, r1, #1\nnext: cmp r1, #0"],
    ["a shift that keeps the sign", "count-ones", "lsr", "asr"],
    ["bytes moved in place of words", "swap", "str r3, ", "strb r3,"],
    ["a loop that skips the first character", "length", "mov   r0, #0", "mov r0, #1\nadd r1, r1, #1"],
    ["a sum kept in a halfword", "total", "done:", "done: sxth r0, r0"],
    ["a z left small", "shout", "bhi", "bhs"],
    ["a store past the end", "copy-six", "pop   {r4-r7}", "pop {r4-r7}\nstr r2, [r0, #24]"],
  ])("%s in %s", async (_, exercise, right, wrong) => {
    const isExercise = (cell) => cell.role?.kind === "exercise" && cell.role.name === exercise;
    const lesson = LESSON_FILES.map(lessonNamed).find(({ cells }) => cells.some(isExercise));
    const answer = lesson.cells.find(isExercise);
    const tests = lesson.cells.filter((cell) => cell.role?.exercise === exercise);
    const cells = [{ ...answer, source: answer.source.replace(right, wrong) }, ...tests];
    const failures = await failuresOf({ ...lesson, cells });
    expect(new Set(cells.filter((cell) => cell.id in failures).map((cell) => cell.role.hidden))).toEqual(
      new Set([true]),
    );
  });
});
