import fc from "fast-check";
import { describe, expect, test } from "vitest";
import type { Item } from "../../exporters/assignment/assignment.ts";
import { FileNames } from "../../exporters/grading/records/file-names.ts";
import { Gradebook, type Score } from "../../exporters/grading/records/gradebook.ts";
import { answerCell, MarkSheet, markFor } from "../../exporters/grading/records/marks.ts";
import { rosterIn } from "../../exporters/grading/records/roster.ts";
import { csvOf, parseTable, unguarded } from "../../exporters/grading/records/table.ts";

const table = (contents: string | Uint8Array) => parseTable(Buffer.from(contents), "file.csv");
const utf16 = (text: string) => Buffer.from(`\ufeff${text}`, "utf16le");

const CANVAS = `Student,ID,SIS User ID,SIS Login ID,Section,Quiz (41),Homework (42),Current Score
,,,,,Manual Posting,,
    Points Possible,,,,,5.00,20.00,(read only)
"Lovelace, Ada",101,0071,ada,"A",4.00,,80.00
"Li, Wei",102,0072,wli,A,=1+1,3.00,
"Li, Wei",103,0073,wli2,B,,,

"Noël, René",104,0074,rene,B,,EX,
`;
const WORKSHEET = `\ufeffID;"Vollständiger Name";E-Mail-Adresse;Status;Bewertung;Bestwertung;"Zuletzt geändert (Bewertung)"\r
Teilnehmer/in7;"Jörg Müller";jm@example.org;"Abgegeben\r\n- spät";;100,00;-\r
Teilnehmer/in8;"Jörg Müller";jm2@example.org;Abgegeben;;100,00;-\r
`;

describe("a roster", () => {
  const ROWS = "id,name,email\n007,René Noël,rn@example.org\ns2,Bo Li,bo@example.org\n";

  test.each([
    ["a byte-order mark and CRLF", `\ufeff${ROWS.replaceAll("\n", "\r\n")}`],
    ["UTF-16 and tabs", utf16(ROWS.replaceAll(",", "\t"))],
    ["a code page and semicolons", Buffer.from(ROWS.replaceAll(",", ";"), "latin1")],
    ["a declared delimiter", `sep=;\n${ROWS.replaceAll(",", ";")}`],
    ["a title and empty rows", `Architecture, autumn\n,,\n${ROWS}\n,,\n`],
    ["spaces and capitals", ROWS.replace("id,name,email", "Student ID, Full Name, E-mail").replaceAll(",", " , ")],
    ["other columns", "Name;Vorname;Mail;Matrikelnummer\nNoël;René;rn@example.org;007\nLi;Bo;bo@example.org;s2"],
  ])("may have %s", (_, contents) => {
    expect(rosterIn(table(contents)).students).toMatchObject([
      { id: "007", name: "René Noël", email: "rn@example.org" },
      { id: "s2", name: "Bo Li", email: "bo@example.org" },
    ]);
  });

  test.each([
    ["ada\nbob\n", ["ada", "bob"]],
    ["ada@example.org\nbob@example.org\n", ["ada@example.org", "bob@example.org"]],
    ["id,name,email\nstudent1,A B,a@example.org\nstudent2,C D,c@example.org", ["student1", "student2"]],
    [CANVAS, ["101", "102", "103", "104"]],
    [WORKSHEET, ["jm@example.org", "jm2@example.org"]],
  ])("may be a bare list or an export: %#", (contents, ids) => {
    expect(rosterIn(table(contents)).students.map(({ id }) => id)).toEqual(ids);
  });

  test.each([
    ['id,name\nada,"A\nB"\nADA,C', 'file.csv:4: line 2 has the id "ADA" too'],
    ["id,name\n,Ada", "file.csv:2: this student has no id"],
    ["id\n1.23457E+11", "rounded"],
    ["s1,Ada\ns2,Bob", 'no column is headed "id"'],
    ["s1,Ada,a@example.org\ns2,Bob,b@example.org", 'no column is headed "id"'],
    ['id,name\nada,"Ada\nbob,Bob', "row 2 opens a quotation mark"],
    ["id,name\n", "lists no students"],
  ])("is refused with the cause: %#", (contents, message) => {
    expect(() => rosterIn(table(contents))).toThrow(message);
  });

  test("matches by number, id, address or name, and never chooses between namesakes", () => {
    const canvas = rosterIn(table(CANVAS));
    const plain = rosterIn(table("id,name,email\ns1001,Wei Li,w@example.org\ns1002,Wei Li,\n7,Ada Lovelace,"));
    expect(["ADA", "0071", "Ada Lovelace", "ada (1)"].map((who) => canvas.match(who)?.id)).toEqual(
      Array(4).fill("101"),
    );
    expect(canvas.match({ name: "liwei", canvasId: "103" })?.id).toBe("103");
    expect(canvas.match({ name: "lovelaceada", canvasId: "999" })).toBeUndefined();
    expect(canvas.match("rene_noel")?.id).toBe("104");
    expect(["W@example.org", "hw3_s1001"].map((who) => plain.match(who)?.id)).toEqual(["s1001", "s1001"]);
    expect(plain.match({ name: "lovelaceada", canvasId: "55" })?.id).toBe("7");
    for (const who of ["Wei Li", "hw_7", { name: "liwei", canvasId: "7" }, { name: "Wei Li", moodleId: "7" }]) {
      expect(plain.match(who)).toBeUndefined();
    }
  });
});

