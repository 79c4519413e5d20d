import { describe, expect, it } from "vitest";
import { parseLesson, readLesson, runnableSource } from "../../exporters/lesson/read.ts";
import { InputError } from "../../machines/input-error.ts";
import { scratchFolder } from "../references/tools.ts";
import { ASSIGNMENT, code, FRONT_MATTER, nbgrader, notebookText, saved } from "./samples.ts";

describe("a lesson in Markdown", () => {
  const lesson = parseLesson(ASSIGNMENT, "a.md");

  it("has a title, and cells that know their lines", () => {
    expect(lesson.title).toBe("Saturação");
    expect(lesson.cells.map(({ kind, line, sourceLine }) => [kind, line, sourceLine])).toEqual([
      ["markdown", 5, 5],
      ["code", 9, 12],
      ["code", 20, 23],
      ["code", 27, 31],
    ]);
  });

  it("gives each test to the exercise above it", () => {
    expect(lesson.cells.slice(1).map((cell) => cell.role)).toMatchObject([
      { kind: "exercise", name: "clamp" },
      { kind: "test", name: "small", exercise: "clamp", points: 1, hidden: false, limit: 500, feedback: "full" },
      { kind: "test", exercise: "clamp", points: 2.5, hidden: true, limit: undefined, feedback: "name" },
    ]);
  });

  it("keeps metadata that it does not know", () => {
    expect(lesson.metadata.notes).toBe("secret remark");
    expect(lesson.cells[1].metadata).toEqual({ exercise: "clamp", draft: "secret" });
  });

  it("begins tests, and only tests, with %%test", () => {
    const firstLines = lesson.cells.slice(1).map((cell) => runnableSource(cell).split("\n")[0]);
    expect(firstLines).toEqual(["%%define", "%%test limit=500", "%%test"]);
  });

  it("keeps its cells' ids when a cell is added or a solution changes", () => {
    const edited = ASSIGNMENT.replace("# Sat", `${code("nop")}# Sat`).replace("qadd", "add");
    const ids = (cells) => cells.map((cell) => cell.id);
    expect(ids(parseLesson(edited, "b.md").cells).slice(1)).toEqual(ids(lesson.cells));
  });

  it("may speak of markers and show options in its prose", () => {
    const prose = `Write \`; BEGIN SOLUTION\` where you begin solution code.\n\n\`\`\`\`markdown\n${code(":test: t")}\`\`\`\``;
    expect(parseLesson(prose, "a.md").cells).toMatchObject([{ kind: "markdown", source: prose }]);
  });

  it.each([
    ["a byte-order mark", Buffer.from(`\ufeff${ASSIGNMENT}`)],
    ["Windows line ends", Buffer.from(ASSIGNMENT.replaceAll("\n", "\r\n"))],
    ["UTF-16", Buffer.from(`\ufeff${ASSIGNMENT}`, "utf16le")],
  ])("reads the same with %s", (_, bytes) => {
    expect(readLesson(saved("a.md", bytes))).toMatchObject({ cells: lesson.cells, warnings: [] });
  });

  it("says when it had to guess the encoding", () => {
    const { warnings } = readLesson(saved("a.md", Buffer.from(ASSIGNMENT, "latin1")));
    expect(warnings).toEqual([expect.stringMatching(/a\.md is not in UTF-8/)]);
  });
});

describe("a lesson in a notebook", () => {
  const exercise = { metadata: { exercise: "e" } };

  it("takes a limit from the %%test line, and does not double that line", () => {
    const text = notebookText([exercise, { metadata: { test: "t" }, source: ["%%test limit=70\n", "nop"] }]);
    const [, test] = parseLesson(text, "a.ipynb").cells;
    expect(test).toMatchObject({ source: "nop", role: { limit: 70 }, metadata: { limit: 70 } });
    expect(runnableSource(test)).toBe("%%test limit=70\nnop");
  });

  it("keeps ids, but replaces copied and invalid ones", () => {
    const ids = parseLesson(notebookText([{ id: "a" }, { id: "a" }, { id: "b c" }, {}]), "a.ipynb").cells.map(
      (c) => c.id,
    );
    expect(ids[0]).toBe("a");
    expect(new Set(ids).size).toBe(4);
    for (const id of ids) expect(id).toMatch(/^[\w-]{1,64}$/);
  });

  it("may hold Unicode's line separators", () => {
    const path = saved("a.ipynb", notebookText([{ cell_type: "markdown", source: "a\u2028b" }]));
    expect(readLesson(path).cells[0].source).toBe("a\u2028b");
  });

  it("understands nbgrader's metadata", () => {
    const partlyHidden = "%expect 1\n### BEGIN HIDDEN TESTS\n%expect 2\n### END HIDDEN TESTS";
    const text = notebookText([
      { metadata: nbgrader("given", { locked: true }) },
      { metadata: nbgrader("answer", { solution: true }) },
      { metadata: nbgrader("essay", { solution: true, grade: true, points: 4 }), cell_type: "markdown" },
      { metadata: nbgrader("check", { grade: true, points: 3 }), source: partlyHidden },
    ]);
    expect(parseLesson(text, "a.ipynb").cells.map((cell) => cell.role)).toMatchObject([
      undefined,
      { kind: "exercise", name: "answer", manualPoints: undefined },
      { kind: "exercise", name: "essay", manualPoints: 4 },
      { kind: "test", name: "check", exercise: "answer", points: 3, hidden: true, publicSource: "%expect 1" },
    ]);
  });
});

