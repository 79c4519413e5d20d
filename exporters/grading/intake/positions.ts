import type { Seen } from "./recognise.ts";
import type { Given, Slot, Template } from "./template.ts";

/** The stretch of a student's notebook between the nearest known cells above and below an exercise. */
export interface Gap {
  readonly between: readonly Seen[];
  /** Those of them that could be its answer. */
  readonly candidates: readonly Seen[];
  /** The exercises that they could as well answer, in order and with this one. */
  readonly rivals: readonly Slot[];
}

const wordsOf = (text: string): string[] => text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];

/** Whether a cell is one of the teacher's, a little changed. */
function resembles(cell: Seen, given: Given): boolean {
  const [these, those] = [wordsOf(cell.text), new Set(wordsOf(given.source))];
  const shared = new Set(these.filter((word) => those.has(word))).size;
  return cell.kind === given.kind && shared >= 0.75 * Math.max(new Set(these).size, those.size);
}

export function gapAround(
  slot: Slot,
  template: Template,
  cells: readonly Seen[],
  places: ReadonlyMap<Slot, Seen>,
): Gap {
  const positionOf = (given: Given): number => {
    const place = given.slot && places.get(given.slot);
    return place ? cells.indexOf(place) : cells.findIndex((cell) => cell.given === given);
  };
  const above = template.cells.slice(0, slot.index).findLast((given) => positionOf(given) >= 0);
  const below = template.cells.slice(slot.index + 1).find((given) => positionOf(given) >= 0);
  const [start, end] = [above ? positionOf(above) + 1 : 0, below ? positionOf(below) : cells.length];
  const between = cells.slice(start, Math.max(start, end));
  const lost = template.cells.slice((above?.index ?? -1) + 1, below?.index);
  const isProse = slot.kind === "written";
  const rivals = lost.flatMap(({ slot: other }) => (other && (other.kind === "written") === isProse ? other : []));
  // With cells out of order, or none known at all, position says nothing.
  const isLost =
    between.some(({ given }) => given && !lost.includes(given)) || (!above && !below && template.slots.length > 1);
  const isFree = (cell: Seen): boolean =>
    !cell.isUsed &&
    !cell.given &&
    cell.text.trim() !== "" &&
    !lost.some((given) => !given.slot && resembles(cell, given));
  const isCode = (cell: Seen): boolean => cell.outline.essence !== "" && !/^\s*%%test/.test(cell.text);
  const isRemnant = (cell: Seen): boolean => cell.isMerged && !cell.isUsed && !cell.slot;
  const own = isLost ? [] : between.filter(isFree);
  const edges = cells.filter((_, index) => index === start - 1 || index === end);
  const free = own.length > 0 || isLost || places.has(slot) ? own : edges.filter(isRemnant);
  if (isProse) return { between, candidates: above || below ? free.filter(({ kind }) => kind !== "code") : [], rivals };
  const code = free.filter((cell) => cell.kind === "code" && isCode(cell));
  const retyped = (cell: Seen): boolean => /^[a-z]+ r\d+,/im.test(cell.outline.essence);
  return { between, candidates: code.length > 0 ? code : free.filter(retyped), rivals };
}
