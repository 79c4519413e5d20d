import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ALL, ANSWERS, added, CALM, grade, SILENT, SUM, Work, WRONG, work } from "./intake-work.ts";

describe("a notebook", () => {
  test.each<[string, Work, string, RegExp]>([
    ["as it should be", work(), ALL, SILENT],
    ["with ids but no metadata", work().strip(true), ALL, SILENT],
    ["with neither", work().strip(), ALL, CALM],
    [
      "with nbgrader's metadata",
      work().change(({ cells }) => {
        for (const each of cells)
          Object.assign(each, {
            id: undefined,
            metadata: { nbgrader: { grade_id: each.metadata.exercise ?? each.metadata.test } },
          });
      }),
      ALL,
      SILENT,
    ],
    ["backwards", work().change(({ cells }) => cells.reverse()), ALL, SILENT],
    [
      "without the teacher's cells",
      work().change((w) => w.cells.splice(0, 99, ...w.cells.filter(({ metadata }) => metadata.exercise))),
      ALL,
      SILENT,
    ],
    ["with an answer deleted", work().remove("sum"), "d t shift-r2 shift-r3", /^! No answer to `sum` was found.$/],
    ["with a blank copy", work().copy("double", 1, "%%define\ntwice:\n.todo"), ALL, SILENT],
    ["with an identical copy", work().copy("triple", 1, `${ANSWERS.triple} ; again`), ALL, SILENT],
    ["with a copy that tries the routine out", work().copy("double", 1, "mov r0, #3\nbl twice"), ALL, SILENT],
    [
      "with an earlier version",
      work().copy("double", 0, WRONG),
      ALL,
      /^! .*different answers to `double` in cells 4 and 5. The one in cell 5/,
    ],
    ["with a later version", work().copy("double", 1, WRONG), "s t shift-r2 shift-r3", /^! .*The one in cell 5/],
    ["with a version below the tests", work().copy("double", 2, WRONG), ALL, /^! .*The one in cell 4/],
    [
      "with a version in an added cell",
      work().insert("double", 1, added(WRONG)),
      ALL,
      /^! There is another version of `double` in cell 5/,
    ],
    [
      "with two versions of plain code",
      work().copy("triple", 0, "%set r1=5\nudf #0"),
      ALL,
      /^! .*different answers to `triple`/,
    ],
    [
      "with a routine split",
      work()
        .set("sum", { source: SUM.split("\n  subs")[0] })
        .copy("sum", 1, `subs${SUM.split("subs")[1]}`),
      ALL,
      /^Your answer to `sum` is spread/,
    ],
    [
      "with a routine split and stripped",
      work()
        .set("sum", { source: SUM.split("\n  subs")[0] })
        .copy("sum", 1, `subs${SUM.split("subs")[1]}`)
        .strip(),
      ALL,
      /spread/,
    ],
    [
      "with plain code split",
      work().set("triple", { source: "%set r1=5\nadd r0, r1, r1" }).copy("triple", 1, "add r0, r0, r1"),
      ALL,
      /^! .*spread/,
    ],
    ["with an answer merged with its test", work().change((w) => w.merge(w.at("triple"), 0)), ALL, SILENT],
    ["with a test merged with its answer", work().change((w) => w.merge(w.at("sum"), 1)), ALL, CALM],
    ["with a test merged with plain code", work().change((w) => w.merge(w.at("triple"), 1)), ALL, CALM],
    ["with an answer merged with its prose", work().change((w) => w.merge(w.at("sum") - 1, 1)), ALL, SILENT],
    ["with prose merged with its answer", work().change((w) => w.merge(w.at("sum") - 1, 0)), ALL, CALM],
    [
      "with two answers in one cell",
      work()
        .set("double", { source: `${ANSWERS.double}\n\n${ANSWERS.sum}` })
        .remove("sum"),
      ALL,
      /^Your answer to `sum` was found in the cell of `double`.$/,
    ],
    [
      "with two answers in one bare cell",
      work()
        .set("double", { source: `${ANSWERS.double}\n\n${ANSWERS.sum}` })
        .remove("sum")
        .strip(),
      ALL,
      CALM,
    ],
    [
      "with answers swapped",
      work().set("double", { source: ANSWERS.sum }).set("sum", { source: ANSWERS.double }),
      ALL,
      CALM,
    ],
    ["with an answer made raw", work().set("sum", { cell_type: "raw" }), ALL, /not a code cell/],
    [
      "with an answer made Markdown",
      work().set("sum", { cell_type: "markdown", source: `Here:\n\`\`\`asm\n${SUM}\n\`\`\`` }),
      ALL,
      /not a code cell/,
    ],
    [
      "with answers retyped and stripped",
      work().set("sum", { cell_type: "markdown" }).set("triple", { cell_type: "raw" }).strip(),
      ALL,
      CALM,
    ],
    [
      "with the answer beside a blank",
      new Work({ ...ANSWERS, sum: "%%define\nsum:\n.todo ; hm" }).insert("sum", 2, added(SUM)),
      ALL,
      /^Your answer to `sum` was found in cell 9, by the name `sum`.$/,
    ],
    [
      "with plain code beside a blank",
      work().set("triple", { source: "" }).insert("triple", 1, added(ANSWERS.triple)),
      ALL,
      /^! The answer cell of `triple` is blank/,
    ],
    [
      "with two cells that could be an answer",
      work().insert("sum", 1, added("a: nop"), added("b: nop")).remove("sum"),
      "d t shift-r2 shift-r3",
      /^! .*may be in cells 7 and 8/,
    ],
    [
      "with a helper in an added cell",
      work()
        .set("double", { source: "twice: b Shift_up" })
        .insert("double", 0, added("%%define\nShift_up: lsl r0, #1\nbx lr")),
      "s t shift-r2 shift-r3",
      /^! Your answer to `double` uses `Shift_up`, which is in cell 4/,
    ],
    [
      "with a helper in a copy of the answer cell",
      work().set("double", { source: "twice: b up" }).copy("double", 0, "%%define\nup: lsl r0, #1\nbx lr"),
      ALL,
      /spread/,
    ],
    [
      "with scratch cells",
      work().insert("double", 1, added("loop: mov r0, #1"), added("notes", "markdown"), added("")),
      ALL,
      SILENT,
    ],
    [
      "with a short answer elsewhere",
      work()
        .set("shift", { source: "%answer shift: r2 = 3\n%answer shift: r3 = ?" })
        .insert("double", 0, added("%answer shift: r3 = 12")),
      ALL,
      SILENT,
    ],
    [
      "with a short answer changed",
      work().copy("shift", 1, "%answer shift: r3 = 6"),
      "d s t shift-r2",
      /^! You gave different answers for `r3`/,
    ],
    [
      "of a lesson that was renamed",
      work().change(({ notebook }) => Object.assign(notebook.metadata.corebook, { lesson: "old" })),
      ALL,
      SILENT,
    ],
  ])("%s", async (_, notebook, passed, said) => {
    const result = await grade({ "ada.ipynb": notebook });
    expect([result.passed, result.said]).toEqual([passed, expect.stringMatching(said)]);
    expect(result.answers.get("why")).toBe(ANSWERS.why);
  });

  test("left blank has every answer, unanswered", async () => {
    for (const notebook of [new Work({}), new Work({}).strip()]) {
      const { passed, said, answers } = await grade({ "ada.ipynb": notebook });
      expect([passed, said, answers.size]).toEqual(["", "", 5]);
    }
  });

  test("with a written answer under its blank", async () => {
    const { answers, said } = await grade({
      "a.ipynb": new Work({}).insert("why", 1, added("It doubles.", "markdown")),
    });
    expect([answers.get("why"), said]).toEqual(["It doubles.", expect.stringMatching(/^! The answer cell of `why`/)]);
  });

  test("of another lesson gives nothing, though its exercises have the same names", async () => {
    const other = {
      metadata: { corebook: { lesson: "loops" } },
      cells: [{ ...added(ANSWERS.triple), metadata: { exercise: "triple" } }],
    };
    const { answers, said } = await grade({ "ada.ipynb": JSON.stringify(other) });
    expect([answers.size, said]).toEqual([
      0,
      expect.stringMatching(/^! `ada.ipynb` is the notebook for `loops`, and this is `homework`/),
    ]);
  });

  test("says whose variant it is", async () => {
    const notebook = work().change((w) => Object.assign(w.notebook.metadata.corebook, { variant: "bob" }));
    expect((await grade({ "ada.ipynb": notebook })).variant).toBe("bob");
  });

  test("however its cells are shuffled, copied and retyped, no right answer is lost without a warning", async () => {
    const edits = fc.array(
      fc.tuple(fc.constantFrom("copy", "move", "retype", "bare", "merge", "scratch"), fc.nat(), fc.nat()),
      { maxLength: 4 },
    );
    const property = fc.asyncProperty(edits, async (changes) => {
      const notebook = work();
      const { cells } = notebook;
      for (const [edit, from, to] of changes) {
        const [a, b] = [from % cells.length, to % cells.length];
        if (edit === "copy") cells.splice(b, 0, { ...cells[a], id: "copy" });
        if (edit === "move") cells.splice(b, 0, ...cells.splice(a, 1));
        if (edit === "retype") cells[a].cell_type = ["code", "markdown", "raw"][b % 3];
        if (edit === "bare") cells[a] = added(cells[a].source, cells[a].cell_type);
        if (edit === "merge" && a + 1 < cells.length) notebook.merge(a, b % 2 ? 1 : 0);
        if (edit === "scratch") cells.splice(b, 0, added("mov r5, #1"));
      }
      const { passed, said } = await grade({ "a.ipynb": notebook });
      if (passed !== ALL) expect(said).toMatch(/^!/m);
    });
    await fc.assert(property, { seed: 3, numRuns: 200 });
  });
});
