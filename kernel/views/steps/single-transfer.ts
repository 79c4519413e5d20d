import type { MemoryEvent } from "../../../machines/engine/events.ts";
import type { AddressExplanation, TransferExplanation } from "../../../machines/isa/explanations.ts";
import { toBytes } from "../../../machines/memory/byte-order.ts";
import { hex } from "../../../machines/numbers.ts";
import { type Box, Diagram, type Node } from "../drawing/diagram.ts";
import { code, element, joined, phrase, quiet, strong } from "../drawing/markup.ts";
import { table } from "../drawing/table.ts";
import { binary, decimal, hexBytes, sizedHex, sizeName } from "../format.ts";
import { memoryName } from "../scene.ts";
import type { View } from "../view.ts";
import type { Figure } from "./figure.ts";
import { type Move, movesOf } from "./moves.ts";
import {
  addressBox,
  addressWords,
  captionOf,
  inputBox,
  operationBox,
  shifterBox,
  shiftWords,
  valueWords,
  wasLine,
  writtenBox,
} from "./parts.ts";
import type { Story } from "./story.ts";

const KINDS: Readonly<Record<AddressExplanation["indexing"], string>> = {
  offset: "offset addressing",
  "pre-indexed": "pre-indexed",
  "post-indexed": "post-indexed",
};

/** The number of the sentence that tells of each part, where there is one. */
interface Stages {
  readonly shift?: number;
  readonly address: number;
  readonly moves: readonly number[];
  readonly writeBack?: number;
}

/**
 * A load, store or swap of one or two registers. The base, the offset and the adder keep their places in every mode,
 * so that only the wires differ; and a store is a load with one arrow turned round.
 */
export function transferFigure(story: Story): Figure | undefined {
  const addressing = story.first("address");
  if (!addressing) return undefined;
  const shift = story.first("shift");
  const moves = movesOf(story);
  const writesBack = addressing.indexing !== "offset" && story.replaced(addressing.base.register) !== undefined;
  const sentences: View[] = [];
  const tell = (sentence: View): number => sentences.push(sentence);
  const isLate = addressing.indexing === "post-indexed";
  const earlyShift = shift && !isLate ? tell(shiftWords(shift)) : undefined;
  const address = tell(addressSentence(story, addressing));
  const moveStages = moves.map((move) => tell(moveSentence(story, move)));
  if (moves.length === 0) tell(phrase`Memory refuses the access, so nothing is transferred.`);
  const lateShift = shift && isLate && writesBack ? tell(shiftWords(shift)) : undefined;
  const writeBack = writesBack ? tell(writeBackSentence(story, addressing)) : undefined;
  const stages = { shift: earlyShift ?? lateShift, address, moves: moveStages, writeBack };
  const kind = hasOffset(addressing) ? KINDS[addressing.indexing] : undefined;
  const signed = moves.find(({ transfer }) => transfer.adjustment === "sign-extend");
  const working = signed && extensionBits(signed);
  return { kind, picture: picture(story, addressing, moves, stages), stages: sentences, working };
}

function hasOffset({ indexing, offset }: AddressExplanation): boolean {
  return indexing !== "offset" || offset.register !== undefined || offset.value !== 0;
}

function sumWords(story: Story, { base, offset, subtract, sum }: AddressExplanation): View {
  const sign = subtract ? "−" : "+";
  const amount = offset.value >>> 0 < 0x10000 ? String(offset.value) : hex(offset.value);
  const name = story.first("shift") ? "offset" : (offset.register ?? amount);
  return phrase`${code(`${base.register} ${sign} ${name} = ${hex(base.value)} ${sign} ${amount} = `)}${addressWords(story, sum)}`;
}

function addressSentence(story: Story, addressing: AddressExplanation): View {
  const { base, indexing, address } = addressing;
  const name = code(base.register);
  const ahead = (base.value - story.step.address) | 0;
  const aside = story.isPc(base.register)
    ? phrase` ${name} reads as ${ahead} bytes past this instruction.`
    : indexing === "offset" && hasOffset(addressing) && story.replaced(base.register) === undefined
      ? phrase` ${name} does not change.`
      : undefined;
  if (indexing === "post-indexed") return phrase`The address is ${name} as it stands: ${addressWords(story, address)}.`;
  if (!hasOffset(addressing)) return phrase`The address is in ${name}: ${addressWords(story, address)}.${aside}`;
  return phrase`The address is ${sumWords(story, addressing)}.${aside}`;
}

function writeBackSentence(story: Story, addressing: AddressExplanation): View {
  const name = code(addressing.base.register);
  if (addressing.indexing === "post-indexed")
    return phrase`Write-back: ${name} moves on to ${sumWords(story, addressing)}.`;
  return phrase`Write-back: ${name} gets the address, ${addressWords(story, addressing.sum)}.`;
}

function moveSentence(story: Story, { access, transfer }: Move): View {
  const { size, value, before } = access;
  const register = code(transfer.register);
  const place = addressWords(story, access.address);
  const rounded =
    access.address === transfer.address >>> 0 ? "" : "The address is not aligned, so it is rounded down. ";
  if (transfer.direction === "store") {
    const whole =
      size === 4
        ? register
        : phrase`the low ${sizeName(size)} of ${code(`${transfer.register} = ${hex(transfer.value)}`)}`;
    return phrase`${rounded}Store ${whole}: the ${sizeName(size)} at ${place} becomes ${valueWords(value, size)}. It was ${code(sizedHex(before, size))}.`;
  }
  const how = adjustmentWords(access, transfer);
  const result = phrase`${register} gets ${valueWords(transfer.value)}.`;
  if (!how) return phrase`${rounded}Load the ${sizeName(size)} at ${place}: ${result}`;
  return phrase`${rounded}Load the ${sizeName(size)} at ${place}, which is ${valueWords(value, size)}, and ${how}: ${result}`;
}

