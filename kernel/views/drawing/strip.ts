import type { View } from "../view.ts";
import { type Content, element, joined, phrase, quiet, strong } from "./markup.ts";
import { LINE, MONOSPACE, TONES, type Tone } from "./theme.ts";

export interface StripCell {
  readonly label?: string;
  readonly address: string;
  readonly value: View;
  readonly tone?: Tone;
  /** Says in a word what the tone shows. */
  readonly note?: string;
  readonly pointer?: View;
  readonly followsGap?: boolean;
}

const CELL = "padding:0 6px;text-align:center;vertical-align:top;white-space:pre";
const SMALL = `${CELL};font-size:.85em`;

/** Cells of memory in a row, with their addresses above and what points at them below. */
export function strip(cells: readonly StripCell[]): View {
  const columns = cells.flatMap((cell) => (cell.followsGap ? [undefined, cell] : [cell]));
  const row = (draw: (cell: StripCell) => View, gap = ""): View[] =>
    columns.map((cell) => (cell ? draw(cell) : element("td", CELL, gap)));
  const small = (content: Content): View => element("td", SMALL, content);
  const rows = [
    row(({ label }) => small(quiet(label))),
    row(({ address }) => small(quiet(address))),
    row(valueCell, "…"),
    row(({ note, pointer }) => small(pointer ? phrase`↑ ${strong(pointer)}` : note)),
    row(({ note, pointer }) => small(pointer && note)),
  ].filter((views) => views.some(({ text }) => text !== ""));
  const widths = columns.map((_, at) => Math.max(...rows.map((views) => views[at].text.length)));
  const body = joined(rows.map((views) => element("tr", "background:transparent", joined(views))));
  const style = `border-collapse:collapse;margin:0 0 8px;font-size:1em;${MONOSPACE}`;
  const lineOf = (views: readonly View[]): string => views.map(({ text }, at) => text.padEnd(widths[at])).join("  ");
  return {
    html: element("table", style, body).html,
    text: rows.map((views) => lineOf(views).trimEnd()).join("\n"),
  };
}

function valueCell({ value, tone }: StripCell): View {
  const look = tone
    ? `border:2px solid ${TONES[tone].edge};background:${TONES[tone].fill}`
    : `border:1px solid ${LINE}`;
  return element("td", `${CELL};padding:3px 6px;vertical-align:middle;${look}`, value);
}
