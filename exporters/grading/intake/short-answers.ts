import { UNANSWERED } from "../../../kernel/notebook/checking/short-answers.ts";
import type { Answer } from "./finding.ts";
import { quoted, warning } from "./remarks.ts";
import type { Slot } from "./template.ts";

const ANSWER_LINE = /^[ \t]*%answer[ \t]+([\w-]+)[ \t]*:([^=\n]*)=(.*)/gim;

export function hasAnswerLines(text: string): boolean {
  return /%answer/i.test(text);
}

/** Gathers a question's `%answer` lines from texts in order. Of two for one thing the later counts, as in a notebook. */
export function shortAnswer({ name }: Slot, texts: readonly string[]): Answer | undefined {
  const given = new Map<string, { line: string; value: string }>();
  const changed = new Set<string>();
  for (const text of texts) {
    for (const [line, question, what, typed] of text.matchAll(ANSWER_LINE)) {
      if (question.toLowerCase() !== name.toLowerCase()) continue;
      const key = what.replace(/\s/g, "").toLowerCase();
      const bare = (typed.includes('"') ? typed : typed.replace(/(?:;|\s@|\s\/\/).*/, "")).trim();
      const value = bare === UNANSWERED ? "" : bare;
      const earlier = given.get(key)?.value;
      if (earlier && value && earlier !== value) changed.add(what.trim());
      if (value || !earlier) given.set(key, { line: line.trim(), value });
    }
  }
  if (given.size === 0) return undefined;
  const remarks = [...changed]
    .slice(0, 3)
    .map((what) =>
      warning(`You gave different answers for ${quoted(what)} in ${quoted(name)}. The last one was graded.`),
    );
  return {
    text: Array.from(given.values(), ({ line }) => line).join("\n"),
    essence: [...given].flatMap(([key, { value }]) => (value ? `${key}=${value}` : [])).join("\n"),
    remarks,
  };
}
