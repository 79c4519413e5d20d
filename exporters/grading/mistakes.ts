import type { CellFailure } from "../../kernel/notebook/outputs.ts";
import type { Diagnostic, Span } from "../../machines/assembler/program.ts";
import type { Mistake } from "./results.ts";

const ANSWER_PREFIX = "your answer to ";
const MOST_LINES = 10;

export const MISSING: Mistake = { kind: "Missing", message: "No answer to this exercise was found.", lines: [] };

/** The name of an answer's source, by which its lines are known to be the student's own. */
export function answerName(exercise: string): string {
  return ANSWER_PREFIX + exercise;
}

const isOwn = (span: Span | undefined): span is Span => span?.file.startsWith(ANSWER_PREFIX) ?? false;

/** A failure, without any line but the student's own. */
export function mistakeOf({ name: kind, problems, input }: CellFailure): Mistake {
  const errors = problems.filter(({ severity = "error" }) => severity === "error");
  const [{ message, fix, comparison, culprit }] = errors;
  const lines = errors.slice(0, MOST_LINES).flatMap(({ span, message, fix, related = [] }): Diagnostic[] => {
    const places = related.filter((place) => isOwn(place.span));
    if (isOwn(span)) return [{ severity: "error", span, message, fix, related: places }];
    return places.map((place) => ({ severity: "note", span: place.span, message: sentence(place.message) }));
  });
  const view = isOwn(culprit?.span) ? culprit.view : undefined;
  // The message and the fix of a failed `%expect` quote the test.
  if (kind !== "ExpectationFailed" || !comparison) return { kind, message, fix, input, comparison, lines, view };
  return { kind, message: `\`${comparison.what}\` is not what it should be.`, input, comparison, lines, view };
}

export function symptomOf({ message, input, problems }: Pick<CellFailure, "message" | "input" | "problems">): string {
  const { comparison } = problems[0] ?? {};
  // Addresses differ with the length of an answer, and would tell like mistakes apart.
  const outcome = comparison ? `\`${comparison.what}\` = ${comparison.got}` : message.replace(/0x[\da-f]{8}/g, "…");
  return input ? `\`${input}\`: ${outcome}` : outcome;
}

function sentence(words: string): string {
  return `${words[0].toUpperCase()}${words.slice(1)}.`;
}
