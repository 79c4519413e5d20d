import { expect, it } from "vitest";
import { chooseBoard } from "../../machines/boards/catalogue.ts";
import type { Instruction } from "../../machines/isa/instruction-set.ts";
import { Machine } from "../../machines/machine.ts";
import { hex } from "../../machines/numbers.ts";
import { GNU_TOOLS, gnuBuild, gnuRefusals } from "../references/gnu.ts";
import { describeWith } from "../references/tools.ts";
import { ARM, ARM7TDMI, assembleFor, gnuTarget, refusalsIn, SETS, type Subject } from "./cores.ts";
import { Mismatches } from "./mismatches.ts";
import { Dice, SCALE } from "./random/dice.ts";
import type { Setting } from "./random/draft.ts";
import { CODE } from "./random/memory.ts";
import { drawSamples, FIRST_LINE, FORMS, sourceOf } from "./random/samples.ts";

type SetName = Setting["set"];

interface Listed {
  readonly instruction: Instruction;
  readonly offset: number;
  readonly text: string;
}

/** Branch targets are written as distances, which mean the same to an assembler wherever a linker puts the code. */
function disassemble({ machine: description }: Subject, setName: SetName, code: Uint8Array): Listed[] {
  const machine = new Machine(chooseBoard(description));
  machine.memory.poke(CODE, code);
  machine.core.startAt(CODE, setName);
  const listing: Listed[] = [];
  for (let offset = 0; offset < code.length; ) {
    const address = CODE + offset;
    const instruction = machine.instructionAt(address) as Instruction;
    const text = instruction.disassemble(address, (target) => `.+(${(target - address) | 0})`);
    listing.push({ instruction, offset, text });
    offset += instruction.size;
  }
  return listing;
}

interface Assembler {
  readonly name: string;
  refusals(source: string, filler: string): Map<number, string>;
  bytes(source: string): Uint8Array;
}

function assemblers(subject: Subject, set: SetName): Assembler[] {
  const target = gnuTarget(subject, set);
  return [
    {
      name: "corebook",
      refusals: (source) => refusalsIn(assembleFor(subject.machine, source)),
      bytes: (source) => assembleFor(subject.machine, source).bytes,
    },
    {
      name: "GNU as",
      refusals: (source, filler) => gnuRefusals(source, target, filler),
      bytes: (source) => gnuBuild(source, { target, base: CODE }).bytes,
    },
  ];
}

function assembleAgain(subject: Subject, set: SetName, code: Buffer): Listed[] {
  const listing = disassemble(subject, set, code);
  const mismatches = new Mismatches();
  const source = (lines: string[]) => sourceOf({ set, syntax: "unified" }, lines);
  for (const assembler of assemblers(subject, set)) {
    const refusals = assembler.refusals(source(listing.map(({ text }) => text)), "nop");
    const accepted = listing.map(({ text, instruction }, index) =>
      refusals.has(index + FIRST_LINE) ? `.space ${instruction.size}` : text,
    );
    const again = Buffer.from(assembler.bytes(source(accepted)));
    for (const [index, { instruction, offset, text }] of listing.entries()) {
      const refusal = refusals.get(index + FIRST_LINE);
      const [made, wanted] = [again, code].map((bytes) => bytes.toString("hex", offset, offset + instruction.size));
      if (made === wanted) continue;
      const example = `${hex(instruction.word)} is \`${text}\`: ${refusal ?? `the bytes ${made}`}`;
      mismatches.add(`${instruction.name} ${refusal ? "refused" : "changed"} by ${assembler.name}`, example);
    }
  }
  mismatches.check();
  return listing;
}

const asNumbers = (listing: Listed[]) => listing.map(({ text }) => text).filter((text) => text.startsWith("."));

describeWith(GNU_TOOLS, "disassembly assembles to the same word, with corebook and with GNU as", () => {
  it.each(SETS)("random %s instructions, none of them shown as a bare number", (set) => {
    const setting = { set, syntax: "unified", version: 7, unaligned: true } as const;
    const samples = drawSamples(new Dice(`disassembly ${set}`), setting, FORMS[set], 10_000 * SCALE);
    const lines = samples.flatMap((sample) => sample.lines);
    const { bytes } = gnuBuild(sourceOf(setting, lines), { target: gnuTarget(ARM, set), base: CODE });
    const listing = assembleAgain(ARM, set, bytes);
    expect(listing.flatMap((listed, index) => asNumbers([listed]).map((text) => `${lines[index]}: ${text}`))).toEqual(
      [],
    );
  });

  for (const subject of [ARM, ARM7TDMI]) {
    it(`random words on ${subject.machine}`, () => {
      const dice = new Dice(`words ${subject.machine}`);
      const words = Uint32Array.from({ length: (subject === ARM ? 20_000 : 5000) * SCALE }, () => dice.word());
      const listing = assembleAgain(subject, "arm", Buffer.from(words.buffer));
      expect(asNumbers(listing).length).toBeLessThan(listing.length / 2);
    });
  }

  it("rare words that GNU as takes in only one spelling, or in none", () => {
    const words = Uint32Array.of(0xa58ffe6f, 0x0e4df092, 0x228f014b, 0xfedcfd38, 0xeedcfd38);
    expect(assembleAgain(ARM, "arm", Buffer.from(words.buffer))).toHaveLength(words.length);
  });

  it("every Thumb halfword", () => {
    const halfwords = Uint16Array.from({ length: 0x10000 }, (_, index) => index);
    const listing = assembleAgain(ARM, "thumb", Buffer.from(halfwords.buffer));
    expect(asNumbers(listing).length).toBeLessThan(listing.length / 5);
  });
});
