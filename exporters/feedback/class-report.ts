import { type Content, joined, prose } from "../../kernel/views/drawing/markup.ts";
import type { View } from "../../kernel/views/view.ts";
import { counted } from "../../machines/numbers.ts";
import type { Assignment } from "../assignment/assignment.ts";
import type { Graded } from "../grading/submission.ts";
import { distributionView } from "./distribution.ts";
import { htmlDocument, markup, meter, outOf, shortened } from "./document.ts";
import { outlineOf } from "./outline.ts";
import { TestStatistics } from "./test-statistics.ts";

const LONGEST_CONCERN = 600;

interface Student {
  readonly id: string;
  readonly fullName?: string;
  readonly href: string;
  readonly score: number;
  readonly unmarked: number;
  readonly concerns: readonly string[];
}

/** The teacher's page about a whole class. It keeps a few words for each student, and nothing of their answers. */
export class ClassReport {
  private readonly students: Student[] = [];
  private readonly tests: TestStatistics;

  constructor(private readonly assignment: Assignment) {
    this.tests = new TestStatistics(assignment.items);
  }

  /** `feedbackHref` is the address of the student's page, relative to the report and already percent-encoded. */
  add(graded: Graded, feedbackHref: string): void {
    this.tests.add(graded.tests, feedbackHref);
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
            this.tests.view(this.students.length, outlineOf(this.assignment)),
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
