import type { Remark } from "../submission.ts";
import type { Answer } from "./finding.ts";
import { isUnfinished, type Outline, outlineOf, wordsIn } from "./outline.ts";
import type { Seen } from "./recognise.ts";
import { cellsNamed, note, quoted, warning } from "./remarks.ts";
import type { Slot } from "./template.ts";

/** Of very many copies, only the last are looked at. */
const MOST_COPIES = 50;

export function isAttempt({ text, outline }: Seen, slot: Slot): boolean {
  return text !== "" && outline.essence !== "" && outline.essence !== slot.blankEssence;
}

/** Makes one answer of the cells that claim an exercise, which may be its pieces or rival versions of it. */
export function codeAnswer(slot: Slot, claims: readonly Seen[], cells: readonly Seen[]): Answer {
  for (const cell of claims) cell.isUsed = true;
  const recent = claims.slice(-MOST_COPIES);
  // The tests see the last version above them.
  const firstTest = cells.find(({ given }) => given?.tests === slot.name)?.number ?? Number.POSITIVE_INFINITY;
  const isAbove = ({ number }: Seen): boolean => number <= firstTest;
  const preferred = [...recent.filter(isAbove).reverse(), ...recent.filter((cell) => !isAbove(cell)).reverse()];
  const distinct = preferred.filter(
    (cell, index) => preferred.findIndex(({ outline }) => outline.essence === cell.outline.essence) === index,
  );
  const isLabelled = distinct.some((cell) => cell.answers(slot));
  const pieces = isLabelled ? routinePieces(slot, distinct, cells) : runPieces(distinct, isAbove);
  pieces.sort((a, b) => a.number - b.number);
  for (const piece of pieces) piece.isUsed = true;

  const name = quoted(slot.name);
  const remarks: Remark[] = [];
  const rivals = distinct.filter((cell) => !pieces.includes(cell) && (!isLabelled || cell.answers(slot)));
  if (rivals.length > 0) {
    const why = "as it is the one that the tests meet when the notebook is run from top to bottom";
    const where = cellsNamed([...pieces, ...rivals]);
    remarks.push(
      warning(
        `There are different answers to ${name} in ${where}. The one in ${cellsNamed(pieces)} was graded, ${why}.`,
      ),
    );
  }
  if (pieces.length > 1) {
    const text = `Your answer to ${name} is spread over ${cellsNamed(pieces)}. They were joined and graded as one.`;
    remarks.push(isLabelled ? note(text) : warning(text));
  }
  const retyped = pieces.filter(({ kind }) => kind !== "code");
  if (retyped.length > 0) {
    remarks.push(
      note(`Your answer to ${name} is in ${cellsNamed(retyped)}, which is not a code cell. It was graded as code.`),
    );
  }
  const text = pieces.map(({ code }) => code).join("\n");
  return { text, essence: pieces.map(({ outline }) => outline.essence).join("\n"), remarks };
}

function clash(a: Outline, b: Outline): boolean {
  return [...a.defines.keys()].some((name) => b.defines.has(name));
}

/** The cells that define the exercise's labels, with those that carry on from them or that they need. */
function routinePieces(slot: Slot, claims: readonly Seen[], cells: readonly Seen[]): Seen[] {
  const pieces: Seen[] = [];
  const fits = (cell: Seen): boolean => pieces.every((piece) => piece !== cell && !clash(piece.outline, cell.outline));
  for (const cell of claims) if (cell.answers(slot) && fits(cell)) pieces.push(cell);
  for (const piece of pieces) {
    if (pieces.length >= MOST_COPIES) break;
    const next = cells[cells.indexOf(piece) + 1];
    const isFree = next && (next.slot === slot || (!next.given && !next.isUsed && next.kind === "code"));
    if (isFree && isUnfinished(piece.outline) && isAttempt(next, slot) && fits(next) && carriesOn(next, slot))
      pieces.push(next);
    if (claims.length === 1) continue;
    const used = new Set(wordsIn(piece.outline.essence));
    for (const cell of claims)
      if (fits(cell) && [...cell.outline.defines.keys()].some((name) => used.has(name))) pieces.push(cell);
  }
  return pieces;
}

/** As against a cell that tries the routine out, or starts another. */
function carriesOn({ outline, slot: own }: Seen, slot: Slot): boolean {
  if (
    own === slot &&
    !outline.lines.some(({ operation, operands }) => operation === "bl" && slot.labels.includes(operands))
  )
    return true;
  const isTrial = outline.lines.some(({ isCommand }) => isCommand) || isUnfinished(outline);
  return /^\s*%%define/.test(slot.blank) && !isTrial;
}

/** Code without labels: cells that have little in common are its steps, and the others are versions. */
function runPieces(claims: readonly Seen[], isAbove: (cell: Seen) => boolean): Seen[] {
  const pieces = [claims[0]];
  for (const cell of claims.slice(1)) {
    const isVersion = pieces.some(({ outline }) => clash(outline, cell.outline) || isSimilar(outline, cell.outline));
    if (!isVersion && isAbove(cell) === isAbove(claims[0])) pieces.push(cell);
  }
  return pieces;
}

/** A copy keeps the given commands, or most of the lines. */
function isSimilar(a: Outline, b: Outline): boolean {
  const commands = new Set(a.lines.filter(({ isCommand }) => isCommand).map(({ text }) => text.trim()));
  if (b.lines.some(({ isCommand, text }) => isCommand && commands.has(text.trim()))) return true;
  const [these, those] = [new Set(a.essence.split("\n")), b.essence.split("\n")];
  return 2 * those.filter((line) => these.has(line)).length >= Math.max(these.size, those.length);
}

export function answerOf(text: string, remarks: readonly Remark[]): Answer {
  return { text, essence: outlineOf(text).essence, remarks };
}
