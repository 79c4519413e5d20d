import { counted, hex } from "../../machines/numbers.ts";
import { code, frame, heading, lines, paragraph, phrase, quiet, strong } from "./drawing/markup.ts";
import { type Column, type Row, table } from "./drawing/table.ts";
import { decimal } from "./format.ts";
import { codeAddress, labelAt, pointedAt, pointerNote, type Scene } from "./scene.ts";
import type { View } from "./view.ts";

const MOST_WORDS = 32;
/** A stack of the user's own has no known top. */
const WORDS_ELSEWHERE = 8;

const COLUMNS: readonly Column[] = [
  { kind: "number" },
  { title: "address", quiet: true },
  { title: "hex", boxed: true },
  { title: "decimal", kind: "number" },
  { kind: "note" },
];

/** High addresses are at the top, so that the stack grows down the page as it grows down in memory. */
export function stackView(scene: Scene, { words }: { readonly words?: number } = {}): View {
  const { stackPointer, board } = scene.machine;
  const { stackBottom, stackTop } = board.cellArea;
  const pointer = stackPointer.get();
  const depth = pointer >= stackBottom && pointer <= stackTop ? Math.ceil((stackTop - pointer) / 4) : undefined;
  const count = words ?? (depth === undefined ? WORDS_ELSEWHERE : Math.min(depth, MOST_WORDS));
  const where = code(`${stackPointer.name} = ${hex(pointer)}`);
  if (count === 0 && depth === 0) return frame(paragraph(phrase`The stack is empty: ${where}, where it starts.`));
  const rows = Array.from({ length: count }, (_, index) => rowOf(scene, pointer, 4 * (count - 1 - index), depth));
  const size = depth === undefined ? "outside the notebook's own stack" : `${counted(depth, "word")} in use`;
  const hidden = (depth ?? 0) - count;
  return frame(
    lines(
      heading("Stack", phrase`${where}, ${size}; the newest word is at the bottom`),
      hidden > 0 ? paragraph(quiet(`… ${counted(hidden, "older word")} above these`)) : undefined,
      table(COLUMNS, rows),
    ),
  );
}

function rowOf(scene: Scene, pointer: number, offset: number, depth: number | undefined): Row {
  const { name } = scene.machine.stackPointer;
  const address = (pointer + offset) >>> 0;
  const value = scene.machine.peek(4, address);
  const place = offset === 0 ? strong(`${name} →`) : quiet(`${name}+${offset}`);
  if (value === undefined) return { cells: [place, hex(address), quiet("no memory here")] };
  const note = depth !== undefined && offset >= 4 * depth ? "above the stack" : meaningOf(scene, value);
  return { cells: [place, hex(address), hex(value), decimal(value), note], tone: offset === 0 ? "read" : undefined };
}

/** An address in the midst of code is taken for a return address; the start of a function may be just a pointer. */
function meaningOf(scene: Scene, value: number): string | undefined {
  const address = codeAddress(scene, value);
  const name = address === undefined || labelAt(scene, address) ? undefined : pointedAt(scene, value);
  return name ? `return to ${name}` : pointerNote(scene, value);
}
