import { stripVTControlCharacters } from "node:util";
import type { Output, Problem } from "../../kernel/notebook/outputs.ts";
import { prose } from "../../kernel/views/drawing/markup.ts";
import type { Span } from "../../machines/assembler/program.ts";
import { escapeHtml } from "./escape.ts";
import { listing, listingLine, plainLines } from "./listing.ts";
import type { ShownCell } from "./shown-cells.ts";

const SCRIPT = /<script\b[\s\S]*?<\/script\s*>/gi;

/** The HTML of each thing that a cell shows. */
export function outputsOf({ outputs = [], failure, awaitsAnswer }: ShownCell): string[] {
  return [
    ...withStreamsJoined(outputs).map(outputHtml),
    ...(failure?.problems ?? []).map(problemHtml),
    ...(awaitsAnswer ? ['<p class="awaiting">What this shows depends on your answers above.</p>'] : []),
  ].map((html) => `<div class="output">${html}</div>`);
}

function withStreamsJoined(outputs: readonly Output[]): Output[] {
  const joined: Output[] = [];
  for (const output of outputs) {
    const last = joined.at(-1);
    if (output.kind !== "stream" || last?.kind !== "stream") joined.push(output);
    else joined[joined.length - 1] = { kind: "stream", text: last.text + output.text };
  }
  return joined;
}

function outputHtml(output: Output): string {
  if (output.kind === "stream") {
    const text = stripVTControlCharacters(output.text).replace(/\r?\n$/, "");
    return `<div class="printed">${listing(plainLines(text))}</div>`;
  }
  const { html } = output.view;
  const still = html.replace(SCRIPT, "");
  if (still === html) return `<div class="view fit">${html}</div>`;
  // Paper gets a copy that no script has touched. A slider's table is worth its room only if it has every step.
  const printed = still
    .replaceAll('<details class="corebook-slider" data-whole', "$& open")
    .replace(/<details class="corebook-slider">.*?<\/details>/gs, "");
  return `<div class="view fit on-screen">${html}</div><div class="view fit on-paper">${printed}</div>`;
}

/** What a notebook's report says, set as text so that it wraps to the page. */
function problemHtml({ severity = "error", message, span, related = [], fix, details = [] }: Problem): string {
  const sentence = (text: string, label = ""): string => `<p>${label && `<b>${label}:</b> `}${prose(text).html}</p>`;
  const parts = [
    sentence(message, severity),
    span ? excerpt(span) : "",
    ...related.map((place) => sentence(place.message) + excerpt(place.span)),
    fix ? sentence(fix, "help") : "",
    ...details.map((detail) => sentence(detail)),
  ];
  return `<div class="failure">${parts.join("")}</div>`;
}

function excerpt({ file, line, lineText, from, to }: Span): string {
  const [before, marked, after] = [lineText.slice(0, from).trimStart(), lineText.slice(from, to), lineText.slice(to)];
  const code = `${escapeHtml(before)}<u>${escapeHtml(marked)}</u>${escapeHtml(after)}`;
  return `<div class="excerpt"><span>${escapeHtml(file)}, line ${line}</span>${listing([listingLine(code)])}</div>`;
}
