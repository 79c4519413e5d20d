import { createHash } from "node:crypto";
import { copyFileSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, expect, test } from "vitest";
import { z } from "zod";
import { ANSWERS, answered, HOMEWORK, PASSED, RIGHT, SCORES, SECRETS, WRONG } from "../feedback/homework.ts";
import { cell, lessonText, solution } from "../grading/lessons.ts";
import { corebook, describeWith, findProgram, runProgram, scratchFolder } from "../references/tools.ts";

// From Gradescope's "Autograder Specifications".
const visibility = z.enum(["hidden", "after_due_date", "after_published", "visible"]);
const format = z.enum(["text", "html", "simple_format", "md", "ansi"]);
const testShape = z.strictObject({
  ...{ score: z.number(), max_score: z.number(), status: z.enum(["passed", "failed"]), name: z.string() },
  ...{ name_format: format, number: z.string(), output: z.string(), output_format: format, visibility },
});
const resultsShape = z
  .strictObject({
    ...{ score: z.number(), execution_time: z.number(), output: z.string(), output_format: format, visibility },
    ...{ test_output_format: format, test_name_format: format, stdout_visibility: visibility },
    tests: z.array(testShape.partial()),
  })
  .partial()
  .required({ score: true, tests: true });

type Files = Record<string, string | Uint8Array>;

function writeAll(folder: string, files: Files) {
  mkdirSync(folder, { recursive: true });
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), contents);
  }
  return folder;
}

function exported(cwd: string, to: string, out: string, options: string[] = [], env = {}) {
  const { status, stderr } = corebook(["export", "hw.md", "--to", to, "-o", out, ...options], { cwd, env });
  expect(status, stderr).toBe(0);
  return readFileSync(join(cwd, out));
}

/** The zip as Gradescope lays it out, with nothing of the teacher's folder left. */
function unpacked(cwd: string, options: string[] = []) {
  exported(cwd, "gradescope", "grader.zip", options);
  const root = scratchFolder("auto grader");
  expect(runProgram("unzip", ["-q", join(cwd, "grader.zip"), "-d", join(root, "source")]).status).toBe(0);
  copyFileSync(join(root, "source/run_autograder"), join(root, "run_autograder"));
  rmSync(cwd, { recursive: true });
  return root;
}

function submit(root: string, files: Files, users: object[] = [], env = {}) {
  for (const folder of ["submission", "results"]) rmSync(join(root, folder), { recursive: true, force: true });
  writeAll(join(root, "submission"), files);
  writeAll(root, { "submission_metadata.json": JSON.stringify({ id: 1, users }) });
  return run(root, env);
}

function run(root: string, env = {}) {
  const { status } = runProgram(join(root, "run_autograder"), [], { cwd: root, env });
  return { status, ...resultsShape.parse(JSON.parse(readFileSync(join(root, "results/results.json"), "utf8"))) };
}

