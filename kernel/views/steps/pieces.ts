import type { Piece, PiecesExplanation } from "../../../machines/isa/explanations.ts";
import { counted, hex } from "../../../machines/numbers.ts";
import { code, listed, phrase, strong } from "../drawing/markup.ts";
import { type Cell, type Link, type Run, WordSheet } from "../drawing/word-sheet.ts";
import { binary } from "../format.ts";
import type { View } from "../view.ts";
import type { Figure } from "./figure.ts";
import { shiftWords, valueWords } from "./parts.ts";
import type { Story } from "./story.ts";
import {
  digitsOf,
  gapsBetween,
  hexOf,
  inputName,
  resultRow,
  runName,
  shiftOf,
  shortName,
  unshiftedRow,
  WORD,
} from "./word-rows.ts";

type Painter = (word: number, run: Run, tone: Cell["tone"], note?: string) => Cell;

const inBits: Painter = (word, { lowest, bits }, tone, note) => {
  const run = { lowest, bits };
  return {
    ...run,
    tone,
    digits: digitsOf(word, run),
    detail: note ?? (tone === "unused" ? "not used" : hexOf(word, run)),
  };
};

const inHex: Painter = (word, { lowest, bits }, tone, note) => {
  const digits = hexOf(word, { lowest, bits });
  return {
    lowest,
    bits,
    tone,
    main: tone === "written" ? strong(digits) : digits,
    detail: tone === "unused" ? "not used" : note,
  };
};

/** Packs, extensions, reversals, bit fields and `sel`. The result lies under its first input, and over its second. */
export function piecesFigure(story: Story): Figure | undefined {
  const step = story.first("pieces");
  if (!step) return undefined;
  const { inputs, pieces, chooser, result, destination } = step;
  const names = inputs.map((input, at) => {
    const name = inputName(input, shiftOf(story, inputs, at));
    return name === destination ? `${name} before` : name;
  });
  const isInHex = movesBytes(step);
  const paint = isInHex ? inHex : inBits;
  const taken = (index: number): Link[] =>
    pieces.flatMap((piece) => (piece.from?.input === index ? [{ from: piece.from, to: copiedRun(piece) }] : []));
  const sheet = new WordSheet();
  const inputRow = (index: number): void => {
    const { value } = inputs[index];
    const used = taken(index).map(({ from }) => from);
    const unused = chooser ? pieces.filter(({ from }) => from?.input !== index).map(({ to }) => to) : gapsBetween(used);
    if (index === 0 && !chooser)
      sheet.ruler([...used, ...unused].map((run) => ({ ...run, mark: isInHex ? shortName(run) : undefined })));
    sheet.row(
      strong(names[index]),
      [
        ...pieces.flatMap((piece) =>
          piece.from?.input === index
            ? [paint(value, piece.from, "read", staysPut(step, piece) ? "kept" : undefined)]
            : [],
        ),
        ...unused.map((run) => paint(value, run, "unused")),
      ],
      hex(value),
    );
  };
  const shift = story.first("shift");
  if (chooser) {
    const flags = pieces.map(({ to, from }, at): Cell => {
      return {
        ...to,
        tone: "read",
        main: strong(digitsOf(chooser.value, { lowest: at, bits: 1 })),
        detail: `take ${names[from?.input ?? 0]}`,
      };
    });
    sheet.ruler(pieces.map(({ to }) => ({ ...to, mark: shortName(to) })));
    sheet.row(strong(chooser.register), flags, binary(chooser.value, pieces.length)).gap();
  }
  if (shift && inputs.length === 1) unshiftedRow(sheet, shift);
  inputRow(0);
  sheet.links(taken(0));
  const cells = pieces.flatMap((piece) => {
    const { from, to } = piece;
    const source =
      from && (inputs.length > 1 ? `from ${inputs[from.input].register ?? "the constant"}` : `from ${shortName(from)}`);
    const copied = copiedRun(piece);
    const filled = { lowest: to.lowest + copied.bits, bits: to.bits - copied.bits };
    const fill = from?.signed ? "sign bit, copied" : "zeros";
    return [
      ...(from
        ? [paint(result, copied, "written", isInHex ? source : staysPut(step, piece) ? "as before" : undefined)]
        : []),
      ...(filled.bits > 0 ? [paint(result, filled, "plain", fill)] : []),
    ];
  });
  resultRow(sheet, story, destination, result, cells);
  if (inputs.length > 1) {
    sheet.links(taken(1), "up");
    inputRow(1);
    if (shift) unshiftedRow(sheet, shift, "up");
  }
  const stages = [
    ...(shift ? [shiftWords(shift)] : []),
    ...(chooser ? [choiceWords(step, chooser.value)] : []),
    phrase`${pieces.length > 1 ? "From the top down, the" : "The"} result is ${listed(pieces.toReversed().map((piece) => pieceWords(step, names, piece)))}.`,
    phrase`${code(destination)} gets ${valueWords(result)}.`,
  ];
  return { picture: sheet.draw(), stages };
}