function adjustmentWords({ size }: MemoryEvent, { adjustment, rotation }: TransferExplanation): string | undefined {
  const spare = 32 - 8 * size;
  if (rotation) return `rotate it right by ${rotation} bits`;
  if (adjustment === "sign-extend") return `sign-extend it, copying its top bit into the upper ${spare} bits`;
  return adjustment && `zero-extend it, filling the upper ${spare} bits with zeros`;
}

/** The sign bit is underlined, with its copies. */
function extensionBits({ access, transfer }: Move): View {
  const [narrow, wide] = [binary(access.value, 8 * access.size), binary(transfer.value)];
  const marked = (bits: string, count: number): View =>
    joined([element("u", "font-weight:bold", bits.slice(0, count)), bits.slice(count)]);
  return table(
    [{ kind: "number" }, { quiet: true }],
    [
      { cells: [marked(narrow, 1), "memory"] },
      { cells: [marked(wide, wide.length - narrow.length + 1), transfer.register] },
    ],
  );
}

function picture(story: Story, addressing: AddressExplanation, moves: readonly Move[], stages: Stages): View {
  const { base, indexing, address, sum } = addressing;
  const diagram = new Diagram();
  const isLate = indexing === "post-indexed";
  const row = isLate ? 2 : 1;
  const baseNode = diagram.place(0, 1, addressBox(story, captionOf(base.register, "base"), base.value, "read"));
  const adder = hasOffset(addressing) ? placeAdder(diagram, story, addressing, stages) : undefined;
  if (adder) diagram.connect(baseNode, adder);
  const addressNode = diagram.place(2, row, addressBox(story, "address", address, "plain"));
  diagram.connect(adder && !isLate ? adder : baseNode, addressNode, { stage: stages.address });
  const memory = diagram.place(3, row, memoryBox(story, moves));
  diagram.connect(addressNode, memory);
  moves.forEach(({ transfer }, index) => {
    const register = diagram.place(3, index === 0 ? row - 1 : row + 1, registerBox(story, transfer));
    const note = { stage: stages.moves[index], label: wireLabel(transfer) };
    if (transfer.direction === "load") diagram.connect(memory, register, note);
    else diagram.connect(register, memory, note);
  });
  if (stages.writeBack !== undefined) {
    const box = addressBox(story, captionOf(base.register, "write-back"), sum, "written");
    const newBase = diagram.place(2, isLate ? 1 : 2, {
      ...box,
      details: [...(box.details ?? []), wasLine(base.value)],
    });
    diagram.connect(isLate && adder ? adder : addressNode, newBase, { stage: stages.writeBack });
  }
  return diagram.draw();
}

function placeAdder(diagram: Diagram, story: Story, { offset, subtract }: AddressExplanation, stages: Stages): Node {
  const shift = story.first("shift");
  const adder = diagram.place(1, 1, operationBox(subtract ? "−" : "+"));
  const constant: Box = { shape: "value", tone: "read", caption: "offset", main: offset.value };
  const above = diagram.place(
    1,
    0,
    shift ? shifterBox(shift) : offset.register ? inputBox(offset, "offset") : constant,
  );
  diagram.connect(above, adder);
  if (shift) {
    const index = diagram.place(0, 0, inputBox({ register: shift.register, value: shift.input }, "index"));
    diagram.connect(index, above, { stage: stages.shift });
  }
  return adder;
}

function wireLabel({ direction, size, adjustment, rotation }: TransferExplanation): string {
  if (rotation) return `rotate by ${rotation}`;
  return adjustment ?? (direction === "store" && size < 4 ? `low ${sizeName(size)}` : direction);
}

/** The digits that travel are underlined, where they are not the whole register. */
function registerBox(story: Story, { direction, register, size, value, rotation }: TransferExplanation): Box {
  const box = direction === "load" ? writtenBox(story, register, value) : inputBox({ register, value });
  if (size === 4 || rotation) return box;
  const digits = hex(value);
  const moved = element("u", "font-weight:bold", digits.slice(-2 * size));
  return { ...box, main: joined([digits.slice(0, -2 * size), moved]) };
}

function memoryBox(story: Story, moves: readonly Move[]): Box {
  const last = moves.at(-1)?.access;
  if (!last) return { shape: "memory", tone: "warning", caption: "memory", main: strong("✗ refused") };
  const [{ access: first, transfer }] = moves;
  const { size, value, before, bigEndian } = last;
  const isStore = last.kind === "store";
  const shown = (access: MemoryEvent): View | string => (isStore ? strong : String)(sizedHex(access.value, size));
  const place = first.address === transfer.address >>> 0 ? memoryName(story.scene, first.address) : hex(first.address);
  const box = {
    shape: "memory",
    tone: isStore ? "written" : "read",
    caption: captionOf("memory", place && `(${place})`),
  } as const;
  if (first.address !== last.address) {
    const words = moves.map(({ access }) => phrase`${quiet(`+${access.address - first.address}`)} ${shown(access)}`);
    return { ...box, main: words };
  }
  const bytes = size > 1 ? `bytes ${hexBytes(toBytes(value, size, bigEndian ? "big" : "little"))}` : undefined;
  const was = isStore ? `was ${sizedHex(before, size)}` : undefined;
  return { ...box, main: shown(last), details: [decimal(value, size), bytes, was] };
}
