import { COMMANDS } from "../../kernel/commands/catalogue.ts";
import { type Cell as ParsedCell, parseCell } from "../../kernel/notebook/cell.ts";
import { casesOf, caseText } from "../../kernel/notebook/checking/cases.ts";
import { shrink } from "../../kernel/notebook/checking/shrinking.ts";
import { CellContext } from "../../kernel/notebook/context.ts";
import { executeCell } from "../../kernel/notebook/execution.ts";
import type { Value } from "../../kernel/notebook/expressions/values.ts";
import type { CellFailure } from "../../kernel/notebook/outputs.ts";
import type { Session } from "../../kernel/notebook/session.ts";
import type { RandomKey } from "../assignment/assignment.ts";
import { withExpected } from "../assignment/fixed-test.ts";
import { trialOf } from "../assignment/trial.ts";
import { type Cell, runnableSource, type Test } from "../lesson/lesson.ts";
import { mistakeOf, symptomOf } from "./mistakes.ts";
import type { Mistake, TestResult } from "./results.ts";

/** Counts, not times, so that the same submission always gets the same feedback. */
const MOST_SHRINKING_TRIES = 60;
const MOST_INSTRUCTIONS_TO_SHRINK = 20_000;
const MOST_SOLVED_KEPT = 2000;

type Values = ReadonlyMap<string, Value>;

function withInputs(cell: ParsedCell, inputs: readonly Values[] | undefined): ParsedCell {
  return { ...cell, settings: { ...cell.settings, inputs } };
}

/** A test, parsed once and run on every submission. */
export class TestCell {
  private readonly parsed: ParsedCell;
  private original?: ParsedCell;
  private readonly solved = new Map<string, Values | undefined>();

  constructor(
    private readonly cell: Cell,
    readonly role: Test,
    private readonly session: Session,
    private readonly key?: RandomKey,
  ) {
    const parsed = parseCell({ name: `the test ${role.name}`, text: runnableSource(cell) }, COMMANDS);
    // Where the lesson's preparation wrote the cases, they are plain values, which need no state to be read.
    const inputs = key && casesOf(session, parsed.settings.cases ?? [], "", 0).map(({ values }) => values);
    this.parsed = withInputs(parsed, inputs);
  }

  /** Leaves the session as it was. */
  async run(): Promise<TestResult> {
    const failure = await this.attempt(this.parsed);
    const mistake = failure && this.role.feedback === "full" ? await this.explain(failure) : undefined;
    return this.result(failure && symptomOf(failure), mistake);
  }

  result(symptom: string | undefined, mistake?: Mistake): TestResult {
    const { name, exercise, points, hidden, feedback } = this.role;
    return { name, exercise, points, hidden, feedback, passed: symptom === undefined, mistake, symptom };
  }

  private attempt(cell: ParsedCell, findsCulprit = false): Promise<CellFailure | undefined> {
    return executeCell(new CellContext(this.session, { source: "", id: this.cell.id, findsCulprit }), cell);
  }

  /** The verdict is in. This only finds the smallest input that shows it, and the instruction to blame. */
  private async explain(failure: CellFailure): Promise<Mistake> {
    if (failure.name === "LimitReached" || failure.name === "NotAnswered") return mistakeOf(failure);
    const { caseIndex } = failure;
    const failed = caseIndex === undefined ? undefined : this.parsed.settings.inputs?.[caseIndex];
    const values = (await this.smallerThan(failure)) ?? failed;
    if (failure.name !== "ExpectationFailed" && values === failed) return mistakeOf(failure);
    const watched = await this.attempt(values ? withInputs(this.parsed, [values]) : this.parsed, true);
    return mistakeOf(watched ?? failure);
  }

  /** A case with what the solution gives for it, or nothing if the solution fails. Like mistakes shrink to like cases. */
  private async withSolution(key: RandomKey, values: Values): Promise<Values | undefined> {
    const text = caseText(values);
    if (this.solved.has(text)) return this.solved.get(text);
    this.original ??= parseCell({ name: "test", text: key.source }, COMMANDS);
    this.session.restore(key.before);
    const { failure, notes } = await trialOf(this.session, withInputs(this.original, [values]), this.cell.id);
    const all = failure ? undefined : withExpected(values, notes, key.expectedNames);
    if (this.solved.size < MOST_SOLVED_KEPT) this.solved.set(text, all);
    return all;
  }

  private async smallerThan({ name, caseIndex = -1 }: CellFailure): Promise<Values | undefined> {
    const { session, key } = this;
    const failing = key?.cases[caseIndex];
    if (!key || !failing?.source.isRandom) return undefined;
    const testLimit = Math.min(MOST_INSTRUCTIONS_TO_SHRINK, this.parsed.settings.testLimit ?? 1);
    const brief = { ...this.parsed, settings: { ...this.parsed.settings, testLimit } };
    const students = session.save();
    let smallest: Values | undefined;
    let tries = 0;
    session.restore(key.drawnAt);
    await shrink(session, failing, async ({ values }) => {
      if (++tries > MOST_SHRINKING_TRIES) return undefined;
      const all = await this.withSolution(key, values);
      session.restore(students);
      const stillFails = all !== undefined && (await this.attempt(withInputs(brief, [all])))?.name === name;
      session.restore(key.drawnAt);
      if (stillFails) smallest = all;
      return stillFails;
    });
    session.restore(students);
    return smallest;
  }
}
