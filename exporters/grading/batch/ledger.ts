import { type Assignment, total } from "../../assignment/assignment.ts";
import { ClassReport } from "../../feedback/class-report.ts";
import type { Score } from "../records/gradebook.ts";
import type { Mark, Markable } from "../records/marks.ts";
import type { Student } from "../records/people.ts";
import { csvOf } from "../records/table.ts";
import type { Graded } from "../submission.ts";
import type { Entry } from "./entries.ts";
import type { Outcome } from "./job.ts";

/** A row of grades.csv. */
export interface Standing extends Score {
  readonly points: readonly (number | undefined)[];
  readonly markable: readonly Markable[];
  readonly concerns: readonly string[];
  /** Why a submission has no grade. */
  readonly failure?: string;
}

const OWN_HEADINGS = ["student", "score", "max_score"];

/** What is kept of each result, in an order that does not depend on which worker was quicker. */
export class Ledger {
  readonly report: ClassReport;
  private readonly rows: Standing[] = [];
  private readonly waiting = new Map<number, { readonly page: string; readonly graded?: Graded }>();
  private reported = 0;

  constructor(
    private readonly assignment: Assignment,
    private readonly marks: ReadonlyMap<string, readonly Mark[]>,
  ) {
    this.report = new ClassReport(assignment);
  }

  get standings(): readonly Standing[] {
    return this.rows;
  }

  record(index: number, { student, enrolled, submission, page, doubts }: Entry, outcome: Outcome): void {
    const who = { student, enrolled, sender: submission.sender };
    if ("failure" in outcome) {
      const failure = `\`${submission.origin}\`: ${outcome.failure}`;
      this.rows[index] = { ...who, ...this.byHand(student), markable: [], concerns: doubts, failure };
      this.waiting.set(index, { page });
    } else {
      const { graded, points, markable } = outcome;
      const remarked = graded.remarks.flatMap(({ text, needsAttention }) => (needsAttention ? text : []));
      const concerns = [...doubts, ...outcome.doubts, ...remarked];
      const remarks = concerns.map((text) => ({ text, needsAttention: true }));
      this.rows[index] = { ...who, score: graded.totalScore, points, markable, concerns };
      this.waiting.set(index, { page, graded: { ...graded, remarks } });
    }
    for (let next = this.waiting.get(this.reported); next; next = this.waiting.get(this.reported)) {
      if (next.graded) this.report.add(next.graded, `feedback/${encodeURIComponent(next.page)}`);
      this.waiting.delete(this.reported++);
    }
  }

  /** Only once every submission is recorded. */
  recordAbsent(enrolled: Student): void {
    this.rows.push({ student: enrolled.id, enrolled, ...this.byHand(enrolled.id), markable: [], concerns: [] });
  }

  /** An empty cell is no zero: it is what has not been handed in, graded or marked. */
  csv(): string {
    const { items, maxScore } = this.assignment;
    const headings = items.map(({ name, kind }) => (OWN_HEADINGS.includes(name) ? `${name} (${kind})` : name));
    const { compare } = new Intl.Collator("en", { numeric: true });
    const rows = this.rows
      .toSorted((a, b) => compare(a.student, b.student))
      .map(({ student, score, points }) => [student, score, maxScore, ...points]);
    return csvOf([[...OWN_HEADINGS, ...headings], ...rows]);
  }

  /** Work that corebook did not grade has a score once the teacher has marked all of it. */
  private byHand(student: string): Pick<Standing, "score" | "points"> {
    const marks = this.marks.get(student) ?? [];
    const points = this.assignment.items.map(
      ({ name }) => marks.findLast((mark) => mark.item === name && mark.points !== undefined)?.points,
    );
    return { points, score: points.every((each) => each !== undefined) ? total(points) : undefined };
  }
}
