import type { BlockExplanation } from "../../../machines/isa/explanations.ts";
import { counted, hex } from "../../../machines/numbers.ts";
import { code, joined, phrase, quiet, strong, tinted } from "../drawing/markup.ts";
import { type Column, type Row, table } from "../drawing/table.ts";
import { decimal } from "../format.ts";
import { placeName, pointerNote } from "../scene.ts";
import type { View } from "../view.ts";
import type { Figure } from "./figure.ts";
import { type Move, movesOf } from "./moves.ts";
import { addressWords, REFUSED_WORDS } from "./parts.ts";
import type { Story } from "./story.ts";

const ORDERS: Readonly<Record<BlockExplanation["order"], { readonly name: string; readonly extent: string }>> = {
  ia: { name: "increment after", extent: "starts at" },
  ib: { name: "increment before", extent: "starts one word above" },
  da: { name: "decrement after", extent: "ends at" },
  db: { name: "decrement before", extent: "ends one word below" },
};

const COLUMNS: readonly Column[] = [
  { kind: "number" },
  { title: "address", quiet: true },
  { quiet: true },
  { title: "memory", boxed: true },
  {},
  { title: "register" },
  { title: "decimal" },
];

/** A transfer of many registers: the column of memory, high addresses at the top, with the base before and after. */
export function blockFigure(story: Story): Figure | undefined {
  const block = story.first("block");
  if (!block) return undefined;
  const { direction, order, base, registers, lowest } = block;
  const moves = movesOf(story);
  const newBase = story.wasRefused ? undefined : block.writeBack;
  const name = code(base.register);
  const rounding = (base.value & 3) === (lowest & 3) ? "" : " (rounded down to a multiple of 4)";
  // A block that holds a status register has an order of its own.
  const isNumbered = registers.length > 1 && !registers.some((each) => each.endsWith("psr"));
  const stages = [
    phrase`The block of ${counted(registers.length, "word")} ${ORDERS[order].extent} ${code(`${base.register} = ${hex(base.value)}`)}${rounding}, so its lowest address is ${addressWords(story, lowest)}.`,
    story.wasRefused
      ? REFUSED_WORDS
      : phrase`${direction === "load" ? "Load" : "Store"} ${code(registers.join(", "))}.${isNumbered ? " The lowest-numbered register always goes with the lowest address." : ""}`,
  ];
  if (newBase !== undefined) {
    const distance = (newBase - base.value) | 0;
    stages.push(
      phrase`Write-back: ${name} moves ${distance < 0 ? "down" : "up"} by ${Math.abs(distance)} bytes, to ${addressWords(story, newBase)}.`,
    );
  } else if (!story.wasRefused && !story.loads(base.register)) {
    stages.push(phrase`There is no write-back, so ${name} does not change.`);
  }
  return { kind: ORDERS[order].name, picture: table(COLUMNS, rowsOf(story, block, moves, newBase)), stages };
}

function rowsOf(story: Story, block: BlockExplanation, moves: readonly Move[], newBase: number | undefined): Row[] {
  const { base, registers, lowest } = block;
  // Counting words from the lowest keeps the order where a block wraps round the end of memory.
  const wordOf = (address: number): number => ((address & ~3) - (lowest & ~3)) >> 2;
  const pointers =
    newBase === undefined
      ? [
          {
            word: wordOf(base.value),
            mark: tinted("read", `${base.register}${story.loads(base.register) ? " before" : ""} →`),
          },
        ]
      : [
          { word: wordOf(base.value), mark: tinted("read", `${base.register} before →`) },
          { word: wordOf(newBase), mark: tinted("written", strong(`${base.register} after →`)) },
        ];
  const words = [...new Set([...registers.keys(), ...pointers.map(({ word }) => word)])].sort((a, b) => b - a);
  return words.map((word) => {
    const address = (lowest + 4 * word) >>> 0;
    const marks = joined(
      pointers.filter((pointer) => pointer.word === word).map(({ mark }) => mark),
      " ",
    );
    const place = [marks, hex(address), placeName(story.scene, address)];
    const move = moves[word];
    if (!move) {
      const value = story.isFresh ? story.scene.machine.peek(4, address) : undefined;
      return { cells: [...place, quiet(value === undefined ? "…" : hex(value)), "", quiet("not moved")] };
    }
    return { cells: [...place, ...moveCells(story, move)], tone: move.access.kind === "load" ? "read" : "written" };
  });
}

function moveCells({ scene }: Story, { access, transfer }: Move): (View | string | undefined)[] {
  const { kind, value } = access;
  const journey =
    kind === "load"
      ? [hex(value), "→", tinted("written", strong(transfer.register))]
      : [strong(hex(value)), "←", tinted("read", transfer.register)];
  const note = pointerNote(scene, value);
  return [...journey, joined([decimal(value), note && quiet(`(${note})`)], " ")];
}
