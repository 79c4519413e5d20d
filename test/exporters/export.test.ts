import { chmodSync, existsSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { exportLessons } from "../../exporters/export.ts";
import { parseLesson, readLesson } from "../../exporters/lesson/read.ts";
import { studentCopy } from "../../exporters/lesson/student-copy.ts";
import { writeMyst } from "../../exporters/lesson/write-myst.ts";
import { writeNotebook } from "../../exporters/lesson/write-notebook.ts";
import { corebook, scratchFolder } from "../references/tools.ts";
import { ASSIGNMENT, AWKWARD, code, nbgrader, notebookText, saved } from "./samples.ts";

const forStudents = (text: string) => writeNotebook(studentCopy(parseLesson(text, "a.md")));
const sourcesOf = (notebook: string) => JSON.parse(notebook).cells.map((cell) => cell.source.join(""));
const contentOf = ({ cells }) => cells.map(({ kind, source, metadata }) => ({ kind, source, metadata }));

describe("the student's copy", () => {
  it("has .todo for the solution, the public test, and nothing secret", () => {
    const copy = forStudents(ASSIGNMENT);
    expect(sourcesOf(copy).slice(1)).toEqual([
      "%%define\nclamp_add:\n    .todo\n    bx lr",
      "%%test limit=500\n%call clamp_add(1, 2)\n%expect r0 == 3",
    ]);
    expect(copy).not.toMatch(/secret|solution|hidden|7fff/i);
  });

  it("drops outputs, mark schemes, checksums and pictures that belong to an answer", () => {
    const copy = forStudents(
      notebookText(
        [
          {
            metadata: nbgrader("a", { solution: true, checksum: "secret" }),
            source: "%%define\nsecret: bx lr",
            outputs: [{ output_type: "stream", name: "stdout", text: "secret" }],
          },
          {
            metadata: nbgrader("b", { grade: true, points: 1 }),
            source: "%expect 1\n# BEGIN HIDDEN TESTS\nsecret\n# END HIDDEN TESTS",
          },
          { metadata: nbgrader("secret", { grade: true }), source: "# BEGIN HIDDEN TESTS\nx\n# END HIDDEN TESTS\n" },
          {
            cell_type: "markdown",
            metadata: nbgrader("c", { solution: true, grade: true, points: 2 }),
            source: "![](attachment:a.png)",
            attachments: { "a.png": { "image/png": "secret" } },
          },
          { cell_type: "markdown", source: "Why?\n=== BEGIN MARK SCHEME ===\nsecret\n=== END MARK SCHEME ===" },
          { cell_type: "markdown", source: "<!-- begin solution -->\nsecret\n<!-- end solution -->" },
        ],
        { widgets: { state: "secret" } },
      ),
    );
    expect(sourcesOf(copy)).toEqual(["%%define\n.todo", "%%test\n%expect 1", "*Write your answer here.*", "Why?"]);
    expect(copy).not.toContain("secret");
  });

  it("is its own student's copy", () => {
    expect(forStudents(forStudents(ASSIGNMENT))).toBe(forStudents(ASSIGNMENT));
  });
});

describe("notebook and Markdown", () => {
  it.each([ASSIGNMENT, AWKWARD])("turn into each other and back, case %#", (text) => {
    const lesson = parseLesson(text, "a.md");
    const notebook = writeNotebook(lesson);
    const back = parseLesson(writeMyst(parseLesson(notebook, "a.ipynb")), "a.md");
    expect(contentOf(back)).toEqual(contentOf(lesson));
    expect(writeNotebook(back)).toBe(notebook);
  });

  it("keep any code and any metadata", () => {
    const line = fc.constantFrom("", " ", "nop", "\tb .", ":a: 1", " :b", "---", "```", "````{x}", "~~~", "+++", "é");
    const word = fc.constantFrom("y", "no", "1e3", "010", "1:30", "2026-01-02", "a: b", "a\n---\nb", "", "*", "```");
    const value = fc.oneof(word, fc.integer(), fc.boolean(), fc.array(word), fc.record({ inner: word }));
    const cell = fc.record({
      cell_type: fc.constantFrom("code", "raw"),
      source: fc.array(line, { maxLength: 4 }).map((lines) => lines.join("\n")),
      metadata: fc.dictionary(fc.constantFrom("a", "on", "b c"), value, { noNullPrototype: true }),
    });
    const roundTrip = fc.property(fc.array(cell, { maxLength: 3 }), (cells) => {
      const lesson = parseLesson(notebookText(cells), "a.ipynb");
      expect(contentOf(parseLesson(writeMyst(lesson), "a.md"))).toEqual(contentOf(lesson));
    });
    fc.assert(roundTrip, { seed: 1, numRuns: 300 });
  });

  it("keep a pasted picture", () => {
    const attachments = { "a b.png": { "image/png": "AAAA\n" } };
    const text = notebookText([{ cell_type: "markdown", source: "![](attachment:a%20b.png)", attachments }]);
    const lesson = parseLesson(text, "a.ipynb");
    expect(JSON.parse(writeNotebook(lesson)).cells[0].attachments).toEqual(attachments);
    expect(writeMyst(lesson)).toContain("![](data:image/png;base64,AAAA)");
  });

  it.each(["a\n+++\nb", "```\nopen", code("nop")])("refuse prose that would become other cells: %j", (source) => {
    const lesson = parseLesson(notebookText([{}, { cell_type: "markdown", source }]), "a.ipynb");
    expect(() => writeMyst(lesson)).toThrow(/cell 2: Markdown cannot hold/);
  });
});

describe("corebook export", () => {
  it("writes a notebook for this kernel, the same each time", () => {
    const cwd = dirname(saved("a.md", ASSIGNMENT));
    const texts = ["one.ipynb", "new/two.ipynb"].map((name) => {
      expect(corebook(["export", "a.md", "--to", "notebook", "-o", name], { cwd })).toMatchObject({
        status: 0,
        stdout: "",
      });
      return readFileSync(join(cwd, name), "utf8");
    });
    expect(texts[1]).toBe(texts[0]);
    expect(JSON.parse(texts[0]).metadata).toMatchObject({
      corebook: { format: 1 },
      kernelspec: { name: "corebook", language: "assembly" },
      language_info: { name: "assembly" },
    });
  });

  it("exits with 2 and lists the formats when given another", () => {
    const { status, stderr } = corebook(["export", saved("a.md", ASSIGNMENT), "--to", "word", "-o", scratchFolder()]);
    expect(status).toBe(2);
    expect(stderr).toMatch(/no format "word".*notebook, student, markdown/);
  });

  it("puts several lessons in a folder, or none if one is wrong", async () => {
    const [a, b, bad] = [saved("a.md", ASSIGNMENT), saved("b.md", AWKWARD), saved("c.md", code(":test: t"))];
    const out = join(scratchFolder(), "out");
    await expect(exportLessons([a, bad], "student", out)).rejects.toThrow(/c\.md:2/);
    await expect(exportLessons([a, saved("a.md", AWKWARD)], "student", out)).rejects.toThrow(/would both become/);
    await expect(exportLessons([a, b], "student", `${out}.ipynb`)).rejects.toThrow(/Give -o a folder/);
    expect(existsSync(out)).toBe(false);
    await exportLessons([a, b], "student", out);
    expect(readdirSync(out)).toEqual(["a.ipynb", "b.ipynb"]);
  });

  it("never replaces its input, by any name, nor Markdown with a notebook", async () => {
    const lesson = saved("a.md", ASSIGNMENT);
    const link = join(scratchFolder(), "link.md");
    symlinkSync(lesson, link);
    for (const output of [lesson, link, dirname(lesson)]) {
      await expect(exportLessons([lesson], "markdown", output)).rejects.toThrow(/would replace the lesson/);
    }
    await expect(exportLessons([saved("b.md", AWKWARD)], "notebook", lesson)).rejects.toThrow(/makes \.ipynb files/);
    expect(readFileSync(lesson, "utf8")).toBe(ASSIGNMENT);
  });

  it("replaces an older export through a link, and keeps its permissions", async () => {
    const old = saved("old.ipynb", "old");
    const link = join(dirname(old), "link.ipynb");
    chmodSync(old, 0o600);
    symlinkSync(old, link);
    await exportLessons([saved("a.md", ASSIGNMENT)], "notebook", link);
    expect(readLesson(old).title).toBe("Saturação");
    expect(statSync(old).mode & 0o777).toBe(0o600);
    expect(lstatSync(link).isSymbolicLink()).toBe(true);
    expect(readdirSync(dirname(old))).toEqual(["link.ipynb", "old.ipynb"]);
  });

  it("says why it cannot write", async () => {
    const lesson = saved("a.md", ASSIGNMENT);
    await expect(exportLessons([lesson], "notebook", join(lesson, "a.ipynb"))).rejects.toThrow(
      /is a file, not a folder/,
    );
  });
});