describe("a gradebook", () => {
  const fill = (contents: string | Uint8Array, scores: Score[], options = {}) => {
    const filled = new Gradebook(table(contents), { titles: ["Homework"], ...options }).filled(scores, 8);
    return { ...filled, bytes: Buffer.from(filled.bytes) };
  };
  const canvas = (name: string, canvasId: string, score?: number) => ({
    student: name,
    sender: { name, canvasId },
    score,
  });

  test.each([
    ["UTF-8", (text: string) => Buffer.from(text)],
    ["a code page", (text: string) => Buffer.from(text.replaceAll("\n", "\r\n"), "latin1")],
    ["UTF-16", utf16],
    ["big-endian UTF-16", (text: string) => utf16(text).swap16()],
  ])("from Canvas in %s changes only in the grades, which are scaled", (_, encode) => {
    const scores = [canvas("lovelaceada", "101", 7), canvas("liwei", "102", 0), canvas("noelrene", "104", 8)];
    const { bytes, leftOut, replaced, absent } = fill(encode(CANVAS), scores);
    expect(bytes).toEqual(encode(CANVAS.replace("4.00,,", "4.00,17.5,").replace("3.00", "0")));
    expect([leftOut, replaced, absent]).toEqual([["noelrene (excused)"], ["liwei (was 3.00)"], ["Li, Wei"]]);
  });

  test("gets no grade that is in doubt", () => {
    const { bytes, leftOut } = fill(CANVAS, [
      { student: "Wei Li", score: 1 },
      { student: "nobody", score: 1 },
      { student: "ada", score: 1 },
      canvas("lovelaceada", "101", 2),
      canvas("liwei", "103"),
    ]);
    expect(bytes.toString()).toBe(CANVAS);
    expect(leftOut).toEqual([
      "Wei Li (lines 5 and 6 fit equally)",
      "nobody (no row fits)",
      "ada (submissions with different scores)",
      "liwei (not graded)",
    ]);
  });

  test("is not misled by a student number that is someone else's number on Canvas", () => {
    const enrolled = { id: "102", name: "Ada Lovelace" };
    const stranger = { id: "103", name: "Grace Hopper" };
    const scores = [enrolled, stranger].map((each) => ({ student: each.id, enrolled: each, score: 8 }));
    expect(fill(CANVAS, scores).bytes.toString()).toBe(CANVAS);
  });

  test.each([
    ["German", WORKSHEET],
    [
      "a language that it does not know",
      WORKSHEET.replace(/ID;.*/, "Azonosító;Teljes név;Cím;Állapot;Pont;Legtöbb;Módosítva"),
    ],
  ])("may be Moodle's worksheet in %s", (_, text) => {
    const { bytes } = fill(text, [{ student: "x", sender: { name: "Jörg Müller", moodleId: "8" }, score: 1 }]);
    expect(bytes.toString()).toBe(text.replace("Abgegeben;;", "Abgegeben;12,5;"));
  });

  test("may be Moodle's own, where the column must be clear", () => {
    const text = `"First name",Surname,"ID number","Email address","Assignment: Lab 1 (Real)","Assignment: Lab 2 (Real)","Course total (Real)"
Ada,Lovelace,,ada@example.org,-,"-",-\nBo,Li,,bo@example.org`;
    const scores = [
      { student: "a", sender: { name: "Ada Lovelace", moodleId: "3" }, score: 6 },
      { student: "bo", score: 2 },
    ];
    expect(() => fill(text, scores)).toThrow(
      /--column:\n {2}Assignment: Lab 1 \(Real\)\n {2}Assignment: Lab 2 \(Real\)$/,
    );
    expect(() => fill(text, scores, { column: "Lab" })).toThrow('no single column is called "Lab"');
    expect(fill(text, scores, { column: "lab 2", outOf: 4 }).bytes.toString()).toBe(`${text.replace('"-"', '"3"')},,1`);
  });
});

