import { describe, expect, it } from "vitest";
import { A32, OPERATIONS, THUMB } from "../../../machines/isa/arm/instruction-sets.ts";
import { TEACHING_ARM } from "../../../machines/isa/arm/models.ts";
import type { Form } from "../../../machines/isa/declaration/form.ts";
import { Dice } from "../../witness/random/dice.ts";
import { assembleOn, runOne } from "./running.ts";

const { features } = TEACHING_ARM;
const refines = (a: Form, b: Form) => a.encoding.refines?.includes(b.operation.name) ?? false;

/** Among the words that have the fixed bits of both, one that both decode. */
function sharedWord(a: Form, b: Form, dice: Dice) {
  const [first, second] = [a.pattern, b.pattern];
  if (a.size !== b.size || ((first.value ^ second.value) & first.mask & second.mask) !== 0) return undefined;
  const free = ~(first.mask | second.mask) & (2 ** first.width - 1);
  const words = Array.from({ length: 2000 }, (_, index) => (index % 2 ? dice.word() : dice.word() & dice.word()));
  return [0, -1, ...words]
    .map((bits) => (first.value | second.value | (bits & free)) >>> 0)
    .find((word) => a.decode(word, features) && b.decode(word, features));
}

describe.each([A32, THUMB])("the encodings of $name", (set) => {
  const decoded = set.forms.filter(({ encoding }) => !encoding.alias);

  it("overlap only where one says that it refines the other", () => {
    const dice = new Dice(`overlap ${set.name}`);
    const overlaps = decoded.flatMap((a, index) =>
      decoded.slice(index + 1).flatMap((b) => (sharedWord(a, b, dice) === undefined ? [] : [[a, b]])),
    );
    const undeclared = overlaps.filter(([a, b]) => !refines(a, b) && !refines(b, a));
    expect(undeclared.map(([a, b]) => `${a.manual} and ${b.manual}`)).toEqual([]);
    expect(overlaps.length).toBe(decoded.filter(({ encoding }) => encoding.refines).length);
  });

  it("are a whole number of units long, and give every operand some bits", () => {
    const odd = set.forms.filter(
      ({ size, slots }) => ![set.unit, 4].includes(size) || slots.some(({ width }) => !width),
    );
    expect(odd.map(({ manual }) => manual)).toEqual([]);
  });

  it("have help under every mnemonic", () => {
    expect(set.mnemonics(features).filter((mnemonic) => !set.help(mnemonic)?.syntax.length)).toEqual([]);
  });
});

describe("every operation", () => {
  it("has a name of its own, a title, and a summary in whole sentences", () => {
    expect(new Set(OPERATIONS.map(({ name }) => name)).size).toBe(OPERATIONS.length);
    expect(OPERATIONS.filter(({ title, summary }) => !/^[A-Z]/.test(title) || !/^[A-Z].*\.$/.test(summary))).toEqual(
      [],
    );
  });

  it("has an example of itself that assembles without a remark", () => {
    const faulty = OPERATIONS.filter(
      ({ name, example }) =>
        A32.help(example.split(" ")[0])?.name !== name || assembleOn("arm", example).diagnostics.length,
    );
    expect(faulty.map(({ example }) => example)).toEqual([]);
  });

  it("has an example that runs on a new machine, unless it is meant to stop or needs what is not there", () => {
    const stopping = /^(svc|bkpt|udf|wfi|rfe..|cdp2?|mcrr?2?|mrr?c2?|ldc2?l?|stc2?l?)$/;
    const stopped = OPERATIONS.filter(({ example }) => runOne("arm", example).stop.kind !== "paused");
    expect(stopped.map(({ name }) => name)).toEqual(
      OPERATIONS.map(({ name }) => name).filter((name) => stopping.test(name)),
    );
  });
});

describe("help", () => {
  it("explains the suffixes, in either order", () => {
    for (const typed of ["addseq", "ADDEQS"]) {
      expect(A32.help(typed)?.suffixes.map(({ text }) => text)).toEqual(["s", "eq"]);
    }
    expect(A32.help("ldreqb")?.title).toBe("Load register byte");
    expect(A32.help("bls")).toMatchObject({ name: "b", suffixes: [{ text: "ls" }] });
  });

  it("writes out the operands that a form fixes", () => {
    expect(A32.help("ldr")?.syntax).toContain("ldr{cond} rt, label");
    expect(THUMB.help("ldr")?.syntax).toContain("ldr rt, [sp{, #offset}]");
  });
});

describe("disassembly", () => {
  it.each([
    [0xe51b0104, "ldr r0, [r11, #-260]"],
    [0xe5110000, "ldr r0, [r1, #-0]"],
    [0xe6110102, "ldr r0, [r1], -r2, lsl #2"],
    [0x15c10000, "strbne r0, [r1]"],
    [0xe92d40f0, "push {r4-r7, lr}"],
    [0xe52de004, "push {lr}"],
    [0xe49df004, "pop {pc}"],
    [0xe1b00101, "lsls r0, r1, #2"],
    [0xe3a00104, "mov r0, #4, 2"],
    [0xeafffffe, "b 0x00008000"],
    [0xe1c030d0, ".inst 0xe1c030d0 /* ldrd r3, r4, [r0] */"],
  ])("of %d is %s", (word, text) => {
    expect(A32.decode(word, undefined, features).disassemble(0x8000)).toBe(text);
  });
});