function copiedRun({ from, to }: Piece): Run {
  return { lowest: to.lowest, bits: from?.bits ?? 0 };
}

/** Whole bytes that only move are clearest in hex, but a sign bit or a field has to be seen. */
function movesBytes({ pieces }: PiecesExplanation): boolean {
  return pieces.every(({ from, to }) => from?.bits === to.bits && (to.lowest | to.bits) % 8 === 0);
}

function staysPut({ inputs, destination }: PiecesExplanation, { from, to }: Piece): boolean {
  return from?.lowest === to.lowest && from.bits === to.bits && inputs[from.input].register === destination;
}

function choiceWords({ inputs: [first, second], pieces, chooser }: PiecesExplanation, flags: number): View {
  const state = code(`${chooser?.register} = ${binary(flags, pieces.length)}`);
  return phrase`It finds ${state}, a flag for each byte. A 1 takes that byte from ${code(first.register)}, and a 0 from ${code(second.register)}.`;
}

function pieceWords(step: PiecesExplanation, names: readonly string[], { from, to }: Piece): View {
  if (!from) return phrase`${counted(to.bits, "zero")}`;
  const { register, value } = step.inputs[from.input];
  const owner = register === undefined ? "the constant" : code(names[from.input]);
  if (!movesBytes(step) && staysPut(step, { from, to })) return phrase`the old ${shortName(from)}`;
  const source = phrase`${code(hexOf(value, from))} (${runName(from)} of ${owner})`;
  if (from.bits === to.bits) return source;
  const sign = digitsOf(value, from)[0];
  const fill = from.signed ? `copies of its sign bit (${sign})` : "zeros";
  return phrase`${source} widened to ${to.bits} bits with ${fill}`;
}

/** Counting leading zeros, and reversing bits. */
export function bitsFigure(story: Story): Figure | undefined {
  const step = story.first("bits");
  if (!step) return undefined;
  const { operator, input, result, destination } = step;
  const source = code(`${input.register} (${hex(input.value)})`);
  const outcome = phrase`${code(destination)} gets ${valueWords(result)}.`;
  const sheet = new WordSheet();
  if (operator === "reverse") {
    const bytes = [0, 8, 16, 24].map((lowest) => ({ lowest, bits: 8 }));
    sheet.ruler(bytes).row(
      strong(input.register),
      bytes.map((byte) => inBits(input.value, byte, "read")),
      hex(input.value),
    );
    sheet.links(bytes.map((from, at) => ({ from, to: bytes[3 - at] })));
    resultRow(
      sheet,
      story,
      destination,
      result,
      bytes.map((byte) => inBits(result, byte, "written", "read backwards")),
    );
    return {
      picture: sheet.draw(),
      stages: [phrase`It reads the bits of ${source} backwards, so bit 0 becomes bit 31. ${outcome}`],
    };
  }
  const [zeros, rest] = [
    { lowest: 32 - result, bits: result },
    { lowest: 0, bits: 32 - result },
  ];
  const cells = [
    inBits(input.value, zeros, "read", counted(result, "zero")),
    inBits(input.value, rest, "unused", "not counted"),
  ];
  sheet.ruler([zeros, rest]).row(strong(input.register), cells, hex(input.value));
  sheet.links([{ from: result === 0 ? WORD : zeros, to: WORD }]);
  resultRow(sheet, story, destination, result, [{ ...WORD, tone: "written", main: strong(result) }]);
  const where = result === 32 ? "and no 1 at all" : `above its highest 1, which is bit ${31 - result}`;
  return { picture: sheet.draw(), stages: [phrase`${source} has ${counted(result, "zero")} ${where}. ${outcome}`] };
}
