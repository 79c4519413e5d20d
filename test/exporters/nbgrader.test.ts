import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { prepare } from "../../exporters/assignment/prepare.ts";
import { Examiner } from "../../exporters/grading/examiner.ts";
import { parseLesson } from "../../exporters/lesson/read.ts";
import { blankExercise } from "../../exporters/lesson/student-copy.ts";
import { nbgraderFiles } from "../../exporters/nbgrader/course.ts";
import { ANSWERS, answered, HOMEWORK, SCORES, SECRETS } from "../feedback/homework.ts";
import { cell, lessonText, solution } from "../grading/lessons.ts";
import { jupyterWithKernel } from "../references/jupyter.ts";
import { corebook, describeWith, python, runProgram, scratchFolder } from "../references/tools.ts";

function write(path: string, text: string) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

const GRADES = `
import json
from nbgrader.api import Gradebook
with Gradebook("sqlite:///gradebook.db") as book:
    print(json.dumps({each.student.id: {grade.name: grade.auto_score for grade in each.notebooks[0].grades}
                      for each in book.find_assignment("hw").submissions}))`;

describeWith(["python:nbgrader"], "real nbgrader", () => {
  const lesson = parseLesson(HOMEWORK, "hw.md");
  let [home, course, released] = ["", "", ""];
  let env: NodeJS.ProcessEnv;

  function nbgrader(cwd: string, ...args: string[]) {
    const { status, stdout, stderr } = runProgram(python, ["-m", "nbgrader", ...args], { cwd, env });
    expect(status, stderr).toBe(0);
    return stdout;
  }

  beforeAll(() => {
    home = scratchFolder("nbgrader");
    course = join(home, "course");
    // nbgrader runs alembic from PATH.
    env = { ...jupyterWithKernel(home), PATH: dirname(python) + delimiter + process.env.PATH };
    write(join(home, "hw.md"), HOMEWORK);
    expect(corebook(["export", "hw.md", "--to", "nbgrader", "-o", "course"], { cwd: home }).status).toBe(0);
    nbgrader(course, "generate_assignment", "hw");
    released = readFileSync(join(course, "release/hw/hw.ipynb"), "utf8");
  });

  test("releases corebook's own blanks, and no solution, short answer or hidden test", async () => {
    expect(released).not.toMatch(SECRETS);
    expect(released).not.toMatch(/= 0010\b/);
    const { cells } = (await prepare(lesson)).lesson;
    const blanks = cells.filter(({ kind, role }) => kind === "code" && role?.kind === "exercise").map(blankExercise);
    const given = parseLesson(released, "hw.ipynb").cells.filter(({ role }) => role?.kind === "exercise");
    expect(given.map(({ source }) => source)).toEqual([...blanks, "YOUR ANSWER HERE"]);
    expect(released).toContain("%call sum([1, 2], 2)");
    expect(released).toContain("%call sum([a], 1)");
  });

  test("gives each test the score that corebook does, and its feedback shows no hidden test", async () => {
    for (const [student, answers] of Object.entries(ANSWERS)) {
      const notebook = answered(released, answers);
      write(join(course, "submitted", student, "hw/hw.ipynb"), notebook.replace("TEN, 10", "TEN, 99"));
    }
    nbgrader(course, "autograde", "hw");
    const grades = JSON.parse(runProgram(python, ["-c", GRADES], { cwd: course, env }).stdout);
    const examiner = await Examiner.of(lesson);
    for (const [student, answers] of Object.entries(ANSWERS)) {
      const { tests, score } = await examiner.examine(new Map(Object.entries(answers)));
      const ours = tests.map((each) => [
        each.feedback === "none" ? "hidden-test" : each.name,
        each.passed ? each.points : 0,
      ]);
      // A written answer waits for the teacher, unless it is blank.
      expect(grades[student], student).toEqual({ ...Object.fromEntries(ours), why: "why" in answers ? null : 0 });
      expect(score).toBe(SCORES[student as keyof typeof SCORES]);
    }

    nbgrader(course, "generate_feedback", "hw", "--student", "wrong");
    const feedback = readFileSync(join(course, "feedback/wrong/hw/hw.html"), "utf8");
    expect(feedback).toContain("A hidden test runs here");
    expect(feedback.slice(feedback.indexOf("<body"))).not.toMatch(SECRETS);
  });

  test("finds that the teacher's notebook passes its tests", () => {
    expect(nbgrader(course, "validate", "source/hw/hw.ipynb")).toContain("Success!");
  });

  test("takes corebook's settings after a teacher's own, which are kept", () => {
    const own = 'c = get_config()\nc.ClearSolutions.code_stub = {"python": "pass"}\n';
    const config = join(home, "own/nbgrader_config.py");
    write(config, own);
    write(join(home, "own/gradebook.db"), "");
    const exported = () => corebook(["export", "hw.md", "--to", "nbgrader", "-o", "own"], { cwd: home }).stderr;
    expect(exported()).toContain("Copy all of");
    expect(readFileSync(config, "utf8")).toBe(own);
    expect(readFileSync(join(home, "own/gradebook.db"), "utf8")).toBe("");

    const ours = readFileSync(join(home, "own/corebook_nbgrader_config.py"), "utf8");
    write(config, `${own}${ours}\nprint(sorted(c.ClearSolutions.code_stub.items()))\n`);
    expect(exported()).not.toContain("Warning");
    expect(nbgrader(join(home, "own"), "generate_assignment", "hw", "--no-db")).toContain(
      "[('assembly', '.todo'), ('python', 'pass')]",
    );
  });
});

