import { viewOf } from "../../kernel/views/drawing/markup.ts";
import { formatDiagnostics } from "../../machines/assembler/report.ts";
import { shortened } from "../feedback/document.ts";
import { earnedBy, worthOf } from "../feedback/standing.ts";
import type { Examination, ExerciseResult, Mistake, TestResult } from "../grading/results.ts";

const LONGEST_OUTPUT = 20_000;

/** The names are Gradescope's. */
interface TestEntry {
  readonly name: string;
  readonly score?: number;
  readonly max_score?: number;
  readonly status?: "passed" | "failed";
  readonly output?: string;
  readonly visibility: "visible" | "after_published" | "hidden";
}

export interface Results {
  readonly score: number;
  readonly output: string;
  readonly output_format: "text";
  readonly test_output_format: "text";
  readonly test_name_format: "text";
  readonly stdout_visibility: "hidden";
  readonly tests: readonly TestEntry[];
}

/** `remarks` are shown at once, so they must say nothing of hidden tests. */
export function resultsOf(remarks: readonly string[], examination?: Examination): Results {
  const { exercises = [], tests = [], score = 0 } = examination ?? {};
  const nameless = tests.filter(({ feedback }) => feedback === "none");
  return {
    score,
    output: paragraphs([...remarks, ...exercises.flatMap(aboutExercise)]),
    output_format: "text",
    test_output_format: "text",
    test_name_format: "text",
    stdout_visibility: "hidden",
    tests: [...tests.map((test) => testEntry(test, exercises)), ...(nameless.length > 0 ? [sumEntry(nameless)] : [])],
  };
}

function aboutExercise({ name, mistake, notes }: ExerciseResult): string[] {
  return [...notes, ...(mistake ? [mistakeText(mistake)] : [])].map((text) => `Exercise ${name}: ${text}`);
}

function testEntry(test: TestResult, exercises: readonly ExerciseResult[]): TestEntry {
  const { name, passed, points, hidden, feedback, symptom } = test;
  const status = passed ? "passed" : "failed";
  // Only staff see these. Gradescope wants no points on them, so their sum has an entry of its own.
  if (feedback === "none") return { name, status, output: paragraphs([symptom]), visibility: "hidden" };
  const mistake =
    exercises.find((exercise) => exercise.name === test.exercise)?.mistake ??
    (feedback === "full" ? test.mistake : undefined);
  const output = passed ? "" : paragraphs([mistake ? mistakeText(mistake) : "This test does not show its details."]);
  return {
    name,
    score: passed ? points : 0,
    max_score: points,
    status,
    output,
    visibility: hidden ? "after_published" : "visible",
  };
}

function sumEntry(tests: readonly TestResult[]): TestEntry {
  return {
    name: "Other tests",
    score: earnedBy(tests),
    max_score: worthOf(tests),
    output: "Only the points of these tests are shown.",
    visibility: tests.some(({ hidden }) => hidden) ? "after_published" : "visible",
  };
}

function mistakeText({ message, fix, input, comparison, lines, view }: Mistake): string {
  const isSaidByALine = lines.some((line) => line.message === message);
  const facts = Object.entries({ Input: input, Expected: comparison?.expected, Got: comparison?.got });
  return paragraphs([
    isSaidByALine ? undefined : message,
    facts.flatMap(([term, value]) => (value ? `${`${term}:`.padEnd(10)}${value}` : [])).join("\n"),
    comparison?.remark,
    lines.length > 0 ? formatDiagnostics(lines, { colour: false }).trimEnd() : undefined,
    isSaidByALine ? undefined : fix,
    view?.text,
  ]);
}

function paragraphs(texts: readonly (string | undefined)[]): string {
  return viewOf(shortened(texts.filter(Boolean).join("\n\n"), LONGEST_OUTPUT)).text;
}
