import type { View } from "../view.ts";
import { CHARACTER, canvas, em, MAIN_LINE, placed, SMALL, SMALL_LINE } from "./geometry.ts";
import { type Content, element, joined, quiet, viewOf } from "./markup.ts";
import { FAINT_LINE, LINE, MONOSPACE, QUIET, TONES, type Tone } from "./theme.ts";
import { bandHeight, drawBand, type Wire } from "./wires.ts";

/** Columns of the sheet. There is one for each bit of a word, and a carry may lie beyond either end. */
export interface Run {
  readonly lowest: number;
  readonly bits: number;
}

export interface Cell extends Run {
  /** Without one the cell is bare words. "unused" is a dashed outline. */
  readonly tone?: Tone | "unused";
  readonly main?: Content;
  /** In place of `main`: a digit for each column. */
  readonly digits?: string;
  /** A smaller line under it, left out of the picture where it has no room. */
  readonly detail?: Content;
}

export interface Link {
  readonly from: Run;
  readonly to: Run;
  /** Beside the wire. */
  readonly label?: Content;
}

type Band =
  | { readonly kind: "cells"; readonly label: Content; readonly cells: readonly Cell[]; readonly aside: Content[] }
  | { readonly kind: "ruler"; readonly marks: readonly (Run & { readonly mark?: string })[] }
  | { readonly kind: "links"; readonly links: readonly Link[]; readonly direction: "down" | "up" };

const BIT = 17;
const TEXT_BIT = 2;
const MARGIN = 10;
const PADDING = 4;
/** Wires that cross leave and arrive this far off centre, so that none lies on another. */
const STAGGER = 12;
const SMALL_TEXT = `font-size:${SMALL}em;line-height:${em(SMALL_LINE, SMALL)}`;

/** Words one under another with their bits lined up, as a sum is set out on paper, and wires between them. */
export class WordSheet {
  private readonly bands: Band[] = [];

  /** `aside` is a line or two at the right. */
  row(label: Content, cells: readonly Cell[], ...aside: Content[]): this {
    const shown = cells.filter(({ bits }) => bits > 0).sort((a, b) => b.lowest - a.lowest);
    this.bands.push({ kind: "cells", label, cells: shown, aside: aside.filter((line) => line !== undefined) });
    return this;
  }

  /** Numbers the bits at the ends of each run, unless it has a mark of its own. */
  ruler(runs: readonly (Run & { readonly mark?: string })[]): this {
    this.bands.push({ kind: "ruler", marks: runs.filter(({ bits }) => bits > 0) });
    return this;
  }

  links(links: readonly Link[], direction: "down" | "up" = "down"): this {
    this.bands.push({ kind: "links", links: links.filter(({ from }) => from.bits > 0), direction });
    return this;
  }

  gap(): this {
    return this.ruler([]);
  }

  draw(): View {
    const rows = this.bands.filter((band) => band.kind === "cells");
    const cells = rows.flatMap((row) => row.cells);
    const highest = Math.max(32, ...cells.map(({ lowest, bits }) => lowest + bits));
    const lowest = Math.min(0, ...cells.map((cell) => cell.lowest));
    const label = Math.max(...rows.map((row) => lengthOf(row.label)));
    const aside = Math.max(0, ...rows.flatMap((row) => row.aside.map(lengthOf)));
    const page = new Scale(highest, lowest, Math.ceil(label * CHARACTER) + MARGIN, BIT);
    const paper = new Scale(highest, lowest, label + 1, TEXT_BIT);
    let top = 0;
    const parts = this.bands.map((band) => {
      const height = heightOf(band, page);
      top += height;
      return drawSheetBand(band, page, top - height, height);
    });
    const text = this.bands.flatMap((band) => textOf(band, paper)).join("\n");
    return { html: canvas(page.end + MARGIN + aside * CHARACTER, top, joined(parts)).html, text };
  }
}

