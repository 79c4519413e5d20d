import { Examiner } from "../../exporters/grading/examiner.ts";
import { AnswerFinder } from "../../exporters/grading/intake/answers.ts";
import { studentCopy } from "../../exporters/lesson/student-copy.ts";
import { writeNotebook } from "../../exporters/lesson/write-notebook.ts";
import { cell, lessonOf, solution } from "./lessons.ts";

interface Cell {
  cell_type: string;
  id?: string;
  metadata: Record<string, unknown>;
  source: string;
}

const LESSON = lessonOf(
  cell("mov r0, #1\nadd r0, r0, r0"),
  "Write `twice`, which doubles r0.",
  cell(`%%define\ntwice:\n${solution("add r0, r0, r0\nbx lr")}`, { exercise: "double" }),
  cell("%call twice(4)\n%expect r0 == 8", { test: "d" }),
  "Write `sum`, which adds up an array.",
  cell(`%%define\nsum:\n${solution("ldm r0, {r0-r2}\nadd r0, r1\nadd r0, r2\nbx lr")}`, { exercise: "sum" }),
  cell("%call sum([1, 2, 4], 3)\n%expect r0 == 7", { test: "s" }),
  "Put three times r1 in r0.",
  cell(`%set r1=5\n${solution("add r0, r1, r1, lsl #1")}`, { exercise: "triple" }),
  cell("%expect r0 == 15", { test: "t" }),
  cell("mov r2, #3\nlsl r3, r2, #2\n%ask r2\n%ask r3", { question: "shift" }),
  `+++ {"exercise": "why", "points": 2}\n\nWhy is that so?\n\nBEGIN SOLUTION\nBecause.\nEND SOLUTION\n\n+++\n\nThat is all.`,
);
export const TWICE = "twice:\n  lsl r0, r0, #1\n  bx lr";
export const WRONG = "%%define\ntwice:\n  lsl r0, r0, #2\n  bx lr";
export const SUM =
  "sum: mov r2, #0\nloop: ldr r3, [r0], #4\n  add r2, r2, r3\n  subs r1, r1, #1\n  bne loop\n  mov r0, r2\n  bx lr";
export const SHIFT = "%answer shift: r2 = 3\n%answer shift: r3 = 12";
export const ANSWERS: Record<string, string> = {
  double: `%%define\n${TWICE}`,
  sum: `%%define\n${SUM}`,
  triple: "%set r1=5\nadd r0, r1, r1\nadd r0, r0, r1",
  shift: SHIFT,
  why: "Each shift doubles, naïvely.",
};
export const ALL = "d s t shift-r2 shift-r3";

const examiner = await Examiner.of(LESSON);
export const finder = new AnswerFinder(examiner.assignment);
export const BLANK = writeNotebook(studentCopy(examiner.assignment.lesson));

export const added = (source: string, cell_type = "code"): Cell => ({ cell_type, metadata: {}, source });

/** The student's notebook, answered rightly and then changed. */
export class Work {
  notebook = JSON.parse(BLANK);
  cells: Cell[] = this.notebook.cells;

  constructor(answers = ANSWERS) {
    for (const each of this.cells)
      each.source = answers[each.metadata.exercise as string] ?? [each.source].flat().join("");
  }
  at = (name: string) => this.cells.findIndex(({ id }) => id === `exercise-${name}`);
  set(name: string, change: Partial<Cell>) {
    Object.assign(this.cells[this.at(name)], change);
    return this;
  }
  insert(name: string, offset: number, ...cells: Cell[]) {
    this.cells.splice(this.at(name) + offset, 0, ...cells);
    return this;
  }
  copy(name: string, offset: number, source: string) {
    return this.insert(name, offset, { ...this.cells[this.at(name)], id: `new-${this.cells.length}`, source });
  }
  remove(name: string) {
    this.cells.splice(this.at(name), 1);
    return this;
  }
  /** Joins a cell to the next, and keeps the marks of one of them. */
  merge(first: number, keeps: 0 | 1) {
    const pair = this.cells.slice(first, first + 2);
    this.cells.splice(first, 2, { ...pair[keeps], source: pair.map(({ source }) => source).join("\n\n") });
    return this;
  }
  strip(keepIds = false) {
    this.notebook.metadata = {};
    for (const each of this.cells) Object.assign(each, { metadata: {}, id: keepIds ? each.id : undefined });
    return this;
  }
  change(edit: (work: Work) => unknown) {
    edit(this);
    return this;
  }
  toString() {
    return JSON.stringify(this.notebook, null, 1);
  }
}

export const work = () => new Work();

export async function grade(files: Record<string, unknown>, by = examiner) {
  const handedIn = Object.entries(files).map(([name, is]) => ({
    name,
    contents: is instanceof Uint8Array ? is : Buffer.from(String(is)),
  }));
  const found = (by === examiner ? finder : new AnswerFinder(by.assignment)).find(handedIn);
  const { tests, exercises } = await by.examine(found.answers);
  const passed = tests.flatMap((each) => (each.passed ? each.name : [])).join(" ");
  const said = found.remarks.map(({ text, needsAttention }) => (needsAttention ? `! ${text}` : text)).join("\n");
  return { ...found, passed, said, exercises };
}

export const SILENT = /^$/;
export const CALM = /^[^!]+$/;
