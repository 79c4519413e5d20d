import type { Diagnostic, Span } from "../../machines/assembler/program.ts";
import { counted, hex } from "../../machines/numbers.ts";
import {
  callout,
  code,
  element,
  frame,
  joined,
  lines,
  paragraph,
  phrase,
  prose,
  quiet,
  strong,
  tinted,
} from "./drawing/markup.ts";
import { type Column, table } from "./drawing/table.ts";
import { TONES } from "./drawing/theme.ts";
import { describeValue } from "./format.ts";
import type { View } from "./view.ts";

export interface BufferChange {
  readonly name: string;
  readonly address: number;
  readonly before: string;
  readonly after: string;
}

const SEVERITIES = {
  note: { word: "Note", tone: "read" },
  warning: { word: "Warning", tone: "warning" },
  error: { word: "Error", tone: "warning" },
} as const;

const BUFFER_COLUMNS: readonly Column[] = [{}, { quiet: true }, { kind: "words", quiet: true }, { kind: "words" }];

/** `text` has code in backticks. */
export function messageView(severity: "note" | "warning", text: string): View {
  const { word, tone } = SEVERITIES[severity];
  return frame(callout(tone, phrase`${strong(`${word}:`)} ${prose(text)}`));
}

/** `text` has code in backticks. */
export function sentenceView(text: string): View {
  return frame(paragraph(prose(text)));
}

export function diagnosticsView(diagnostics: readonly Diagnostic[]): View {
  return frame(...diagnostics.map(diagnosticView));
}

/** A check that held. */
export function checkView(
  expression: string,
  sides: readonly { readonly text: string; readonly value: string }[] = [],
): View {
  // Where the expression already spells a value out, saying it again adds nothing.
  const news = sides.filter(({ value }) => !expression.endsWith(`== ${value}`));
  const values = news.map(({ text, value }) => phrase`${code(text)} is ${code(value)}`);
  const aside = values.length > 0 ? quiet(phrase` — ${joined(values, ", ")}`) : undefined;
  return frame(phrase`${element("b", `color:${TONES.good.edge}`, "✓")} ${code(expression)}${aside}`);
}

export function callView(
  call: string,
  result: { readonly register: string; readonly value: number },
  instructions: number,
  buffers: readonly BufferChange[],
): View {
  const value = code(phrase`${result.register} = ${tinted("written", strong(describeValue(result.value)))}`);
  const rows = buffers.flatMap(({ name, address, before, after }) => {
    const first = [strong(name), `at ${hex(address)}`];
    if (before === after) return [{ cells: [...first, "unchanged", code(before)] }];
    return [{ cells: [...first, "before", code(before)] }, { cells: ["", "", "after", strong(code(after))] }];
  });
  return frame(
    lines(
      paragraph(phrase`${code(call)} returned ${value} ${quiet(`after ${counted(instructions, "instruction")}`)}`),
      rows.length > 0 ? table(BUFFER_COLUMNS, rows) : undefined,
    ),
  );
}

export function valueView(name: string, value: number | string): View {
  const shown = strong(typeof value === "number" ? describeValue(value) : value);
  return frame(element("div", "white-space:pre-wrap", code(phrase`${name} = ${shown}`)));
}

function diagnosticView({ severity, message, span, fix, related = [] }: Diagnostic): View {
  const { word, tone } = SEVERITIES[severity];
  const line = (content: View): View => element("div", "", content);
  return callout(
    tone,
    lines(
      line(phrase`${strong(`${word}:`)} ${prose(message)}`),
      excerpt(span),
      ...related.flatMap((other) => [line(prose(other.message)), excerpt(other.span)]),
      fix === undefined ? undefined : line(phrase`${strong("Fix:")} ${prose(fix)}`),
    ),
  );
}

function excerpt({ file, line, lineText, from, to }: Span): View {
  const place = `${file}, line ${line}: `;
  const [before, marked, after] = [lineText.slice(0, from).trimStart(), lineText.slice(from, to), lineText.slice(to)];
  const source = phrase`${before}${element("u", "font-weight:bold", marked)}${after}`;
  const { html, text } = element("div", "white-space:pre-wrap;margin:2px 0", phrase`${quiet(place)}${code(source)}`);
  const indent = phrase`${place}${before}`.text.replace(/[^\t]/g, " ");
  return { html, text: `  ${text}\n  ${indent}${"^".repeat(Math.max(marked.length, 1))}` };
}
