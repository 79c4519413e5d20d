import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import fc from "fast-check";
import { strToU8, zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { findSubmissions } from "../../exporters/grading/intake/find.ts";
import { describeWith, python, runProgram, scratchFolder } from "../references/tools.ts";
import { cell, lessonOf, solution } from "./lessons.ts";

type Files = Record<string, string | Uint8Array>;

const lesson = lessonOf(cell(`%%define\nclamp_add:\n${solution("bx lr")}`, { exercise: "clamp" }));

const zip = (files: Files, level: 0 | 6 = 6) =>
  zipSync(
    Object.fromEntries(Object.entries(files).map(([name, is]) => [name, typeof is === "string" ? strToU8(is) : is])),
    { level },
  );
const named = (...names: string[]): Files => Object.fromEntries(names.map((name) => [name, name]));

function folderOf(files: Files) {
  const root = scratchFolder();
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(name.endsWith("/") ? join(root, name) : dirname(join(root, name)), { recursive: true });
    if (!name.endsWith("/")) writeFileSync(join(root, name), contents);
  }
  return root;
}

const find = (root: string, paths: string[], ignore: string[] = []) =>
  findSubmissions(
    paths.map((path) => join(root, path)),
    { lesson, ignore: ignore.map((path) => join(root, path)) },
  );

/** Each student with their files, and any problem. */
const summary = (root: string, paths: string[], ignore: string[] = []) =>
  find(root, paths, ignore).map(({ sender, read }) => {
    const files = read().map(({ name, contents }) => ("problem" in contents ? `${name} (${contents.problem})` : name));
    return `${sender.name}: ${files.join(", ")}`;
  });

const under = (folder: string, files: Files) =>
  Object.fromEntries(Object.entries(files).map(([name, is]) => [`${folder}/${name}`, is]));

const PACKINGS: [string, (files: Files) => [Files, string]][] = [
  ["a folder", (files) => [under("spring", files), "spring"]],
  ["a zip", (files) => [{ "spring.zip": zip(files) }, "spring.zip"]],
  [
    "a zip of a folder",
    (files) => [{ "a.zip": zip({ ...under("spring", files), "__MACOSX/spring/._x.ipynb": "" }) }, "a.zip"],
  ],
  ["a zip in a zip", (files) => [{ "a.zip": zip({ "spring.zip": zip(files) }) }, "a.zip"]],
  ["a zip in a folder", (files) => [{ "in/spring.zip": zip(files) }, "in"]],
];

