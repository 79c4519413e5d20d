import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Examiner } from "../../exporters/grading/examiner.ts";
import { describeWith, python, runProgram, scratchFolder } from "../references/tools.ts";
import { ALL, ANSWERS, BLANK, finder, grade, SHIFT, SILENT, SUM, TWICE, WRONG, work } from "./intake-work.ts";
import { cell, lessonOf, solution } from "./lessons.ts";

describe("a file", () => {
  const text = String(work());
  const conflict = (ours: string, theirs: string) =>
    text.replace(
      /.*lsl r0, r0, #1.*/,
      (line) => `<<<<<<< HEAD\n${line.replace("#1", ours)}\n=======\n${line.replace("#1", theirs)}\n>>>>>>> main`,
    );

  test.each<[string, string, unknown, string, RegExp]>([
    ["renamed", "a.ipynb.txt", text, ALL, SILENT],
    ["in UTF-16", "a.json", Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le"), ALL, SILENT],
    [
      "cut short",
      "a.ipynb",
      text.slice(0, text.indexOf("add r0, r0, r1")),
      "d s",
      /^! `a.ipynb` is damaged or cut short/,
    ],
    [
      "with one cell spoilt",
      "a.ipynb",
      text.replace("lsl r0, r0, #1", 'lsl "r0'),
      "s t shift-r2 shift-r3",
      /^! .*damaged/,
    ],
    ["with a harmless conflict", "a.ipynb", conflict("#1", "#1 ; same"), ALL, /^`a.ipynb` has a merge conflict/],
    ["with a conflict over an answer", "a.ipynb", conflict("#1", "#2"), ALL, /^! .*differ on `double`. The first side/],
    ["that is empty", "a.ipynb", "", "", /^! .*It is empty/],
    ["that is other JSON", "a.ipynb", '{"a": 1}', "", /^! .*not a notebook/],
    ["that is too long", "a.s", "nop\n".repeat(20_001), "", /^! .*more than 20,000 lines/],
    ["that is all brackets", "a.ipynb", `{"cells":${"[".repeat(1e6)}`, "", /^! .*too large/],
    [
      "of Jupytext's percent format",
      "a.s",
      `; %% [markdown]\n; sum: adds\n\n; %% exercise="triple"\n; %set r1=5\nmov r0, #15\n\n; %%\n${SUM}`,
      "s t",
      /by the name `sum`/,
    ],
    ["that is a PDF", "a.pdf", "%PDF-1.7", "", /^! .*It is a PDF file. Hand in the notebook/],
    ["that is a letter", "a.txt", "Sorry, I was ill.", "", /^! .*none of the exercises/],
    [
      "of Markdown",
      "a.md",
      `# Mine\n\n\`\`\`arm\n${TWICE}\n\`\`\`\nsum: this adds\n\`\`\`\n${SUM}\n\`\`\``,
      "d s",
      /No answer to `triple`/,
    ],
    [
      "typed into a web page",
      "text.html",
      `<html><title>sum: x</title><body><h1>Homework: Ada</h1><p>twice:<br>&nbsp; lsl r0, r0, #&#49;<br />bx lr</p></body>`,
      "d",
      /^! .*web page/,
    ],
  ])("%s", async (_, name, contents, passed, said) => {
    const result = await grade({ [name]: contents });
    expect([result.passed, result.said]).toEqual([passed, expect.stringMatching(said)]);
  });

  test("of any shape gives remarks, and no error", () => {
    const cells = fc.array(
      fc.oneof(
        fc.jsonValue(),
        fc.record({ source: fc.jsonValue(), metadata: fc.jsonValue(), id: fc.constant("exercise-sum") }),
      ),
    );
    const notebooks = fc
      .record({ cells, metadata: fc.record({ corebook: fc.jsonValue() }) })
      .map((value) => JSON.stringify(value));
    const cut = fc
      .tuple(fc.nat(text.length), fc.nat(text.length))
      .map(([from, to]) => text.slice(0, from) + text.slice(to));
    const words = fc.array(
      fc.constantFrom(
        ..."twice:|sum|\n|\n| |/*|*/|.macro m|MACRO|.endm|b 1f|1:|.word 1|```|%%test|# %%|<p>|bx lr|x = .".split("|"),
      ),
      { size: "medium" },
    );
    const property = fc.property(
      fc.oneof(
        notebooks,
        cut,
        words.map((each) => each.join("")),
      ),
      (contents) => {
        const { remarks } = finder.find([{ name: "a", contents: Buffer.from(contents) }]);
        expect(JSON.stringify(remarks)).not.toContain("grader failed");
      },
    );
    fc.assert(property, { seed: 5, numRuns: 1000 });
  });
});

describe("a source file", () => {
  test.each<[string, string, string]>([
    [
      "with a main program",
      `.syntax unified\n.global _start, sum\n_start: bl twice\nbl sum\n${TWICE}\n.size twice, .-twice\n${SUM}`,
      "d s",
    ],
    ["with a mistake in the first routine", `twice: mvo r0, r0\nbx lr\n${SUM}`, "s"],
    ["with a mistake in a helper of the other", `twice: b up\n${SUM}\nup: oops r0, r1\nbx lr`, "s"],
    ["with one label in both routines", `twice: b loop\nloop: lsl r0, #1\nbx lr\n${SUM}`, "d s"],
    [
      "with a helper, a constant, a macro and data",
      `.equ N, 1\n.macro back\nbx lr\n.endm\n/* a\nsum: b */ twice: b up\n${SUM}\nup: ldr r1, =one\nldr r1, [r1, #N-1]\nlsl r0, r1\nback\n.data\none: .word 1`,
      "d s",
    ],
    [
      "with a table and its length",
      `twice: mov r1, #(past - t) / 4\nmul r0, r1, r0\nbx lr\nt: .word 1\nu: .word 2\npast:\n${SUM}`,
      "d s",
    ],
    [
      "for armasm",
      `  AREA hw, CODE\n  EXPORT twice\ntwice PROC\n  ADD r0, r0, r0\n  MOV pc, lr\n  ENDP\n${SUM.replaceAll(":", "")}\n  END`,
      "d s",
    ],
    ["with headings and short answers", `${TWICE}\n${SUM}\n; Exercise triple\nrsb r0, r1, r1, lsl #2\n${SHIFT}`, ALL],
  ])("%s", async (_, source, passed) => {
    expect((await grade({ "ada.s": source })).passed).toBe(passed);
  });

  test("keeps its line numbers", async () => {
    const { exercises } = await grade({ "ada.s": `${SUM}\n\ntwice:\n  mvo r0, r0\n  bx lr` });
    expect(exercises[0].mistake?.lines[0].span).toMatchObject({ line: 10, lineText: "  mvo r0, r0" });
  });

  test("whose routines share a variable has only one of it", async () => {
    const lesson = lessonOf(
      cell(`%%define\nput:\n${solution("mov r9, r0\nbx lr")}`, { exercise: "put" }),
      cell(`%%define\nfetch:\n${solution("mov r0, r9\nbx lr")}`, { exercise: "fetch" }),
      cell("mov r0, #7\nbl put\nmov r0, #0\nbl fetch\n%expect r0 == 7", { test: "kept" }),
    );
    const source =
      "put: ldr r1, =box\nstr r0, [r1]\nbx lr\nfetch: ldr r1, =box\nldr r0, [r1]\nbx lr\n.data\nbox: .word 0";
    expect((await grade({ "a.s": source }, await Examiner.of(lesson))).passed).toBe("kept");
  });

  test("is the whole answer to a lesson's only exercise", async () => {
    const only = await Examiner.of(
      lessonOf(cell(solution("mov r0, #7"), { exercise: "a" }), cell("%expect r0 == 7", { test: "t" })),
    );
    expect(await grade({ "ada.s": "mov r0, #3\nadd r0, #4" }, only)).toMatchObject({ passed: "t", said: "" });
  });
});

describe("several files", () => {
  const wrong = work().set("double", { source: WRONG });

  test.each<[Record<string, unknown>, string[], RegExp]>([
    [
      { "homework.ipynb": BLANK, "a.ipynb": work() },
      ["a.ipynb"],
      /^`a.ipynb` was graded, and not `homework.ipynb`, because it is the one with your answers.$/,
    ],
    [
      { "hw-2.ipynb": work(), "hw.ipynb": wrong, "hw-1.ipynb": wrong },
      ["hw-2.ipynb"],
      /the latest.\n! Your files have different answers to `double`/,
    ],
    [{ "homework.ipynb": work(), "old.ipynb": wrong }, ["homework.ipynb"], /has the lesson's name.\n!/],
    [{ "a.ipynb": work(), "a.pdf": "%PDF-1.7" }, ["a.ipynb"], /^`a.pdf` was not graded.$/],
    [{ "a.ipynb": work(), "b.ipynb": "{" }, ["a.ipynb"], /^! `b.ipynb` could not be graded/],
    [{ "a.ipynb": work().remove("sum"), "b.s": SUM }, ["a.ipynb", "b.s"], /^For `sum`, `b.s` was graded.$/],
  ])("case %#", async (files, graded, said) => {
    expect(await grade(files)).toMatchObject({ passed: ALL, files: graded, said: expect.stringMatching(said) });
  });

  test("one for each exercise", async () => {
    const { passed } = await grade({
      "ex-1.s": TWICE,
      "ex-2.s": SUM,
      "triple.s": "rsb r0, r1, r1, lsl #2",
      "README.txt": "Enjoy",
    });
    expect(passed).toBe("d s t");
  });

  test("a helper in a file of its own is named", async () => {
    const { said } = await grade({ "a.s": "twice: b up", "b.s": "up: lsl r0, #1\nbx lr" });
    expect(said).toContain("uses `up`, which is in `b.s`");
  });
});

describeWith(["python:jupytext", "python:nbconvert"], "what Jupyter's tools write", () => {
  test("MyST, Markdown, format 3 and HTML all give the answers", async () => {
    const folder = scratchFolder();
    writeFileSync(join(folder, "a.ipynb"), String(work()));
    const script = `
import jupytext, nbconvert, nbformat
read = lambda: nbformat.read("a.ipynb", 4)
jupytext.write(read(), "myst.md", fmt="md:myst")
jupytext.write(read(), "plain.md", fmt="md")
nbformat.write(read(), "three.ipynb", version=3)
for name in ["lab", "classic"]:
    open(name + ".html", "w", encoding="utf8").write(nbconvert.HTMLExporter(template_name=name).from_notebook_node(read())[0])`;
    expect(runProgram(python, ["-c", script], { cwd: folder })).toMatchObject({ status: 0 });
    for (const name of ["myst.md", "plain.md", "three.ipynb", "lab.html", "classic.html"]) {
      const { passed, answers } = await grade({ [name]: readFileSync(join(folder, name)) });
      expect([name, passed, answers.get("why")]).toEqual([name, ALL, ANSWERS.why]);
    }
  }, 120_000);
});
