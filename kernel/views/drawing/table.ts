import type { View } from "../view.ts";
import { type Content, element, html, joined, viewOf } from "./markup.ts";
import { FAINT_LINE, LINE, MONOSPACE, QUIET, TONES, type Tone } from "./theme.ts";

export interface Column {
  readonly title?: string;
  /** "code" and "number" are in fixed width, and a number stands to the right. Only "words" wrap; a "note" is a few quiet ones. */
  readonly kind?: "code" | "number" | "words" | "note";
  readonly quiet?: boolean;
  /** Draws its cells as a column of memory. */
  readonly boxed?: boolean;
}

export interface Row {
  readonly cells: readonly Content[];
  /** Fills the boxed cell if there is one, and otherwise the row. */
  readonly tone?: Tone;
  /** Starts a new group of rows. */
  readonly ruled?: boolean;
}

/** A column with nothing in it is left out, and so is a head with no titles. */
export function table(allColumns: readonly Column[], rows: readonly Row[]): View {
  const allCells = rows.map(({ cells }) => allColumns.map((_, index) => viewOf(cells[index])));
  const used = allColumns.map((_, index) => allCells.some((row) => row[index].text !== ""));
  const columns = allColumns.filter((_, index) => used[index]);
  const cells = allCells.map((row) => row.filter((_, index) => used[index]));
  const titles = columns.some(({ title }) => title) ? columns.map(({ title }) => viewOf(title)) : undefined;
  const head = titles && element("tr", "background:transparent", joined(titles.map((t, i) => headCell(columns[i], t))));
  const body = joined(rows.map((row, index) => drawRow(columns, row, cells[index])));
  const style = `border-collapse:collapse;margin:2px 0 6px;font-size:1em;${MONOSPACE}`;
  return {
    html: html`<table style="${style}">${head}${body}</table>`,
    text: alignedText(columns, titles ? [titles, ...cells] : cells),
  };
}

/** Beside each other where the page is wide enough. In plain text, one follows another. */
export function sideBySide(views: readonly View[]): View {
  const panels = views.map((view) => element("div", "display:inline-block;vertical-align:top;margin-right:2em", view));
  return { html: element("div", "", joined(panels)).html, text: views.map(({ text }) => text).join("\n") };
}

const WORDS = "font-family:system-ui,sans-serif";

function cellStyle({ kind }: Column): string {
  const align = `padding:2px 7px;text-align:${kind === "number" ? "right" : "left"}`;
  if (kind === "note") return `${align};${WORDS};${QUIET};white-space:pre`;
  return `${align};${kind === "words" ? WORDS : "white-space:pre"}`;
}

function headCell(column: Column, title: View): View {
  const rule = `border-bottom:1px solid ${column.boxed ? LINE : FAINT_LINE}`;
  const style = `${cellStyle(column)};font:.9em system-ui,sans-serif;${QUIET};${rule}`;
  return element("th", style, title);
}

function drawRow(columns: readonly Column[], { tone, ruled }: Row, cells: readonly View[]): View {
  const fill = `background:${tone ? TONES[tone].fill : "transparent"}`;
  const drawn = columns.map((column, index) => {
    const look = column.boxed ? `;border:1px solid ${LINE};${fill}` : column.quiet ? `;${QUIET}` : "";
    return element(
      "td",
      cells[index].text === "" && !column.boxed ? "padding:0" : cellStyle(column) + look,
      cells[index],
    );
  });
  const background = columns.some(({ boxed }) => boxed) ? "background:transparent" : fill;
  return element("tr", ruled ? `${background};border-top:1px solid ${FAINT_LINE}` : background, joined(drawn));
}

function alignedText(columns: readonly Column[], rows: readonly (readonly View[])[]): string {
  const widths = columns.map((_, index) => rows.reduce((widest, row) => Math.max(widest, row[index].text.length), 0));
  const padded = ({ text }: View, index: number): string =>
    columns[index].kind === "number" ? text.padStart(widths[index]) : text.padEnd(widths[index]);
  return rows.map((row) => row.map(padded).join("  ").trimEnd()).join("\n");
}