describe.each(PACKINGS)("a class in %s", (_, pack) => {
  const open = (files: Files) => {
    const [packed, path] = pack(files);
    return [folderOf(packed), [path]] as [string, string[]];
  };

  test.each<[string, Files, string[]]>([
    [
      "a file each",
      named(
        "bob.ipynb",
        "ada.l.ipynb",
        "ada.l.s",
        "cy.pdf",
        "di.ipynb.json",
        ".DS_Store",
        ".ipynb_checkpoints/bob-checkpoint.ipynb",
      ),
      ["ada.l: ada.l.ipynb, ada.l.s", "bob: bob.ipynb", "cy: cy.pdf", "di: di.ipynb.json"],
    ],
    [
      "dots in names",
      named("jo.ipynb", "jo.s.ipynb", "al.ray", "al.fox"),
      ["al: al.fox", "al: al.ray", "jo: jo.ipynb", "jo.s: jo.s.ipynb"],
    ],
    [
      "the lesson's name, numbered",
      named("homework_1.ipynb", "homework_2.ipynb"),
      ["homework_1: homework_1.ipynb", "homework_2: homework_2.ipynb"],
    ],
    [
      "numbered folders",
      named("hw1/homework.ipynb", "hw2/homework.ipynb"),
      ["hw1: homework.ipynb", "hw2: homework.ipynb"],
    ],
    [
      "a folder each, one with odd names",
      named("ada/x.s", "ada/y.s", "bob/x.s", "cy/x.s"),
      ["ada: x.s, y.s", "bob: x.s", "cy: x.s"],
    ],
    [
      "a section in which one kept the lesson's name",
      {
        "al/homework.ipynb": "",
        "al/loops.ipynb": "",
        "al/stacks.ipynb": "",
        "mon/homework.ipynb": "",
        "mon/bo.ipynb": '"exercise-clamp"',
        "mon/cy.ipynb": '"exercise-clamp"',
      },
      ["al: homework.ipynb, loops.ipynb, stacks.ipynb", "bo: bo.ipynb", "cy: cy.ipynb", "homework: homework.ipynb"],
    ],
    ["source files", named("s1.s", "s2.s"), ["s1: s1.s", "s2: s2.s"]],
    ["numbers", named("1.ipynb", "2.ipynb"), ["1: 1.ipynb", "2: 2.ipynb"]],
    [
      "numbered work",
      named("hw1.ipynb", "hw2.ipynb", "hw3.ipynb"),
      ["hw1: hw1.ipynb", "hw2: hw2.ipynb", "hw3: hw3.ipynb"],
    ],
    [
      "one who kept the lesson's name",
      named("ada.ipynb", "bob.ipynb", "homework.ipynb"),
      ["ada: ada.ipynb", "bob: bob.ipynb", "homework: homework.ipynb"],
    ],
    [
      "a folder each",
      {
        ...named(
          "ada/homework.ipynb",
          "ada/mine.ipynb",
          "bob/x/y/z.ipynb",
          "cy/clamp.s",
          "cy/maths.s",
          "di/di-v2.ipynb",
          "di/di.ipynb",
        ),
        "ed/": "",
      },
      [
        "ada: homework.ipynb, mine.ipynb",
        "bob: x/y/z.ipynb",
        "cy: clamp.s, maths.s",
        "di: di-v2.ipynb, di.ipynb",
        "ed: ed (It has no files in it.)",
      ],
    ],
    [
      "a zip each",
      { "ada.zip": zip(named("hw/homework.ipynb")), "bob.zip": zip(named("mine.ipynb")) },
      ["ada: hw/homework.ipynb", "bob: mine.ipynb"],
    ],
    [
      "sections",
      named("mon/ada.ipynb", "mon/bob.ipynb", "tue/ada.ipynb", "tue/cy.ipynb"),
      ["ada: ada.ipynb", "ada: ada.ipynb", "bob: bob.ipynb", "cy: cy.ipynb"],
    ],
    [
      "sections of folders",
      named("mon/ada/homework.ipynb", "mon/bob/homework.ipynb", "tue/cy/homework.ipynb", "tue/di/homework.ipynb"),
      ["ada", "bob", "cy", "di"].map((name) => `${name}: homework.ipynb`),
    ],
    [
      "nbgrader's folders",
      named(
        "source/homework/homework.ipynb",
        "submitted/ada/arrays/a.ipynb",
        "submitted/ada/loops/b.ipynb",
        "submitted/bob/loops/b.ipynb",
      ),
      ["ada: arrays/a.ipynb, loops/b.ipynb", "bob: loops/b.ipynb"],
    ],
    [
      "names that only look like Canvas's",
      named("cs_2_1_ada.ipynb", "cs_2_1_bob.ipynb"),
      ["cs_2_1_ada: cs_2_1_ada.ipynb", "cs_2_1_bob: cs_2_1_bob.ipynb"],
    ],
  ])("%s", (_, files, expected) => {
    expect(summary(...open(files))).toEqual(expected);
  });

  test("Canvas", () => {
    const files = {
      ...named(
        "liwei_11_1000_homework-1.ipynb",
        "liwei_11_999_homework.ipynb",
        "liwei_LATE_12_903_a_1_2_b.s",
        "王芳_13_text.html",
      ),
      ...named("anon_aB3x9_77_hw.ipynb", "LATE_anon_Zq001_78_hw.ipynb"),
      "zed_14_905_all.zip": zip(named("one.ipynb", "two.ipynb")),
    };
    expect(find(...open(files)).map(({ sender, read }) => [sender, ...read().map(({ name }) => name)])).toEqual([
      [{ name: "anon_Zq001", isLate: true }, "hw.ipynb"],
      [{ name: "anon_aB3x9" }, "hw.ipynb"],
      [{ name: "liwei", canvasId: "11" }, "homework.ipynb", "homework-1.ipynb"],
      [{ name: "liwei", canvasId: "12", isLate: true }, "a_1_2_b.s"],
      [{ name: "zed", canvasId: "14" }, "one.ipynb", "two.ipynb"],
      [{ name: "王芳", canvasId: "13" }, "text.html"],
    ]);
  });

  test("Moodle", () => {
    const files = named(
      "Li Wei_5_assignsubmission_file_/hw.ipynb",
      "Li Wei_5_assignsubmission_onlinetext_/onlinetext.html",
      "Li Wei_6_assignsubmission_file/one.ipynb",
      "Li Wei_6_assignsubmission_file/two.ipynb",
      "Zoe\u0308 O'Neil_7_assignsubmission_file_my_hw.ipynb",
      "Participant_8_assignsubmission_file_hw.ipynb",
    );
    expect(find(...open(files)).map(({ sender, read }) => [sender, ...read().map(({ name }) => name)])).toEqual([
      [{ name: "Li Wei", moodleId: "5" }, "hw.ipynb", "onlinetext.html"],
      [{ name: "Li Wei", moodleId: "6" }, "one.ipynb", "two.ipynb"],
      [{ name: "Participant 8", moodleId: "8" }, "hw.ipynb"],
      [{ name: "Zoë O'Neil", moodleId: "7" }, "my_hw.ipynb"],
    ]);
  });

  test("a download with one student in it", () => {
    expect(summary(...open(named("anon_aB3x9_77_hw.ipynb")))).toEqual(["anon_aB3x9: hw.ipynb"]);
  });
});