describe("marks", () => {
  const why: Item = { kind: "written", name: "why", exercise: "why", points: 2 };
  const sheet = (text?: string) =>
    new MarkSheet(text === undefined ? undefined : table(text), [why], (name) => (name === "gone" ? undefined : name));
  const ada = (answer: string) => [{ student: "ada", item: why, answer }];

  test.each(["2.5", "-1", "good", "1/2", "1e0"])("refuses %s, by line", (mark) => {
    expect(() => sheet(`student,exercise,answer,mark\nbo,why,"a\nb",1\nada,why,c,${mark}`).read()).toThrow(
      `file.csv:4: the mark for "why" is "${mark}". Give a number from 0 to 2.`,
    );
  });

  test("refuses two marks for one answer, and a decimal comma that has become two cells", () => {
    expect(() => sheet("student,exercise,mark\nada,why,1\nada,why,2").read()).toThrow(
      "line 2 gives this answer another",
    );
    expect(() => sheet("student,exercise,mark\nada,why,1,5").read()).toThrow("more cells than");
    expect(() => sheet("student,exercise,mark,comment\nada,why,1,5").read()).toThrow("decimal comma");
  });

  test("keeps all that the teacher wrote, and gives a changed answer a row of its own", () => {
    const head = "student;exercise;answer;max;mark;comment;marker\n";
    const text = `${head}ada;why;old;2;"1,5";Good;JB\ngone;why;x;2;1;;\n`;
    expect(sheet(text).updated(ada(" old"))).toBeUndefined();
    expect(sheet(text).read().strays).toEqual(['line 3 (no student "gone")']);
    const changed = sheet(text).updated(ada("new")) ?? "";
    expect(changed).toBe(text.replace("gone", "ada;why;new;2;;;\ngone"));
    expect(sheet(changed).updated(ada("new"))).toBeUndefined();
    const markIn = (file: string) => markFor(sheet(file).read().byStudent.get("ada") ?? [], "new");
    expect(markIn(changed)).toMatchObject({ points: 1.5, isStale: true });
    expect(markIn(changed.replace("new;2;", "new;2;0"))).toMatchObject({ points: 0, isStale: false });
  });

  test("any answer comes back from the file as the same answer", () => {
    const property = fc.property(fc.oneof(fc.string(), fc.string({ unit: "binary" })), (text) => {
      const answer = answerCell(text);
      const marked = sheet()
        .updated(ada(answer))
        ?.replace(/,2,,\n$/, ",2,1,\n");
      expect(markFor(sheet(marked).read().byStudent.get("ada") ?? [], answer)).toMatchObject({
        points: 1,
        isStale: false,
      });
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});

test("no text becomes a formula", () => {
  const texts = ["=1+1", "+1", "-1", "@A1", " =1", "\t1", "'=1", "a;=1"];
  const cells = table(csvOf(texts.map((text) => [text, 1]))).rows.map((row) => row.cells[0]);
  expect(cells).toEqual(["'=1+1", "'+1", "'-1", "'@A1", "' =1", "'\t1", "''=1", "a;=1"]);
  expect(cells.map(unguarded)).toEqual(texts);
  expect(csvOf([["a;=1"]])).toBe('"a;=1"\n');
});

test("file names are safe, and differ on a disk that ignores case and the form of accents", () => {
  const names = new FileNames();
  const students = [
    "Ada",
    "ada",
    "ada-2",
    "../x",
    "a:b",
    "a?b",
    "CON",
    "",
    "René",
    "Rene\u0301",
    "x. ",
    "王".repeat(99),
  ];
  expect(students.map((student) => names.take(student))).toEqual([
    ...["Ada", "ada-2", "ada-2-2", "__x", "a_b", "a_b-2", "_CON", "_", "René", "René-2", "x_"],
    "王".repeat(66),
  ]);
});
