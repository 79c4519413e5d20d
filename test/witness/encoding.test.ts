import { expect, it } from "vitest";
import { LIMITS } from "../../machines/assembler/limits.ts";
import { chooseBoard } from "../../machines/boards/catalogue.ts";
import type { Form } from "../../machines/isa/declaration/form.ts";
import { AddressSpace } from "../../machines/memory/address-space.ts";
import { Bus } from "../../machines/memory/bus.ts";
import { GNU_TOOLS, gnuBuild, gnuRefusals } from "../references/gnu.ts";
import { describeWith } from "../references/tools.ts";
import { ARM, assembleFor, gnuTarget, refusalsIn, SETS, SUBJECTS, type Subject, SYNTAXES } from "./cores.ts";
import { describeEncoding, encodingsMissedBy } from "./coverage.ts";
import { Mismatches } from "./mismatches.ts";
import { Dice, SCALE } from "./random/dice.ts";
import type { Setting } from "./random/draft.ts";
import { CODE } from "./random/memory.ts";
import { drawSamples, FIRST_LINE, FORMS, sourceOf } from "./random/samples.ts";

interface Line {
  readonly text: string;
  readonly mnemonic: string;
  readonly offset: number;
  readonly size: number;
}

function drawLines(name: string, setting: Setting, count: number): Line[] {
  const forms = FORMS[setting.set].filter(({ since }) => since <= setting.version);
  const dice = new Dice(`${name} ${setting.set} ${setting.syntax}`);
  return drawSamples(dice, setting, forms, count * SCALE).flatMap(({ lines, mnemonics, address, size }) =>
    lines.map((text, index) => ({ text, mnemonic: mnemonics[0], offset: address - CODE + index * size, size })),
  );
}

function compareBytes(subject: Subject, setting: Setting, lines: readonly Line[], mismatches: Mismatches): void {
  const source = sourceOf(
    setting,
    lines.map(({ text }) => text),
  );
  const theirs = gnuBuild(source, { target: gnuTarget(subject, setting.set), base: CODE }).bytes;
  let program = assembleFor(subject.machine, source);
  const refusals = refusalsIn(program);
  if (refusals.size > 0) {
    // The rest can still be compared.
    const accepted = lines.map(({ text, size }, index) => (refusals.has(index + FIRST_LINE) ? `.space ${size}` : text));
    program = assembleFor(subject.machine, sourceOf(setting, accepted));
  }
  const ours = Buffer.from(program.bytes);
  for (const [index, { text, mnemonic, offset, size }] of lines.entries()) {
    const refusal = refusals.get(index + FIRST_LINE);
    const [made, wanted] = [ours, theirs].map((bytes) => bytes.toString("hex", offset, offset + size));
    if (made === wanted && !refusal) continue;
    const found = refusal ?? `the bytes ${made}, but with GNU as ${wanted}`;
    mismatches.add(
      `${mnemonic}${refusal ? " refused" : ""}`,
      `\`${text}\` (${subject.machine}, ${setting.syntax}): ${found}`,
    );
  }
}

function compareRefusals(
  subject: Subject,
  setting: Setting,
  lines: readonly Pick<Line, "text" | "mnemonic">[],
  mismatches: Mismatches,
): number {
  const source = sourceOf(
    setting,
    lines.map(({ text }) => text),
  );
  const theirs = gnuRefusals(source, gnuTarget(subject, setting.set));
  const ours = refusalsIn(assembleFor(subject.machine, source));
  for (const [index, { text, mnemonic }] of lines.entries()) {
    const [refused, wanted] = [ours, theirs].map((refusals) => refusals.get(index + FIRST_LINE));
    if (refused && !wanted) mismatches.add(`${mnemonic} refused`, `\`${text}\`: ${refused}`);
    if (wanted && !refused) mismatches.add(`${mnemonic} accepted`, `\`${text}\`; GNU as says: ${wanted}`);
  }
  return theirs.size;
}

/** GNU as has these Thumb spellings only in unified syntax, where the same bits are compared. */
function isBeyondGnu({ encoding, spellings }: Form): boolean {
  // It never writes Thumb's `nop` hint for a core without Thumb-2.
  if (encoding.set === "thumb" && spellings[0] === "nop" && encoding.needs) return true;
  return encoding.dialect === "divided" && /^(rsb |mov .*<(shift|type)>)/.test(spellings[0]);
}

describeWith(GNU_TOOLS, "random instructions assemble to the same bytes as with GNU as", () => {
  it.each([
    { set: "arm", count: 100_000 },
    { set: "thumb", count: 20_000 },
  ] as const)("$count in $set state, with more on each real core, use every declared encoding", ({ set, count }) => {
    const mismatches = new Mismatches();
    const missed = encodingsMissedBy(set, () => {
      for (const subject of SUBJECTS) {
        for (const syntax of SYNTAXES) {
          const setting = { set, syntax, version: subject.version, unaligned: true };
          const wanted = subject === ARM ? count / SYNTAXES.length : 2000;
          const lines = drawLines(`bytes ${subject.machine}`, setting, wanted);
          expect(lines.length).toBeGreaterThanOrEqual(wanted);
          compareBytes(subject, setting, lines, mismatches);
        }
      }
    });
    expect.soft(missed.filter((form) => !isBeyondGnu(form)).map(describeEncoding)).toEqual([]);
    mismatches.check();
  });
});

describeWith(GNU_TOOLS, "a core refuses the instructions that GNU as refuses for it", () => {
  for (const subject of SUBJECTS.filter(({ version }) => version < 7)) {
    for (const set of subject.version < 6 ? SETS : (["arm"] as const)) {
      it(`${set} instructions on ${subject.machine}`, () => {
        const setting = { set, syntax: "unified", version: 7, unaligned: true } as const;
        // Refused lines move the others, so what depends on its place stays out.
        const isPlaced = (text: string) => set === "thumb" && /^(ldr|adr|blx).*\./i.test(text);
        // ARMv6 has the GE flags, but GNU as keeps this name for them from it.
        const namesGe = (text: string) => subject.version === 6 && /apsr_\w*g/i.test(text);
        const lines = drawLines("refusals", setting, 3000).filter(({ text }) => !isPlaced(text) && !namesGe(text));
        // The assembler stops listing problems at a limit.
        const size = LIMITS.diagnostics / 2;
        const mismatches = new Mismatches();
        let refused = 0;
        for (let at = 0; at < lines.length; at += size) {
          refused += compareRefusals(subject, setting, lines.slice(at, at + size), mismatches);
        }
        mismatches.check();
        expect(refused).toBeGreaterThan(100);
      });
    }
  }
});

it.each(SETS)("the random instructions include every %s mnemonic that corebook has", (set) => {
  const { model, createCore } = chooseBoard(ARM.machine);
  const drawn = SYNTAXES.flatMap((syntax) =>
    drawSamples(new Dice("coverage"), { set, syntax, version: 7, unaligned: true }, FORMS[set], 20_000),
  );
  const covered = new Set(drawn.flatMap(({ mnemonics }) => mnemonics));
  const listed =
    createCore(new AddressSpace(new Bus([])))
      .instructionSets.find(({ name }) => name === set)
      ?.mnemonics(model.features) ?? [];
  expect(listed.length).toBeGreaterThan(40);
  expect(listed.filter((mnemonic) => !covered.has(mnemonic))).toEqual([]);
});
