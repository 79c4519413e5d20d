import { SOLUTION } from "../../kernel/commands/expect.ts";
import type { Cell as ParsedCell } from "../../kernel/notebook/cell.ts";
import { literalOf, type Value } from "../../kernel/notebook/expressions/values.ts";
import type { Span } from "../../machines/assembler/program.ts";
import type { Note, Trial } from "./trial.ts";

/** Wider columns than this are not worth lining up. */
const WIDEST_COLUMN = 24;

export interface FixedTest {
  readonly source: string;
  readonly expectedNames: ReadonlyMap<number, string>;
}

function solutionSpans({ prelude, parts }: ParsedCell): Span[] {
  return [...prelude, ...parts].flatMap((part) => (part.kind === "command" ? (part.action.solutions ?? []) : []));
}

/** Whether the cell must be run before students can have it. */
export function needsSolution(cell: ParsedCell): boolean {
  return solutionSpans(cell).length > 0 || (cell.settings.cases ?? []).some(({ isRandom }) => isRandom);
}

/** A test with what its trial found written in. `text` is what `cell` was parsed from. */
export function fixedTest(text: string, cell: ParsedCell, trial: Trial): FixedTest {
  const lines: (string | undefined)[] = text.split("\n");
  const notes = (trial.cases[0]?.notes ?? trial.notes).filter(({ name }) => name === SOLUTION);
  let stem = "expected";
  while (new RegExp(`\\b${stem}\\d*\\b`).test(text)) stem += "_";
  const expectedNames = new Map(
    notes.map(({ line }, index) => [line, notes.length > 1 ? `${stem}${index + 1}` : stem]),
  );
  for (const { line, from, to } of solutionSpans(cell).toReversed()) {
    const note = notes.find((each) => each.line === line);
    const value = note && (trial.cases.length > 0 ? expectedNames.get(line) : literalOf(note.value));
    if (value) lines[line - 1] = `${lines[line - 1]?.slice(0, from)}${value}${lines[line - 1]?.slice(to)}`;
  }
  const sources = cell.settings.cases ?? [];
  for (const { line } of sources) lines[line - 1] = undefined;
  const rows = trial.cases.map(({ drawn, notes }) => withExpected(drawn.values, notes, expectedNames));
  if (sources.length > 0) lines[sources[0].line - 1] = caseLines(rows);
  return { source: lines.filter((line) => line !== undefined).join("\n"), expectedNames };
}

export function withExpected(
  values: ReadonlyMap<string, Value>,
  notes: readonly Note[],
  expectedNames: ReadonlyMap<number, string>,
): ReadonlyMap<string, Value> {
  const all = new Map(values);
  for (const { line, value } of notes) {
    const name = expectedNames.get(line);
    if (name) all.set(name, value);
  }
  return all;
}

function caseLines(cases: readonly ReadonlyMap<string, Value>[]): string {
  const rows = cases.map((values) => [...values].map(([name, value]) => `${name}=${literalOf(value)}`));
  const widths: number[] = [];
  for (const [column, { length }] of rows.flatMap((row) => [...row.entries()])) {
    widths[column] = Math.max(widths[column] ?? 0, length > WIDEST_COLUMN ? 0 : length);
  }
  return rows.map((row) => `%case ${row.map((entry, at) => entry.padEnd(widths[at])).join("  ")}`.trimEnd()).join("\n");
}