describe("paths on the command line", () => {
  test.each<[Files, string[], string[]]>([
    [named("ada/homework.ipynb", "ada/maths.s"), ["ada"], ["ada: homework.ipynb, maths.s"]],
    [named("ada/homework/homework.ipynb"), ["ada"], ["ada: homework/homework.ipynb"]],
    [named("in/ada/homework.ipynb"), ["in"], ["ada: homework.ipynb"]],
    [named("in/ada.ipynb"), ["in"], ["ada: ada.ipynb"]],
    [{ "ada.zip": zip(named("mine.ipynb")) }, ["ada.zip"], ["ada: mine.ipynb"]],
    [{ "submissions.zip": zip(named("ada.ipynb")) }, ["submissions.zip"], ["ada: ada.ipynb"]],
    [named("submissions/ada.ipynb", "submissions/README.md"), ["submissions"], ["ada: ada.ipynb"]],
    [named("a/ada.ipynb", "b/ada.ipynb"), ["a/ada.ipynb", "b/ada.ipynb"], ["ada: ada.ipynb", "ada: ada.ipynb"]],
    [
      named("ada/hw/hw.ipynb", "bob/hw/hw.ipynb"),
      ["bob/hw/hw.ipynb", "ada/hw/hw.ipynb"],
      ["ada: hw.ipynb", "bob: hw.ipynb"],
    ],
    [named("in/a.s", "in/b.s"), ["in", "in/a.s", "in/../in"], ["a: a.s", "b: b.s"]],
    [named("mon/ada.s", "mon/bob.s", "late/cy.s"), ["mon", "late"], ["ada: ada.s", "bob: bob.s", "cy: cy.s"]],
    [named("li_1_5_a.s", "li_1_6_b.s"), ["li_1_5_a.s", "li_1_6_b.s"], ["li: a.s, b.s"]],
    [{ "in/": "" }, ["in"], []],
  ])("case %#", (files, paths, expected) => {
    expect(summary(folderOf(files), paths)).toEqual(expected);
  });

  test("the teacher's own files are left out", () => {
    const root = folderOf(named("homework.md", "roster.csv", "out/grades.csv", "ada.s", "bob.s"));
    const ignore = ["homework.md", "roster.csv", "out"];
    for (const paths of [["."], [...ignore, "ada.s", "bob.s"]])
      expect(summary(root, paths, ignore)).toEqual(["ada: ada.s", "bob: bob.s"]);
  });

  test("a path that is not there is the teacher's mistake", () => {
    expect(() => find(scratchFolder(), ["nope"])).toThrow(/no file or folder called .*nope/);
  });

  test("no link leads to another file", () => {
    const root = folderOf({ "key/homework.ipynb": "secret", "in/ada.s": "", "in/di/": "" });
    symlinkSync(join(root, "key/homework.ipynb"), join(root, "in/bob.ipynb"));
    symlinkSync(join(root, "key"), join(root, "in/cy"));
    symlinkSync(join(root, "key/homework.ipynb"), join(root, "in/di/homework.ipynb"));
    symlinkSync(join(root, "in"), join(root, "teachers-link"));
    const expected = [
      "ada: ada.s",
      ...["bob", "cy", "di"].map((name) => expect.stringMatching(`^${name}: .*It is a link`)),
    ];
    for (const paths of [["in"], ["teachers-link"], ["in/ada.s", "in/bob.ipynb", "in/cy", "in/di"]]) {
      expect(summary(root, paths)).toEqual(expected);
    }
  });
});