/** Where the columns lie, in pixels or in characters. */
class Scale {
  readonly end: number;

  constructor(
    private readonly highest: number,
    lowest: number,
    readonly start: number,
    private readonly unit: number,
  ) {
    this.end = start + (highest - lowest) * unit;
  }

  left({ lowest, bits }: Run): number {
    return this.start + (this.highest - lowest - bits) * this.unit;
  }

  centre(run: Run): number {
    return Math.floor(this.left(run) + (run.bits * this.unit) / 2);
  }
}

function lengthOf(content: Content): number {
  return viewOf(content).text.length;
}

function wiresOf(links: readonly Link[], page: Scale): Wire[] {
  const wires = links.map(({ from, to }) => ({ from: page.centre(from), to: page.centre(to) }));
  const collides = wires.some(
    (a) => a.from !== a.to && wires.some((b) => Math.abs(b.to - a.from) < 4 && b.from !== b.to),
  );
  const offset = ({ bits }: Run): number => (collides ? Math.min(STAGGER, bits * 4) : 0);
  return wires.map((wire, at) =>
    wire.from === wire.to ? wire : { from: wire.from - offset(links[at].from), to: wire.to + offset(links[at].to) },
  );
}

function heightOf(band: Band, page: Scale): number {
  if (band.kind === "ruler") return SMALL_LINE + 2;
  if (band.kind === "links") return bandHeight(wiresOf(band.links, page));
  const hasDetail = band.cells.some(hasRoomForDetail) || band.aside.length > 1;
  return MAIN_LINE + (hasDetail ? SMALL_LINE : 0) + (band.cells.some(({ tone }) => tone) ? 2 * PADDING : 2);
}

function hasRoomForDetail({ detail, bits }: Cell): boolean {
  return detail !== undefined && lengthOf(detail) * CHARACTER * SMALL <= bits * BIT - 3;
}

function drawSheetBand(band: Band, page: Scale, top: number, height: number): View {
  const at = (left: number, width: number, style: string, content: Content): View =>
    element("div", `${placed({ left, top, width, height: height - 1 })};${style}`, content);
  if (band.kind === "ruler") {
    const mark = (run: Run, align: string, words: Content): View =>
      at(page.left(run) + 2, run.bits * BIT - 4, `text-align:${align};${QUIET}`, element("div", SMALL_TEXT, words));
    return joined(
      band.marks.flatMap((run) =>
        run.mark !== undefined || run.bits === 1
          ? [mark(run, "center", run.mark ?? run.lowest)]
          : [mark(run, "left", run.lowest + run.bits - 1), mark(run, "right", run.lowest)],
      ),
    );
  }
  if (band.kind === "links") {
    const wires = wiresOf(band.links, page);
    const [start, end] = band.direction === "down" ? [top, top + height] : [top + height, top];
    const labels = band.links.map(({ label }, index) =>
      label === undefined
        ? undefined
        : at(
            wires[index].to + 8,
            0,
            `text-align:left;line-height:${em(height - 4)}`,
            element("i", "font-size:.9em", label),
          ),
    );
    return joined([drawBand(wires, start, end), ...labels]);
  }
  const [first, second] = band.aside;
  const padding = `padding-top:${em((height - MAIN_LINE - (second === undefined ? 0 : SMALL_LINE)) / 2)}`;
  const aside = joined([
    element("div", `${padding};line-height:${em(MAIN_LINE)}`, first),
    second === undefined ? undefined : element("div", `${SMALL_TEXT};${QUIET}`, second),
  ]);
  return joined([
    band.label === undefined
      ? undefined
      : at(0, page.start - MARGIN, `text-align:right;line-height:${em(height)};${MONOSPACE}`, band.label),
    ...band.cells.map((cell) =>
      at(page.left(cell), cell.bits * BIT - 1, lookOf(cell, height, band.cells), contentOf(cell)),
    ),
    first === undefined ? undefined : at(page.end + MARGIN, 0, `text-align:left;${MONOSPACE}`, aside),
  ]);
}

