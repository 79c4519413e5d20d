import type { View } from "../view.ts";
import { ARROW, CHARACTER, canvas, drawArrowhead, drawSegment, em, placed, SMALL, SMALL_LINE } from "./geometry.ts";
import { type Content, element, joined, phrase, quiet, strong } from "./markup.ts";
import { FAINT_LINE, LINE, MONOSPACE, TONES } from "./theme.ts";

/** A true answer, and the value within the range that stood in for it. */
export interface Landing {
  readonly label: string;
  readonly exact: number;
  readonly stored: number;
  /** A value on its way to another step is only used. */
  readonly fate: "stored" | "used";
}

const RANGE = 300;
/** The room beyond each end of the range. What lies further out is drawn at the edge, after a break in the line. */
const BEYOND = 122;
const LEAST_STEP = 26;
const ROW = 46;
const DOT = 12;
const TEXT_RANGE = 24;

/** A line for each value, all with the same range marked on them. */
export function numberLines(least: number, most: number, landings: readonly Landing[]): View {
  const start = Math.ceil(Math.max(...landings.map(({ label }) => label.length)) * CHARACTER) + 10;
  const range = most > least ? RANGE : 0;
  const [low, high, end] = [start + BEYOND, start + BEYOND + range, start + 2 * BEYOND + range];
  const share = (value: number): number => (value - least) / (most - least || 1);
  const toScale = (value: number): number => Math.round(low + share(value) * RANGE);
  const placeOf = (value: number): number => {
    if (value < least) return Math.max(Math.min(toScale(value), low - LEAST_STEP), start + DOT);
    return value > most ? Math.min(Math.max(toScale(value), high + LEAST_STEP), end - DOT) : toScale(value);
  };
  const height = landings.length * ROW;
  const { edge, fill } = TONES.good;
  const band = `box-sizing:border-box;${placed({ left: low, top: SMALL_LINE + 2, width: range, height: height - 6 })}`;
  const parts = [
    element("div", `${band};background:${fill};border-left:2px solid ${edge};border-right:2px solid ${edge}`, ""),
    caption(low, 0, strong(least)),
    range > 0 ? caption((low + high) / 2, 0, quiet("what fits")) : undefined,
    caption(high, 0, strong(most)),
    ...landings.flatMap(({ label, exact, stored, fate }, row) => {
      const y = SMALL_LINE + row * ROW + ROW / 2;
      const [from, to] = [placeOf(exact), placeOf(stored)];
      const way = Math.sign(to - from);
      const tip = { x: to - (way * DOT) / 2, y };
      const neck = { x: tip.x - way * ARROW.length, y };
      const isFar = toScale(exact) < start || toScale(exact) > end;
      const axis = placed({ left: start, top: y, width: end - start, height: 0 });
      const name = placed({ left: 0, top: y - 9, width: start - 10, height: 18 });
      const inward = to < (low + high) / 2 ? "right" : "left";
      return [
        element("div", `${name};text-align:right;line-height:${em(18)};${MONOSPACE}`, label),
        element("div", `${axis};border-top:1px solid ${FAINT_LINE}`, ""),
        dot(to, y, `border:2px solid ${TONES.written.edge};background:${TONES.written.edge}`),
        caption(to, y + 5, phrase`${strong(stored)} ${quiet(exact === stored ? "fits" : fate)}`, inward),
        ...(exact === stored
          ? []
          : [
              dot(from, y, `border:2px solid ${TONES.warning.edge}`),
              exactCaption(exact, from, y, way > 0 ? [start, low] : [high, end]),
              drawSegment({ x: from + (way * DOT) / 2, y }, neck),
              drawArrowhead(neck, tip),
              isFar ? caption(from + way * 44, y - SMALL_LINE / 2, element("b", `color:${LINE}`, "//")) : undefined,
            ]),
      ];
    }),
  ];
  const labelWidth = Math.max(...landings.map(({ label }) => label.length));
  const belowWidth = Math.max(...landings.map(({ exact }) => (exact < least ? `${exact} → `.length : 0)));
  const text = landings.map(({ label, exact, stored, fate }) => {
    const at = Math.round(share(stored) * TEXT_RANGE);
    const line = `${least} |${"-".repeat(at)}●${"-".repeat(TEXT_RANGE - at)}| ${most}`;
    const [below, above] = [exact < least ? `${exact} → ` : "", exact > most ? ` ← ${exact}` : ""];
    return `${label.padStart(labelWidth)} ${below.padStart(belowWidth)}${line}${above}  (${stored} ${fate})`;
  });
  return { html: canvas(end, height + SMALL_LINE, joined(parts)).html, text: text.join("\n") };
}

function dot(x: number, y: number, look: string): View {
  const extent = { left: x - DOT / 2, top: y - DOT / 2, width: DOT, height: DOT };
  return element("div", `box-sizing:border-box;${placed(extent)};border-radius:50%;${look}`, "");
}

/** Over its ring, as far as the room between the range and the end of the line allows. */
function exactCaption(exact: number, x: number, y: number, [from, to]: readonly number[]): View {
  const words = phrase`${strong(exact)} ${quiet("exact")}`;
  const half = (words.text.length * CHARACTER * SMALL) / 2 + 3;
  return caption(Math.min(Math.max(x, from + half), to - half), y - SMALL_LINE - 7, words);
}

/** Small words, centred on `x` or running from it to one side. */
function caption(x: number, top: number, words: Content, side?: "left" | "right"): View {
  const width = 130;
  const left = side === undefined ? x - width / 2 : side === "left" ? x - width - 5 : x + 5;
  const align = side === undefined ? "center" : side === "left" ? "right" : "left";
  const text = element("div", `font-size:${SMALL}em;line-height:${em(SMALL_LINE, SMALL)};${MONOSPACE}`, words);
  return element("div", `${placed({ left, top, width, height: SMALL_LINE })};text-align:${align}`, text);
}
