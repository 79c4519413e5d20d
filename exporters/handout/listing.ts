import { type HighlightState, highlightLine } from "../../kernel/highlighting/tokenizer.ts";
import { escapeHtml } from "./escape.ts";

/** Each line as HTML, and the state after the last. */
export function highlighted(source: string, start: HighlightState): { lines: string[]; state: HighlightState } {
  let state = start;
  const lines = source.split("\n").map((line) => {
    const read = highlightLine(line, state);
    state = read.state;
    return read.tokens
      .map(({ text, kind }) => (kind ? `<span class="${kind}">${escapeHtml(text)}</span>` : escapeHtml(text)))
      .join("");
  });
  return { lines, state: { family: state.family } };
}

/** A line is a block of its own, so that where it wraps can be marked. */
export function listingLine(
  html: string,
  { number, isSolution }: { number?: number; isSolution?: boolean } = {},
): string {
  const numbered = number === undefined ? "" : ` data-number="${number}"`;
  return `<div class="line${isSolution ? " solved" : ""}"${numbered}><code>${html}</code></div>`;
}

export function listing(lines: readonly string[]): string {
  return `<div class="listing">${lines.join("")}</div>`;
}

export function plainLines(text: string): string[] {
  return text.split("\n").map((line) => listingLine(escapeHtml(line)));
}
