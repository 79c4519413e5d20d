import { type Content, joined, prose } from "../../kernel/views/drawing/markup.ts";
import type { View } from "../../kernel/views/view.ts";
import { counted } from "../../machines/numbers.ts";
import type { Assignment } from "../assignment/assignment.ts";
import type { Graded } from "../grading/submission.ts";
import type { Test } from "../lesson/lesson.ts";
import { distributionView } from "./distribution.ts";
import { htmlDocument, markup, meter, outOf, shortened } from "./document.ts";
import { outlineOf } from "./outline.ts";
import { Tally } from "./tally.ts";

const SYMPTOMS_SHOWN = 3;
const LONGEST_SYMPTOM = 240;
const LONGEST_CONCERN = 600;

interface Student {
  readonly id: string;
  readonly fullName?: string;
  readonly href: string;
  readonly score: number;
  readonly unmarked: number;
  readonly concerns: readonly string[];
}

interface TestRecord {
  readonly test: Test;
  readonly symptoms: Tally;
  passes: number;
}

/** The teacher's page about a whole class. It keeps a few words for each student, and nothing of their answers. */
export class ClassReport {
  private readonly students: Student[] = [];
  private readonly records = new Map<string, TestRecord>();

  constructor(private readonly assignment: Assignment) {
    for (const test of assignment.items) {
      if (test.kind === "test") this.records.set(test.name, { test, symptoms: new Tally(), passes: 0 });
    }
  }

  /** `feedbackHref` is the address of the student's page, relative to the report and already percent-encoded. */
  add(graded: Graded, feedbackHref: string): void {
    for (const { name, passed, symptom } of graded.tests) {
      const record = this.records.get(name);
      if (record && passed) record.passes++;
      else if (symptom) record?.symptoms.add(shortened(symptom, LONGEST_SYMPTOM), this.students.length);
    }
    this.students.push({
      id: graded.student,
      fullName: graded.fullName,
      href: feedbackHref,
      score: graded.totalScore,
      unmarked: graded.written.filter(({ mark }) => mark === undefined).length,
      concerns: graded.remarks.flatMap(({ text, needsAttention }) =>
        needsAttention ? shortened(text, LONGEST_CONCERN) : [],
      ),
    });
  }

  /** `notices` are about the batch as a whole, and have code in backticks. */
  page(notices: readonly string[]): string {
    const { title } = outlineOf(this.assignment);
    const order = new Intl.Collator("en", { numeric: true });
    const students = this.students.toSorted((a, b) => order.compare(a.id, b.id));
    const scores = students.map(({ score }) => score);
    const unmarked = students.reduce((sum, student) => sum + student.unmarked, 0);
    const marking = `The scores leave out ${counted(unmarked, "written answer")} that you have not marked yet.`;
    return htmlDocument(
      `${title}: class report`,
      markup`<header><div><h1>${prose(title)}</h1><p class="quiet">Class report, for the teacher only</p></div>
<div class="score">${counted(students.length, "student")}</div></header>`,
      ...[...notices, ...(unmarked > 0 ? [marking] : [])].map(
        (notice) => markup`<p class="notice">${prose(notice)}</p>`,
      ),
      ...(students.length === 0
        ? [markup`<p>No submission was graded.</p>`]
        : [
            markup`\n<h2>Scores</h2>${distributionView(scores, this.assignment.maxScore)}`,
            this.attentionSection(students.filter(({ concerns }) => concerns.length > 0)),
            this.testSection(),
            this.studentSection(students),
          ]),
    );
  }

  private attentionSection(students: readonly Student[]): Content {
    if (students.length === 0) return undefined;
    const rows = students.map((student) => {
      const concerns = joined(student.concerns.map((text) => markup`<div>${prose(text)}</div>`));
      return markup`\n<tr><td class="who">${link(student)}</td><td>${concerns}</td>${this.scoreCell(student)}</tr>`;
    });
    return markup`\n<h2>Needs your attention</h2><p class="quiet">${counted(students.length, "grade")} to check before you upload.</p>
<table class="rows">${joined(rows)}</table>`;
  }

  private testSection(): Content {
    if (this.records.size === 0) return undefined;
    const { length } = this.students;
    const { headings } = outlineOf(this.assignment);
    let exercise: string | undefined;
    const parts = Array.from(this.records.values(), ({ test, passes, symptoms }) => {
      const heading =
        test.exercise === exercise
          ? undefined
          : markup`<h3>${prose(headings.get(test.exercise) ?? test.exercise)}</h3>`;
      exercise = test.exercise;
      const about = `${counted(test.points, "point")}${test.hidden ? " · hidden" : ""}`;
      return markup`\n${heading}<div class="test"><div class="line"><span><b>${test.name}</b> <span class="quiet">${about}</span></span>
<span class="points">${passes} of ${length} passed ${meter(passes, length)}</span></div>${this.symptomList(symptoms, length - passes)}</div>`;
    });
    return markup`\n<h2>Tests and their commonest wrong answers</h2>${joined(parts)}`;
  }

  private symptomList(symptoms: Tally, failures: number): Content {
    const commonest = symptoms.ranked().slice(0, SYMPTOMS_SHOWN);
    if (commonest.length === 0) return undefined;
    const rows = commonest.map(
      ({ text, count, example }) =>
        markup`<dt>${count} ×</dt><dd>${prose(text)} <small><a href="${this.students[example].href}">example</a></small></dd>`,
    );
    const rest = commonest.reduce((left, { count }) => left - count, failures);
    const others = rest > 0 ? markup`<dt>${rest} ×</dt><dd class="quiet">something else</dd>` : undefined;
    return markup`<dl class="symptoms">${joined(rows)}${others}</dl>`;
  }

  private studentSection(students: readonly Student[]): View {
    const rows = students.map((student) => {
      const { fullName, unmarked, concerns, score } = student;
      const notes = [
        concerns.length > 0 ? "needs attention" : undefined,
        unmarked > 0 ? `${unmarked} to mark` : undefined,
      ];
      return markup`\n<tr><td>${link(student)}</td><td dir="auto">${fullName}</td><td class="quiet">${joined(notes, ", ")}</td>
<td class="number">${meter(score, this.assignment.maxScore)}</td>${this.scoreCell(student)}</tr>`;
    });
    return markup`\n<h2>Students</h2><table class="rows">${joined(rows)}</table>`;
  }

  private scoreCell({ score }: Student): View {
    return markup`<td class="number">${outOf(score, this.assignment.maxScore)}</td>`;
  }
}

function link({ id, href }: Student): View {
  return markup`<a href="${href}"><bdi>${id}</bdi></a>`;
}
