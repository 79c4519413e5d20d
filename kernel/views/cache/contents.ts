import type { ByteOrder } from "../../../machines/isa/architecture.ts";
import { fromBytes } from "../../../machines/memory/byte-order.ts";
import type { Cache } from "../../../machines/memory/cache.ts";
import { fieldsOf } from "../../../machines/memory/cache-design.ts";
import { counted, grouped, hex } from "../../../machines/numbers.ts";
import { lines, paragraph, quiet, strong } from "../drawing/markup.ts";
import { type Column, type Row, table } from "../drawing/table.ts";
import type { View } from "../view.ts";
import { tagText } from "./address-fields.ts";

/** With more lines than this, the empty ones are left out. */
const MOST_WITH_EMPTY = 8;
const MOST_ROWS = 16;
const MOST_WORDS = 4;
const COLUMNS: readonly Column[] = [
  { title: "set", kind: "number" },
  { title: "way", kind: "number" },
  { title: "tag" },
  { title: "address", quiet: true },
  { title: "physical", quiet: true },
  { title: "words, in hex" },
  { kind: "words" },
];

export function contents(cache: Cache, order: ByteOrder): View {
  const held = cache.lines.filter((line) => line !== undefined);
  if (held.length === 0) return paragraph("The cache is empty.");
  const dirty = held.filter(({ isDirty }) => isDirty).length;
  const use = `${grouped(held.length)} of ${counted(cache.lines.length, "line")} in use`;
  return lines(
    paragraph(`Now: ${use}${dirty > 0 ? `, ${grouped(dirty)} dirty` : ""}.`),
    slotTable(cache, order, [...cache.lines.keys()]),
  );
}

export function setContents(
  cache: Cache,
  order: ByteOrder,
  set: number,
  offset: number,
  found: number | undefined,
): View {
  const { ways } = cache.design;
  const slots = Array.from({ length: ways }, (_, way) => set * ways + way);
  return slotTable(cache, order, slots, offset, found);
}

function slotTable(cache: Cache, order: ByteOrder, slots: readonly number[], offset = 0, found?: number): View {
  const { design } = cache;
  const wanted = slots.length <= MOST_WITH_EMPTY ? slots : slots.filter((slot) => cache.lines[slot]);
  const shown = wanted.filter((slot, at) => at < MOST_ROWS || slot === found);
  const setOf = (slot: number): number => Math.floor(slot / design.ways);
  const rows = shown.map((slot, at): Row => {
    const line = cache.lines[slot];
    const place = [setOf(slot), slot % design.ways];
    const ruled = design.ways > 1 && at > 0 && setOf(shown[at - 1]) !== setOf(slot);
    if (!line) return { cells: [...place, quiet("empty")], ruled };
    const { virtual, physical, bytes, isDirty } = line;
    const notes = [isDirty ? "dirty" : "", slot === found ? "hit" : ""].filter(Boolean).join(", ");
    const tag = tagText(design, fieldsOf(design, line).tag);
    return {
      cells: [
        ...place,
        tag,
        hex(virtual),
        physical === virtual ? "" : hex(physical),
        words(bytes, order, offset),
        strong(notes),
      ],
      tone: slot === found ? "read" : isDirty ? "written" : undefined,
      ruled,
    };
  });
  const more = wanted.length - shown.length;
  return lines(
    rows.length > 0 ? table(COLUMNS, rows) : undefined,
    more > 0 ? paragraph(quiet(`… and ${counted(more, "more line")}. %cache ADDRESS finds any one.`)) : undefined,
  );
}

/** Of a long line, the part that has `offset` in it. */
function words(bytes: Uint8Array, order: ByteOrder, offset: number): string {
  const start = offset - (offset % (4 * MOST_WORDS));
  const end = Math.min(bytes.length, start + 4 * MOST_WORDS);
  const shown = start > 0 ? ["…"] : [];
  for (let at = start; at < end; at += 4) shown.push(hex(fromBytes(bytes.subarray(at, at + 4), order)).slice(2));
  return [...shown, ...(end < bytes.length ? ["…"] : [])].join(" ");
}
