import type { View } from "../view.ts";
import {
  ARROW,
  CHARACTER,
  canvas,
  drawArrowhead,
  drawSegment,
  type Extent,
  em,
  MAIN_LINE,
  type Point,
  placed,
  SMALL,
  SMALL_LINE,
} from "./geometry.ts";
import { type Content, element, joined, viewOf } from "./markup.ts";
import { LINE, MONOSPACE, QUIET, TONES, type Tone } from "./theme.ts";

export interface Box {
  /** A value has corners, and what works on values is round. */
  readonly shape: "value" | "memory" | "operation";
  readonly tone: Tone;
  readonly caption?: Content;
  /** The main line, or lines. */
  readonly main: Content | Content[];
  /** Smaller lines under it. */
  readonly details?: readonly Content[];
}

export interface Node {
  readonly box: Box;
  readonly column: number;
  readonly row: number;
  /** It is centred on this many rows. An operation is stretched over them, so that wires can meet it level. */
  readonly rows: number;
}

export interface WireNote {
  /** The number of the sentence that tells of this wire. */
  readonly stage?: number;
  /** Only for an upright wire, which has room beside it. */
  readonly label?: string;
}

const PADDING = { x: 10, y: 5 };
const GAP = { x: 44, y: 18, yWithWire: 42 };
const BADGE = 16;

/**
 * Boxes on a grid, joined by wires. It is made of positioned HTML, because an untrusted notebook loses SVG.
 * It has no plain text: the sentences that go with a diagram must say all that it shows.
 */
export class Diagram {
  private readonly nodes: Node[] = [];
  private readonly wires: { readonly from: Node; readonly to: Node; readonly note: WireNote }[] = [];

  /** Rows and columns that stay empty take no room. */
  place(column: number, row: number, box: Box, rows = 1): Node {
    const node = { box, column, row, rows };
    this.nodes.push(node);
    return node;
  }

  /** Straight where the boxes share a row or a column, and otherwise upright first and then across. */
  connect(from: Node, to: Node, note: WireNote = {}): void {
    this.wires.push({ from, to, note });
  }

  draw(): View {
    const columns = this.columns();
    const rows = this.rows();
    const extentOf = (node: Node): Extent => {
      const column = columns[node.column];
      const top = rows[node.row].start;
      const room = rows[node.row + node.rows - 1].end - top;
      const { box } = node;
      const width = box.shape === "operation" ? widthOf(box) : column.end - column.start;
      const height = box.shape === "operation" && node.rows > 1 ? room : heightOf(box);
      return { left: (column.start + column.end - width) / 2, top: top + (room - height) / 2, width, height };
    };
    const boxes = this.nodes.map((node) => drawBox(node.box, extentOf(node)));
    const wires = this.wires.map(({ from, to, note }) => drawWire(route(extentOf(from), extentOf(to)), note));
    return {
      html: canvas(columns.at(-1)?.end ?? 0, rows.at(-1)?.end ?? 0, joined([...boxes, ...wires])).html,
      text: "",
    };
  }

  private columns(): Track[] {
    const widths: number[] = [];
    for (const { column, box } of this.nodes) widths[column] = Math.max(widths[column] ?? 0, widthOf(box));
    return tracks(widths, () => GAP.x);
  }

  private rows(): Track[] {
    const heights: number[] = [];
    for (const { row, rows, box } of this.nodes) {
      const share = even((heightOf(box) - (rows - 1) * GAP.y) / rows);
      for (let index = row; index < row + rows; index++) heights[index] = Math.max(heights[index] ?? 0, share);
    }
    const hasWireAbove = (row: number): boolean =>
      this.wires.some(({ from, to }) => from.column === to.column && Math.max(from.row, to.row) === row);
    return tracks(heights, (row) => (hasWireAbove(row) ? GAP.yWithWire : GAP.y));
  }
}

/** The ring that numbers a wire, and the sentence about it. */
export function stageBadge(stage: number): View {
  const size = `width:${em(BADGE, SMALL)};line-height:${em(BADGE, SMALL)}`;
  const style = `display:inline-block;${size};font-size:${SMALL}em;font-weight:bold;text-align:center;border-radius:50%;border:1px solid ${LINE}`;
  return { html: element("span", style, stage).html, text: `${stage}.` };
}

interface Track {
  readonly start: number;
  readonly end: number;
}