describeWith(["bash", "unzip", "curl", "tar", "sha256sum"], "the Gradescope autograder", () => {
  let [root, notebook] = ["", ""];

  beforeAll(() => {
    const cwd = writeAll(scratchFolder(), { "hw.md": HOMEWORK });
    notebook = exported(cwd, "student", "hw.ipynb").toString();
    root = unpacked(cwd);
  });

  test("is the same bytes from any folder and time zone, and has no zeromq", () => {
    const [first, second] = ["Asia/Tokyo", "America/Lima"].map((TZ) =>
      exported(writeAll(scratchFolder(), { "hw.md": HOMEWORK }), "gradescope", "a.zip", [], { TZ }),
    );
    expect(first.equals(second)).toBe(true);
    expect(readFileSync(join(root, "source/gradescope-grader.cjs"), "utf8")).not.toContain('require("zeromq")');
  });

  test.each(["right", "wrong", "broken", "blank"] as const)("scores a %s submission", (kind) => {
    const { status, score, tests } = submit(root, { "hw.ipynb": answered(notebook, ANSWERS[kind]) });
    expect([status, score]).toEqual([0, SCORES[kind]]);
    expect(tests.reduce((sum, each) => sum + (each.score ?? 0), 0)).toBe(score);
    expect(tests.reduce((sum, each) => sum + (each.max_score ?? 0), 0)).toBe(SCORES.right);
    const passed = tests.filter((each) => each.status === "passed").map(({ name }) => name);
    expect(passed).toEqual(kind === "right" || kind === "wrong" ? PASSED[kind] : []);
  });

  test("explains a failure, and keeps hidden tests back", () => {
    const { output, tests } = submit(root, { "work/renamed.ipynb": answered(notebook, WRONG) });
    const named = (when: string) => tests.filter((each) => each.visibility === when).map(({ name }) => name);
    expect(named("after_published")).toEqual(["clamp-any", "clamp-top", "sum-part", "sum-split", "Other tests"]);
    expect(named("hidden")).toEqual(["secret-name"]);
    expect(JSON.stringify([output, tests.filter((each) => each.visibility !== "hidden")])).not.toMatch(SECRETS);
    expect(tests.find(({ name }) => name === "sum-any")?.output).toMatch(
      /Input: +sum\(\[256\], 1\)\nExpected: .*256.*\nGot: /,
    );
  });

  test.each<[string, Files]>([
    ["nothing", {}],
    ["half a notebook", { "hw.ipynb": '{"cells": [{"cell_ty' }],
    ["a picture", { "hw.png": Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 0, 0, 0, 0) }],
    ["a broken zip", { "hw.zip": "PK\x03\x04" }],
  ])("writes results for %s", (_, files) => {
    const { status, score, output, tests } = submit(root, files);
    expect([status, score, tests.length]).toEqual([0, 0, 11]);
    expect(output).toContain("No answer to this exercise was found");
  });

  test("does not follow a link out of the submission", () => {
    submit(root, {});
    symlinkSync("../source/lesson.ipynb", join(root, "submission/hw.ipynb"));
    expect(run(root)).toMatchObject({ status: 0, score: 0, output: expect.stringContaining("link") });
  });

  test("says so if the grader itself cannot run", () => {
    const { status, output } = submit(root, {}, [], { NODE_OPTIONS: "--no-such-option" });
    expect(status).not.toBe(0);
    expect(output).toContain("this is not your grade");
  });

  test("carries the lesson's files, and lets an answer read none of the solution's", () => {
    const lesson = lessonText(
      cell('.include "../lib/given.s"'),
      cell(`%%define\nf:\n${solution('.include "key.s"')}\nbx lr`, { exercise: "f" }),
      cell("%call f()\n%expect r0 == solution", { test: "t" }),
    );
    const files = {
      "week/hw.md": lesson,
      "week/key.s": "mov r0, #K",
      "lib/given.s": '.include "more.s"',
      "lib/more.s": ".equ K, 7",
    };
    const folder = writeAll(scratchFolder(), files);
    const blank = exported(join(folder, "week"), "student", "hw.ipynb").toString();
    const grader = unpacked(join(folder, "week"));
    rmSync(folder, { recursive: true });
    const scoreOf = (body: string) => submit(grader, { "hw.ipynb": answered(blank, { f: `f: ${body}\nbx lr` }) }).score;
    expect([scoreOf("mov r0, #K"), scoreOf('.include "key.s"')]).toEqual([1, 0]);
    expect(readFileSync(join(grader, "source/manifest.json"), "utf8")).not.toContain(folder);
  });

  test("takes the variant from who handed it in, not from the notebook", () => {
    const lesson = lessonText(
      "Return {{k}}.",
      cell("%vary k=1000..9999"),
      cell(`%%define\nf:\n${solution("ldr r0, =k")}\nbx lr`, { exercise: "f" }),
      cell("%call f()\n%expect r0 == solution", { test: "t" }),
    );
    const cwd = writeAll(scratchFolder(), {
      "hw.md": lesson,
      "class.csv": "id,email\n1001,a@example.org\n1002,b@example.org\n",
    });
    const own = exported(cwd, "student", "hw.ipynb", ["--student", "1002"]).toString();
    const files = { "hw.ipynb": answered(own, { f: `f: ldr r0, =${/Return (\d+)/.exec(own)?.[1]}\nbx lr` }) };
    const grader = unpacked(cwd, ["--roster", "class.csv"]);
    const by = (...users: object[]) => submit(grader, files, users);
    expect(by({ sid: "1002", email: "other@example.org" }).score).toBe(1);
    expect(by({ sid: null, email: "B@example.org" }).score).toBe(1);
    expect(by({ sid: 1001 }, { sid: 1002 }).score).toBe(1);
    expect(by({ sid: "1001" })).toMatchObject({ score: 0, output: expect.stringContaining("for 1002") });
    expect(by({ email: "c@example.org" })).toMatchObject({
      score: 0,
      output: expect.stringContaining("not been graded"),
    });
  });

  test("setup.sh keeps a Node that will do, and otherwise installs one whose checksum is right", () => {
    const setup = (env: NodeJS.ProcessEnv) => runProgram(join(root, "source/setup.sh"), [], { env }).status;
    const mirror = scratchFolder("mirror");
    const NODE_MIRROR = pathToFileURL(mirror).href;
    expect(setup({ NODE_MIRROR })).toBe(0);

    const version = /v\d+\.\d+\.\d+/.exec(readFileSync(join(root, "source/setup.sh"), "utf8"))?.[0] ?? "";
    const archive = `node-${version}-linux-${process.arch}.tar.gz`;
    const release = writeAll(join(mirror, version), { "SHASUMS256.txt": `${"0".repeat(64)}  ${archive}\n` });
    mkdirSync(join(mirror, "node/bin"), { recursive: true });
    symlinkSync(process.execPath, join(mirror, "node/bin/node"));
    runProgram("tar", ["-czf", join(release, archive), "-C", mirror, "node"]);
    const tools = scratchFolder("tools");
    symlinkSync(findProgram("false") ?? "", join(tools, "node"));
    const env = { NODE_MIRROR, PATH: `${tools}:${process.env.PATH}` };
    expect(setup(env)).not.toBe(0);

    const sum = createHash("sha256")
      .update(readFileSync(join(release, archive)))
      .digest("hex");
    writeAll(release, { "SHASUMS256.txt": `${sum}  ${archive}\n` });
    expect(setup(env)).toBe(0);
    expect(submit(root, { "hw.ipynb": answered(notebook, RIGHT) }, [], env).score).toBe(SCORES.right);
  });
});