describe("the nbgrader export", () => {
  const exercise = (body: string) => cell(`%%define\nf:\n${solution(body)}\nbx lr`, { exercise: "f" });

  async function exported(files: Record<string, string>, ...parts: string[]) {
    const folder = scratchFolder();
    for (const [name, text] of Object.entries(files)) write(join(folder, name), text);
    const assignment = await prepare(parseLesson(lessonText(...parts), join(folder, "week/c++.md")));
    const warnings: string[] = [];
    const made = await nbgraderFiles(assignment, join(folder, "course"), (message) => warnings.push(message));
    return { names: [...made.keys()], warnings };
  }

  test("can be one notebook, with the configuration beside it", () => {
    const cwd = scratchFolder();
    write(join(cwd, "hw.md"), HOMEWORK);
    expect(corebook(["export", "hw.md", "--to", "nbgrader", "-o", "out/one.ipynb"], { cwd }).status).toBe(0);
    expect(readdirSync(join(cwd, "out")).sort()).toEqual(["nbgrader_config.py", "one.ipynb"]);
  });

  test("puts several lessons in one course", () => {
    const cwd = scratchFolder();
    for (const name of ["a.md", "b.md"]) write(join(cwd, name), HOMEWORK);
    expect(corebook(["export", "a.md", "b.md", "--to", "nbgrader", "-o", "out"], { cwd }).status).toBe(0);
    for (const path of ["nbgrader_config.py", "source/a/a.ipynb", "source/b/b.ipynb"]) {
      expect(existsSync(join(cwd, "out", path)), path).toBe(true);
    }
  });

  test("takes the files that students need, and leaves a solution's behind", async () => {
    const { names, warnings } = await exported(
      { "week/lib/given.s": ".equ K, 7", "week/key.s": "mov r0, #K", "week/cases.s": ".equ J, 7" },
      cell('.include "lib/given.s"'),
      exercise('.include "key.s"'),
      cell('.include "cases.s"\n%call f()\n%expect r0 == J', { test: "t", hidden: true }),
    );
    expect(names).toEqual([
      "source/c--/c--.ipynb",
      "source/c--/lib/given.s",
      "source/c--/cases.s",
      "nbgrader_config.py",
    ]);
    expect(warnings).toEqual([expect.stringContaining("key.s, so it is left out"), expect.stringContaining("cases.s")]);
  });

  test("refuses what nbgrader would get wrong, and warns of variants", async () => {
    await expect(exported({}, exercise("nop ; see `END SOLUTION`\nnop"))).rejects.toThrow('"END SOLUTION"');
    await expect(exported({}, cell("nop ; AUTOTEST"))).rejects.toThrow('"AUTOTEST"');
    await expect(exported({ "far.s": "nop" }, cell('.include "../far.s"'))).rejects.toThrow("outside the lesson's");
    expect((await exported({}, cell("%vary k=1..9"))).warnings.join()).toContain("the same variant");
  });
});