function lookOf(cell: Cell, height: number, row: readonly Cell[]): string {
  const { tone } = cell;
  const border = tone === undefined ? 0 : tone === "written" || tone === "warning" ? 2 : 1;
  // Digits stay level all along their row.
  const hasDetail = cell.digits === undefined ? hasRoomForDetail(cell) : row.some(hasRoomForDetail);
  const lines = MAIN_LINE + (hasDetail ? SMALL_LINE : 0);
  const box = `box-sizing:border-box;padding-top:${em((height - lines) / 2 - border)};${MONOSPACE}`;
  if (tone === undefined) return box;
  if (tone === "unused") return `${box};border:1px dashed ${LINE};border-radius:3px;${QUIET}`;
  return `${box};border:${border}px solid ${TONES[tone].edge};border-radius:3px;background:${TONES[tone].fill}`;
}

function contentOf(cell: Cell): View {
  const { main, digits, detail, lowest, bits } = cell;
  const columns = [...(digits ?? "")].map((digit, at) => {
    // A faint line between groups of four, so that each group is one hex digit.
    const rule =
      at > 0 && (lowest + bits - at) % 4 === 0 ? `;box-sizing:border-box;border-left:1px solid ${FAINT_LINE}` : "";
    return element("span", `display:inline-block;width:${Math.floor(1e4 / bits) / 100}%${rule}`, digit);
  });
  return joined([
    element("div", `line-height:${em(MAIN_LINE)}`, digits === undefined ? main : joined(columns)),
    hasRoomForDetail(cell) ? element("div", SMALL_TEXT, cell.tone === "unused" ? detail : quiet(detail)) : undefined,
  ]);
}

/** Plain text has no wires, but keeps their labels. */
function textOf(band: Band, paper: Scale): string[] {
  const lineOf = (label: Content, pieces: readonly (readonly [Run, string])[], aside?: Content): string => {
    let line = viewOf(label).text.padStart(paper.start - 1);
    for (const [run, words] of pieces.toSorted(([a], [b]) => b.lowest - a.lowest)) {
      const column = Math.max(paper.centre(run) - Math.floor(words.length / 2), paper.start);
      line = (line.length > column ? `${line} ` : line.padEnd(column)) + words;
    }
    return `${line.padEnd(paper.end)}  ${viewOf(aside).text}`.trimEnd();
  };
  if (band.kind === "ruler") {
    const range = ({ lowest, bits }: Run): string => (bits === 1 ? `${lowest}` : `${lowest + bits - 1}–${lowest}`);
    return [
      lineOf(
        "",
        band.marks.map((run) => [run, run.mark ?? range(run)]),
      ),
    ];
  }
  if (band.kind === "links") {
    const ends = band.links.filter(({ to }, at) => band.links.findIndex((link) => link.to === to) === at);
    const arrow = band.direction === "down" ? "↓" : "↑";
    return [
      lineOf(
        "",
        ends.map(({ to, label }) => [to, `${arrow} ${viewOf(label).text}`.trimEnd()]),
      ),
    ];
  }
  const { label, cells, aside } = band;
  const details = lineOf(
    "",
    cells.filter(hasRoomForDetail).map((cell) => [cell, viewOf(cell.detail).text]),
    aside[1],
  );
  return [
    lineOf(
      label,
      cells.map((cell) => [cell, cellText(cell)]),
      aside[0],
    ),
    ...(details === "" ? [] : [details]),
  ];
}

function cellText({ tone, main, digits, bits }: Cell): string {
  if (digits !== undefined) return `|${[...digits].join(" ")}`;
  const { text } = viewOf(main);
  if (tone === undefined) return text;
  const room = bits * TEXT_BIT - 2;
  const centred = text.padStart(Math.floor((room + text.length) / 2)).padEnd(room);
  return tone === "unused" ? `(${centred})` : `[${centred}]`;
}
