import { describe, expect, it } from "vitest";
import type { Label, Program } from "../../../machines/assembler/program.ts";
import { GNU_TOOLS } from "../../references/gnu.ts";
import { describeWith } from "../../references/tools.ts";
import { assembled, BASE, dump, errorsOf, fileOf, gnuFile, tryAssembling } from "./assembling.ts";

const finder =
  (...labels: Label[]) =>
  (name: string) =>
    labels.find((label) => label.name === name);

const armAt = (address: number, name = "other"): Label => ({ name, address, size: 4, instructionSet: "arm" });

function relinked(program: Program, ...labels: Label[]): string {
  const bytes = program.bytes.slice();
  for (const reference of program.references) {
    const patches = reference.relink(finder(...labels));
    if ("message" in patches) return patches.message;
    for (const patch of patches) bytes.set(patch.bytes, patch.address - program.base);
  }
  return dump(bytes);
}

describeWith(GNU_TOOLS, "a reference to another cell's label", () => {
  const gnuWith = (source: string, address: number) => gnuFile(`start: ${source}\nother = start + ${address - BASE}`);

  it.each([
    ["bl other\nbne other + 4"],
    ["ldr r0, =other\nldr r1, =other + 8\nldr r2, =other\nldr r3, =0x12345678"],
    [".word 1, other, other - ."],
    [".thumb\nldr r0, =other\nnop"],
    ["mov r0, #other\nadr r1, other\nnop", "ldr r0, =other\nldr r1, =other\nnop"],
  ])("follows the label in %j", (source, gnu = source) => {
    const [first, second] = [BASE + 0x400, BASE - 0x2344];
    const program = assembled(source, { findLabel: finder(armAt(first)) });
    expect(fileOf(program)).toBe(gnuWith(gnu, first));
    expect(relinked(program, armAt(second))).toBe(gnuWith(gnu, second));

    const early = assembled(source, { allowUndefined: true });
    expect(early.references.map(({ resolved }) => resolved)).not.toContain(true);
    expect(relinked(early, armAt(second))).toBe(gnuWith(gnu, second));
  });

  it("becomes `blx` when the routine becomes Thumb code", () => {
    const program = assembled("bl other", { findLabel: finder(armAt(BASE + 0x400)) });
    const theirs = gnuFile("blx other\n.thumb\nnop\n.thumb_func\nother: nop").slice(0, 9);
    expect(relinked(program, { ...armAt(BASE + 6), instructionSet: "thumb" })).toBe(theirs);
  });

  it("keeps two undefined labels in separate literals", () => {
    const program = assembled("ldr r0, =one\nldr r1, =two\nnop", { allowUndefined: true });
    const theirs = gnuFile("ldr r0, =0x1234\nldr r1, =0x5678\nnop");
    expect(relinked(program, armAt(0x1234, "one"), armAt(0x5678, "two"))).toBe(theirs);
  });
});

describe("names across cells", () => {
  it("binds a cell's own label for good, even one further down", () => {
    const program = assembled("b other\nnop\nother: nop", { findLabel: finder(armAt(0x100)) });
    expect(program.references).toEqual([]);
    expect(fileOf(program)).toBe(fileOf(assembled("b 1f\nnop\n1: nop")));
  });

  it("says why a reference cannot follow", () => {
    const program = assembled("ldr r0, other", { findLabel: finder(armAt(BASE + 0x40)) });
    expect(relinked(program)).toBe("`other` is not defined.");
    expect(relinked(program, armAt(BASE + 0x40000))).toMatch(/away|reach|far/);
  });

  it("leaves a constant as it was when the label moves", () => {
    const program = assembled(".equ FIXED, other + 4\n.word FIXED", { findLabel: finder(armAt(0x100)) });
    expect(program.references).toEqual([]);
    expect(program.definitions.constants.get("FIXED")).toBe(0x104);
  });

  it("hands constants, macros and register names on", () => {
    const { definitions } = assembled(".equ N, 3\nsum .req r4\n.macro bump by\nadd sum, sum, #\\by\n.endm");
    const second = assembled("bump N\n.set N, N + 1\nbump N", { definitions });
    expect(fileOf(second)).toBe(fileOf(assembled("add r4, r4, #3\nadd r4, r4, #4")));
    expect(definitions.constants.get("N")).toBe(3);
  });

  it("lets a cell that defines things be run again", () => {
    const source = "N EQU 3\nsum RN 4\n MACRO\n bump\n ADD sum, sum, #N\n MEND\n bump";
    const first = assembled(source);
    expect(fileOf(assembled(source, { definitions: first.definitions }))).toBe(fileOf(first));
  });

  it("does not let a mistyped register or a numeric label wait for a later cell", () => {
    for (const source of ["mov r0, r16", "b 1f"])
      expect(errorsOf(tryAssembling(source, { allowUndefined: true }))).toHaveLength(1);
  });
});

describe("included files", () => {
  const files: Record<string, Uint8Array> = {
    "board.s": Buffer.from("\ufeff.equ LEDS, 7\r\n", "utf16le"),
    "keil.inc": Buffer.from("KEYS EQU &10\n END\n"),
    "bad.s": Buffer.from("nop\nmov r0, #missing"),
    "raw.bin": Uint8Array.of(1, 2, 3, 4, 5, 6),
  };
  const readFile = (name: string) => {
    if (!files[name]) throw new Error("There is no such file.");
    return { name, bytes: files[name] };
  };

  it("reads source in any encoding, and raw bytes", () => {
    const { bytes } = assembled('.include "board.s"\n.data\n.byte LEDS\n.incbin "raw.bin", 1, 3', { readFile });
    expect([...bytes]).toEqual([7, 2, 3, 4]);
  });

  it("goes on after the END of armasm's include files", () => {
    const program = assembled(" AREA x, CODE\n GET keil.inc\n MOV r0, #KEYS\n END", { readFile });
    expect(fileOf(program)).toBe(fileOf(assembled("mov r0, #16")));
  });

  it("shows an error in its own file, and the line that included it", () => {
    expect(errorsOf(tryAssembling('\n\n.include "bad.s"\n.include "none.s"', { readFile }))).toMatchObject([
      { span: { file: "bad.s", line: 2 }, related: [{ span: { file: "test.s", line: 3 } }] },
      { message: "`none.s` cannot be read. There is no such file." },
    ]);
  });
});