function tracks(sizes: readonly number[], gapBefore: (index: number) => number): Track[] {
  let end = 0;
  // The array is sparse, and map passes over its holes.
  return sizes.map((size, index) => {
    const start = end === 0 ? 0 : end + gapBefore(index);
    end = start + size;
    return { start, end };
  });
}

function smallLines({ caption, details = [] }: Box): Content[] {
  return [caption, ...details].filter((line) => line !== undefined);
}

function mainLines({ main }: Box): Content[] {
  return [main].flat();
}

function widthOf(box: Box): number {
  const small = smallLines(box).map((line) => viewOf(line).text.length * SMALL);
  const main = mainLines(box).map((line) => viewOf(line).text.length);
  return even(Math.max(...main, ...small) * CHARACTER + 2 * PADDING.x + 2);
}

function heightOf(box: Box): number {
  return mainLines(box).length * MAIN_LINE + smallLines(box).length * SMALL_LINE + 2 * PADDING.y + 2;
}

function drawBox(box: Box, extent: Extent): View {
  const { edge, fill } = TONES[box.tone];
  const small = `font-size:${SMALL}em;line-height:${em(SMALL_LINE, SMALL)}`;
  const content = [
    box.caption === undefined ? undefined : element("div", small, box.caption),
    ...mainLines(box).map((line) => element("div", `line-height:${em(MAIN_LINE)}`, line)),
    ...(box.details ?? []).map((line) => (line === undefined ? line : element("div", `${small};${QUIET}`, line))),
  ];
  const border = box.tone === "written" ? 2 : 1;
  const radius = { value: "5px", memory: "0", operation: em(15) }[box.shape];
  const padding = em((extent.height - heightOf(box)) / 2 + PADDING.y + 1 - border);
  const look = `border:${border}px solid ${edge};border-radius:${radius};background:${fill};${MONOSPACE}`;
  return element("div", `${placed(extent)};box-sizing:border-box;padding-top:${padding};${look}`, joined(content));
}

function route(from: Extent, to: Extent): Point[] {
  const [start, end] = [centre(from), centre(to)];
  const [across, down] = [Math.sign(end.x - start.x), Math.sign(end.y - start.y)];
  const leaving = { x: start.x + (across * from.width) / 2, y: start.y + (down * from.height) / 2 };
  const arriving = { x: end.x - (across * to.width) / 2, y: end.y - (down * to.height) / 2 };
  if (across === 0) return [leaving, arriving];
  if (Math.abs(end.y - start.y) < Math.max(from.height, to.height) / 2) {
    const y = from.height < to.height ? start.y : end.y;
    return [leaving, arriving].map(({ x }) => ({ x, y }));
  }
  return [
    { x: start.x, y: leaving.y },
    { x: start.x, y: end.y },
    { x: arriving.x, y: end.y },
  ];
}

function drawWire(points: readonly Point[], { stage, label }: WireNote): View {
  const [last, tip] = points.slice(-2);
  const direction = { x: Math.sign(tip.x - last.x), y: Math.sign(tip.y - last.y) };
  const along = ({ x, y }: Point, by: number): Point => ({ x: x + direction.x * by, y: y + direction.y * by });
  const neck = along(tip, -ARROW.length);
  const middle = { x: Math.round((last.x + neck.x) / 2), y: Math.round((last.y + neck.y) / 2) };
  // The ring has no fill to hide the wire with, so the wire stops short on each side of it.
  const reach = stage === undefined ? 0 : BADGE / 2 + 1;
  const parts = [
    ...points.slice(1, -1).map((point, index) => drawSegment(points[index], point)),
    ...(reach === 0
      ? [drawSegment(last, neck)]
      : [drawSegment(last, along(middle, -reach)), drawSegment(along(middle, reach), neck)]),
    drawArrowhead(neck, tip),
  ];
  const corner = (right: number): string =>
    `position:absolute;left:${em(middle.x + right)};top:${em(middle.y - BADGE / 2 - 1)};line-height:0`;
  if (stage !== undefined) parts.push(element("div", corner(-BADGE / 2 - 1), stageBadge(stage)));
  if (label !== undefined)
    parts.push(element("div", corner(BADGE), element("i", "font-size:.9em;line-height:1.5", label)));
  return joined(parts);
}

function centre({ left, top, width, height }: Extent): Point {
  return { x: left + width / 2, y: top + height / 2 };
}

/** Even lengths have their middles on whole pixels. */
function even(length: number): number {
  return 2 * Math.ceil(length / 2);
}
