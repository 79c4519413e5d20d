import type { Diagnostic, Span } from "./program.ts";

const TAB_WIDTH = 4;
/** A longer line is cut down to the part round the span. */
const LONGEST_SHOWN = 160;
const COLOURS = { error: "1;31", warning: "1;33", note: "1;36", frame: "1;34", bold: "1" } as const;

type Paint = (colour: keyof typeof COLOURS, text: string) => string;

const ZERO_WIDTH = /[\p{Mn}\p{Me}\p{Cf}]/u;
const DOUBLE_WIDTH =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff01-\uff60\uffe0-\uffe6\u{20000}-\u{3fffd}]|\p{Emoji_Presentation}/u;

/** Source text must not be able to steer the terminal, or to reorder what is shown. */
const harmless = (text: string): string => text.replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, "\ufffd");

/** Text as it is shown from a column on, and the column after it. */
function layOut(text: string, column: number): [shown: string, end: number] {
  let shown = "";
  let end = column;
  for (const raw of text) {
    const character = raw === "\t" ? " ".repeat(TAB_WIDTH - (end % TAB_WIDTH)) : harmless(raw);
    shown += character;
    if (raw === "\t") end += character.length;
    else if (!ZERO_WIDTH.test(character)) end += DOUBLE_WIDTH.test(character) ? 2 : 1;
  }
  return [shown, end];
}

function excerpt(span: Span, gutter: number, underline: (width: number) => string, paint: Paint): string[] {
  const { lineText, from } = span;
  const start = lineText.length > LONGEST_SHOWN ? Math.max(0, from - LONGEST_SHOWN / 2) : 0;
  const end = start + LONGEST_SHOWN;
  const to = Math.min(span.to, end);
  const [before, left] = layOut((start > 0 ? "..." : "") + lineText.slice(start, from), 0);
  const [marked, right] = layOut(lineText.slice(from, to), left);
  const [after] = layOut(lineText.slice(to, end) + (lineText.length > end ? "..." : ""), right);
  const margin = " ".repeat(gutter);
  const column = [...lineText.slice(0, from)].length + 1;
  return [
    `${margin}${paint("frame", "-->")} ${harmless(span.file)}:${span.line}:${column}`,
    `${margin} ${paint("frame", "|")}`,
    `${paint("frame", `${String(span.line).padStart(gutter)} |`)} ${before}${marked}${after}`.trimEnd(),
    `${margin} ${paint("frame", "|")} ${" ".repeat(left)}${underline(Math.max(1, right - left))}`,
  ];
}

/** Breaks a paragraph between words, keeping code in backticks whole. Later lines start under the first one's text. */
export function wrapped(text: string, indent: number, width = Infinity): string {
  const lines = [""];
  for (const [word] of text.matchAll(/(?:`[^`]{0,80}`|\S)+\s*/g)) {
    const line = lines[lines.length - 1];
    if (line !== "" && indent + line.length + word.trimEnd().length > width) lines.push(word);
    else lines[lines.length - 1] += word;
  }
  return lines.map((line) => line.trimEnd()).join(`\n${" ".repeat(indent)}`);
}

function formatDiagnostic(diagnostic: Diagnostic, paint: Paint, width?: number): string {
  const { severity, message, span, fix, related = [] } = diagnostic;
  const gutter = Math.max(...[span, ...related.map((place) => place.span)].map(({ line }) => String(line).length));
  const reason = `: ${wrapped(harmless(message), severity.length + 2, width)}`.split("\n");
  const lines = [
    paint(severity, severity) + reason.map((line) => paint("bold", line)).join("\n"),
    ...excerpt(span, gutter, (length) => paint(severity, "^".repeat(length)), paint),
    ...related.flatMap((place) =>
      excerpt(
        place.span,
        gutter,
        (length) => paint("frame", `${"-".repeat(length)} ${harmless(place.message)}`),
        paint,
      ),
    ),
  ];
  if (fix) {
    const help = wrapped(harmless(fix), gutter + " = help: ".length, width);
    lines.push(`${" ".repeat(gutter)} ${paint("frame", "=")} ${paint("bold", "help")}: ${help}`);
  }
  return lines.join("\n");
}

export interface ReportStyle {
  /** "bold" is for a background on which colours may not show, such as that of Jupyter's errors. */
  readonly colour: boolean | "bold";
  /** The column at which reasons and fixes are wrapped. */
  readonly width?: number;
}

/** Each diagnostic with its line, an underline and the fix, and a blank line between two. There is no final newline. */
export function formatDiagnostics(diagnostics: readonly Diagnostic[], { colour, width }: ReportStyle): string {
  const paint: Paint = (role, text) => {
    if (!colour || (colour === "bold" && role === "frame")) return text;
    return `\x1b[${COLOURS[colour === "bold" ? "bold" : role]}m${text}\x1b[0m`;
  };
  return diagnostics.map((diagnostic) => formatDiagnostic(diagnostic, paint, width)).join("\n\n");
}