describe("bad zips", () => {
  const good = () => Buffer.from(zip({ "homework.ipynb": "x".repeat(1000) }));
  const patched = (change: (bytes: Buffer, record: number) => void) => {
    const bytes = good();
    change(bytes, bytes.indexOf("PK\x01\x02", 0, "latin1"));
    return bytes;
  };
  const nested = (depth: number): Uint8Array => (depth === 0 ? good() : zip({ "hw.zip": nested(depth - 1) }));

  test.each<[string, () => Uint8Array, RegExp]>([
    ["cut short", () => good().subarray(0, 60), /damaged or cut short/],
    ["of no length", () => new Uint8Array(), /empty/],
    ["with nothing in it", () => zip({}), /no files/],
    ["encrypted", () => patched((bytes, at) => bytes.writeUInt16LE(1, at + 8)), /password/],
    ["compressed by LZMA", () => patched((bytes, at) => bytes.writeUInt16LE(14, at + 10)), /Deflate/],
    ["with a wrong checksum", () => patched((bytes, at) => bytes.writeUInt32LE(1, at + 16)), /damaged/],
    ["that understates its size", () => patched((bytes, at) => bytes.writeUInt32LE(10, at + 24)), /damaged/],
    ["that unpacks to 2 GB", () => patched((bytes, at) => bytes.writeUInt32LE(2 ** 31, at + 24)), /larger than 32 MB/],
    ["with a link", () => patched((bytes, at) => bytes.writeUInt16LE(0xa1ff, at + 40)), /a link/],
    ["nested too deep", () => nested(6), /inside 4 other zips/],
    [
      "with too many files",
      () => zip(named("homework.ipynb", ...Array.from({ length: 2100 }, (_, n) => `${n}.png`))),
      /^bob: homework.*first 2000/,
    ],
  ])("one %s is still a submission", (_, make, problem) => {
    const root = folderOf({ "in/ada.ipynb": "", "in/bob.zip": make() });
    expect(summary(root, ["in"])).toEqual(["ada: ada.ipynb", expect.stringMatching(problem)]);
  });

  test("no damage to a student's zip harms the class", () => {
    const root = folderOf({ "in/ada.ipynb": "" });
    const edits = fc.array(fc.tuple(fc.nat(good().length - 1), fc.nat(255)), { maxLength: 4 });
    const property = fc.property(edits, (changes) => {
      const bytes = good();
      for (const [at, byte] of changes) bytes[at] = byte;
      writeFileSync(join(root, "in/bob.zip"), bytes);
      expect(summary(root, ["in"])).toEqual(["ada: ada.ipynb", expect.stringMatching(/^bob: ./s)]);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});

describeWith(["python:zipfile"], "zips that Python wrote", () => {
  test("ZIP64, backslashes, code page 437, paths that climb out, and two files of one name", () => {
    const root = scratchFolder();
    const script = `
import zipfile
zipfile.ZIP64_LIMIT = zipfile.ZIP_FILECOUNT_LIMIT = 1
with zipfile.ZipFile("a.zip", "w", zipfile.ZIP_DEFLATED) as z:
    for n, name in enumerate(["ada\\\\hw.s", "../../bob.s", "cy.s", "cy.s", "JosXX.s", "Ωμέγα.s"]): z.writestr(name, f"nop {n}")
data = open("a.zip", "rb").read().replace(b"JosXX", "Joséß".encode("cp437"))
open("a.zip", "wb").write(data)`;
    expect(runProgram(python, ["-c", script], { cwd: root }).status).toBe(0);
    const found = find(root, ["a.zip"]).map(
      ({ sender, read }) => `${sender.name} ${Buffer.from(read()[0].contents as Uint8Array)}`,
    );
    expect(found.sort()).toEqual(["Joséß nop 4", "ada nop 0", "bob nop 1", "cy nop 2", "cy nop 3", "Ωμέγα nop 5"]);
  });
});
