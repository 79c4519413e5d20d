import type { View } from "../view.ts";
import { ARROW, drawArrowhead, drawSegment, placed } from "./geometry.ts";
import { element, joined } from "./markup.ts";
import { LINE } from "./theme.ts";

/** Where a wire leaves one row and where it reaches the next, measured across the page. */
export interface Wire {
  readonly from: number;
  readonly to: number;
}

const CHANNEL = 11;
const LEAD = 10;
const CORNER = 8;

/** Wires that end together share a channel. The longest goes first, so that wires which cross do so squarely. */
function channelsOf(wires: readonly Wire[]): number[] {
  const bent = wires.filter(({ from, to }) => from !== to);
  bent.sort((a, b) => Math.abs(b.to - b.from) - Math.abs(a.to - a.from));
  return [...new Set(bent.map(({ to }) => to))];
}

export function bandHeight(wires: readonly Wire[]): number {
  return 2 * LEAD + ARROW.length + CHANNEL * Math.max(channelsOf(wires).length - 1, 0);
}

/** Wires from the height `start` to the height `end`, which may be above it. */
export function drawBand(wires: readonly Wire[], start: number, end: number): View {
  const down = Math.sign(end - start);
  const neck = end - down * ARROW.length;
  const channels = channelsOf(wires);
  const parts = wires.flatMap(({ from, to }) => {
    const head = drawArrowhead({ x: to, y: neck }, { x: to, y: end });
    if (from === to) return [drawSegment({ x: from, y: start }, { x: to, y: neck }), head];
    const level = start + down * (LEAD + CHANNEL * channels.indexOf(to));
    const middle = Math.round((from + to) / 2);
    return [drawElbow(from, start, middle, level), drawElbow(to, neck, middle, level), head];
  });
  return joined(parts);
}

/** Upright at `x` from `y` to `level`, then round a corner and across to `middle`. A round corner is no junction. */
function drawElbow(x: number, y: number, middle: number, level: number): View {
  const [side, end] = [x < middle ? "left" : "right", y < level ? "bottom" : "top"];
  const extent = {
    left: x < middle ? x - 1 : middle,
    top: y < level ? y : level - 1,
    width: Math.abs(middle - x) + 1,
    height: Math.abs(level - y) + 1,
  };
  const corners = ["top left", "top right", "bottom right", "bottom left"];
  const radii = corners.map((corner) => (corner === `${end} ${side}` ? `${CORNER}px` : "0")).join(" ");
  const edges = `border-${side}:2px solid ${LINE};border-${end}:2px solid ${LINE};border-radius:${radii}`;
  return element("div", `box-sizing:border-box;${placed(extent)};${edges}`, "");
}