describe("a mistake is refused with its place and a way out", () => {
  // The front matter and the exercise take lines 1 to 6.
  const after = (text: string) => FRONT_MATTER + code(":exercise: e") + text;

  it.each([
    [after(code(":test: t", ":hiden: true")), /^a\.md:9: .*"hiden".*Did you mean "hidden"/],
    [after(code(":test: t", ":Points: 1")), /^a\.md:9: .*Did you mean "points"/],
    [after(code(":test: t", ":marks: 1")), /^a\.md:9: .*Did you mean "points"/],
    [after(code(":tset: t")), /^a\.md:8: .*Did you mean "test"/],
    [after(code("---", "test: t", "points: 1,5", "---")), /^a\.md:10: "points" is "1,5", but must be a number/],
    [after(code(":test: t", ":points: -1")), /^a\.md:9: "points" is -1/],
    [after(code(":test: t", ":hidden:")), /^a\.md:9: "hidden" is empty, but must be true or false/],
    [after(code(":test: t", ":limit: 0")), /^a\.md:9: "limit" is 0/],
    [after(code(":test: t", ":feedback: some")), /^a\.md:9: .*full, name or none/],
    [after(code(":test: two words")), /^a\.md:8: .*letters, digits/],
    [after(code(":tags: raises-exception")), /^a\.md:8: .*a list/],
    [after(code(":test:t")), /^a\.md:8: .*with a space/],
    [after(code(":test: t", ":test: u")), /^a\.md:9: .*given twice/],
    [after(code(":test: t", "", ":hidden: true")), /^a\.md:10: :hidden: has no effect/],
    [after(code(":hidden: true")), /^a\.md:8: .*Add ":test: NAME"/],
    [after(code(":exercise: f", ":points: 2")), /^a\.md:9: .*Move it to a test/],
    [after(code(":exercise: f", ":test: t")), /^a\.md:9: .*both/],
    [after(code(":exercise: e")), /^a\.md:8: line 5 already has the exercise named "e"/],
    [after(code(":test: t") + code(":test: t")), /^a\.md:11: line 8 already has the test named "t"/],
    [after(code(":test: t", ":limit: 5", "%%test limit=6")), /^a\.md:10: .*Keep one/],
    [FRONT_MATTER + code(":test: t"), /^a\.md:5: .*no exercise above/],
    [after(code(":exercise: f", "; BEGIN SOLUTION")), /^a\.md:9: .*no END SOLUTION/],
    [after(code(":exercise: f", "nop", "; END SOLUTION")), /^a\.md:10: .*no BEGIN SOLUTION/],
    [after(code(":exercise: f", "; BEGIN SOLUTION", "; BEGIN SOLUTION")), /^a\.md:10: .*still open/],
    [after(code(":exercise: f", "f: ; BEGIN SOLUTION", "; END SOLUTION")), /^a\.md:9: .*line of its own/],
    [after(code("; BEGIN SOLUTION", "; END SOLUTION")), /^a\.md:8: .*Add ":exercise: NAME"/],
    [after("```{code-cell}\nnop\n"), /^a\.md:7: .*never closed/],
    [after(`\`\`\`{code-cell}\nnop\n\n${code("nop")}`), /^a\.md:7: .*never closed/],
    [after(`\`\`\`\nexample\n\n${code("nop")}`), /^a\.md:7: .*never closed/],
    [after("```{code_cell}\nnop\n```"), /^a\.md:7: .*Write \{code-cell\}/],
    [after("```asm\n:test: t\n```"), /^a\.md:8: :test: has no effect/],
    [after(`</details>\n${code(":test: t")}`), /^a\.md:9: :test: has no effect/],
    [after(code("---", "test: t")), /^a\.md:8: .*never end/],
    [after("+++ {tags: 1}\nText"), /^a\.md:7: .*JSON object/],
    [after('+++ {"test": "t"}\nText'), /^a\.md:7: only a code cell/],
    ["---\ntitle: a\n", /^a\.md:1: .*never ends/],
    ["---\nauthors: x\ntitle: Loops: one\n---\n", /^a\.md:3: .*not valid YAML/],
    ["---\njupyter:\n  jupytext:\n    text_representation: {format_name: markdown}\n---\n", /--to md:myst/],
    [" \n", /^a\.md: this file is empty/],
  ])("in Markdown, case %#", (text, message) => {
    expect(() => parseLesson(text, "a.md")).toThrow(InputError);
    expect(() => parseLesson(text, "a.md")).toThrow(message);
  });

  it.each([
    [notebookText([{}]).slice(0, -30), /not valid JSON/],
    ["{\n<<<<<<< HEAD\n", /^a\.ipynb:2: .*merge conflict/],
    ["[1]", /not a notebook/],
    ['{"nbformat": 3, "worksheets": []}', /format 3/],
    [notebookText([{}, { source: 5 }]), /^a\.ipynb, cell 2: "source"/],
    [notebookText([{}, { metadata: { exercize: "e" } }]), /^a\.ipynb, cell 2: .*Did you mean "exercise"/],
    [notebookText([{ metadata: nbgrader("", { solution: true }) }]), /cell 1: "grade_id"/],
    [notebookText([], { corebook: { format: 2 } }), /newer corebook.*Update/],
    [notebookText([], { kernelspec: { name: "python3", language: "python" } }), /python3 kernel/],
  ])("in a notebook, case %#", (text, message) => {
    expect(() => parseLesson(text, "a.ipynb")).toThrow(InputError);
    expect(() => parseLesson(text, "a.ipynb")).toThrow(message);
  });

  it("in the choice of file", () => {
    expect(() => readLesson("missing.md")).toThrow(/missing\.md: there is no such file/);
    expect(() => readLesson(scratchFolder())).toThrow(/it is a folder/);
    expect(() => readLesson(saved("a.md", "%PDF-1.7"))).toThrow(/a\.md: .*PDF/);
    expect(() => readLesson(saved("a.s", "mov r0, #1"))).toThrow(/a\.s: this is not a lesson/);
  });
});
