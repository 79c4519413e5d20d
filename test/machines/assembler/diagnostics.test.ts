import { describe, expect, it } from "vitest";
import { assemble } from "../../../machines/assembler/assemble.ts";
import type { Diagnostic } from "../../../machines/assembler/program.ts";
import { formatDiagnostics } from "../../../machines/assembler/report.ts";
import { decodeSource } from "../../../machines/assembler/source.ts";
import { ARM1136, TEACHING_ARM } from "../../../machines/isa/arm/models.ts";
import { errorsOf, tryAssembling } from "./assembling.ts";

/** A source with «» round what must be underlined, and words that the reason and the fix must hold. */
type Case = readonly [marked: string, reason: string, fix: string];

function check(severity: Diagnostic["severity"], ...[marked, reason, fix]: Case): void {
  const lines = marked.split("\n");
  const index = lines.findIndex((line) => line.includes("«"));
  const { diagnostics } = tryAssembling(marked.replace(/[«»]/g, ""));
  expect(diagnostics).toHaveLength(1);
  expect(diagnostics[0]).toMatchObject({
    severity,
    span: { line: index + 1, from: lines[index].indexOf("«"), to: lines[index].indexOf("»") - 1 },
  });
  expect(diagnostics[0].message).toContain(reason);
  expect(diagnostics[0].fix ?? "").toContain(fix);
}

const MISTAKES: Case[] = [
  ["«mvo» r0, r1", "not an instruction", "`mov`"],
  ["loop «ADDD» r0, r0, #1", "not an instruction", "`ADD`"],
  ["«npo»", "nothing uses it as a label", "`nop`"],
  ["«bnee» end\nend: nop", "not an instruction", "`bne`"],
  ["«movr0», #1", "not an instruction", "`mov r0`"],
  ["x: «BLL0» x", "not an instruction", "`BLLO`"],
  ["«BTC» R0, R1, R2", "not an instruction", "`BIC`"],
  ["«XOR» R0, R1, R2", "not an ARM instruction", "`eor`"],
  ["«STMD» R13!, {R0}", "not an instruction", "STMFD"],
  ["«ret»", "x86", "`bx lr`"],
  ["«vadd.f32» s0, s1, s2", "floating-point", "fixed-point"],
  ["«\u041cOV» r0, #1", "not an instruction", "Cyrillic"],
  ["mov r0, #2 «×» 3", "multiplication sign", "slide"],
  ["x: «.wrod» 1", "not a directive", "`.word`"],
  ["x «db» 1", "another assembler", "`.byte`"],
  ["«my label»: nop", "space", "`my_label:`"],
  ["«This is my program»", "not assembly", "`;`"],
  ["«int x = 5»;", "looks like C", "instruction"],
  ["«r0 = r1 + 1»", "Only an instruction", "`add r0, r1, #1`"],
  ["lopp: b «loop»", "not defined", "`lopp`"],
  ["bl «printf»", "not defined", "C library"],
  ["mov r0, #«FF»", "not defined", "`0xFF`"],
  ["Sum: nop\nsum: b «SUM»", "could mean", "capitals"],
  ["a: nop\n«a»: nop", "defined twice", "another name"],
  ["mov «r16», #1", "not a register", "r0 to r15"],
  ["mov r0, «x1»", "register", "64-bit"],
  ["SUBS PC, «R14_irq», #4", "not a register", "mode"],
  ["mov r0, «#0x102»", "0x102", "`ldr r0, =0x102`"],
  ["nop\nldrd «r3», r4, [r0]\nnop", "even", ""],
  ["add r0 «r1» r2, lsl #2", "`,`", "`add r0, r1, r2, lsl #2`"],
  ["ldr r0, [r1 «#»4]", "`,`", "`ldr r0, [r1, #4]`"],
  ["ldr r0, 4«(»r1)", "`(`", "`ldr r0, [r1, #4]`"],
  ["mov r0, #«r1»", "is a register", "Leave out the `#`"],
  ["x: b «=»x", "`=`", "`b x`"],
  ["add r0, r1, «x»\nx: .word 1", "not for the value", "`ldr r3, x`"],
  ["mov r0, «cpsr»", "not defined", "`mrs r0, cpsr`"],
  ["add r0, «r», #1", "neither a register", "spelling"],
  ["ldr«,» r0, [r1]", "a register", "`ldr r0, [r1]`"],
  ["nop\n  «ENDIF»", "no open condition", "Remove"],
  [" AREA a, CODE\n «FRAME» PUSH {r4}", "does not support", ""],
  ["ldr r0, «5»", "taken as an address", "`ldr r0, =5`"],
  ["ldr r0, [r1, r2«*»4]", "`*`", "`ldr r0, [r1, r2, lsl #2]`"],
  ["mov r0, «=»5", "Only `ldr`", "`#1`"],
  ["mov r0, #«1.5»", "whole numbers", "Scale"],
  ["mov r0, #1 «#» one", "`#`", "comment"],
  ["ldr r0, «=0x12345678»\n.space 5000", "literal pool", "`.ltorg`"],
  ["b «small»\n.thumb\nsmall: nop", "Thumb code", "`bx r3`"],
  [".word «09»", "not a number", "octal"],
  [".word «0FFh»", "not a number", "`0x0FF`"],
  [".word «1/0»", "divides by zero", ""],
  [".word 1 «2»", "end of the line", "comma"],
  ["x DCB «'hello'», 0", "one character", '`"hello"`'],
  ['.asciz «"hello»', "closing quote", '`"`'],
  [".equ X «5»\n.word X", "comma", "`.equ X, 5`"],
  ["X .equ «5»", "a name", "`.equ X, 5`"],
  [".if «LATER»\n.endif\n.equ LATER, 1", "further down", "above"],
  [".macro m a\n.word «a»\n.endm\nm 1", "not defined", "`\\a`"],
  ["«m»\n.macro m\n.endm", "before it is defined", "above"],
  [".bss\n«.word 1»", "only zeros", "`.data`"],
];

describe("a mistake gets one error, with its place, reason and fix", () => {
  it.each(MISTAKES)("%j", (...row) => check("error", ...row));
});

describe("what assembles, but may surprise", () => {
  it.each<Case>([
    [".byte «256»", "does not fit", "larger"],
    [".byte 1\n«nop»", "not aligned", "`.align`"],
    ["«.data»:\n.word 1", "a label", "colon"],
    ["x: .word 1\n«cmp r0, x»", "not for the value", ""],
    [".word 1«,»", "a zero is stored", "comma"],
    [".end\n«nop»", "Nothing after", "last line"],
  ])("%j gets a warning", (...row) => check("warning", ...row));

  it.each<Case>([
    ["mov r0, #1; «mov r1, #2»", "comment", "line of its own"],
    ["«.cpu cortex-m4»", "Thumb-2", ""],
    ["mov «RO», #1", "`R0`", ""],
    ["«mov r0, #x»\nx: .word 1", "literal pool", ""],
  ])("%j gets a note", (...row) => check("note", ...row));

  it("notes that a move became movw", () => {
    const { diagnostics } = tryAssembling("mov r0, #0x102", { model: TEACHING_ARM });
    expect(diagnostics).toMatchObject([{ severity: "note", message: expect.stringContaining("movw") }]);
  });

  it.each([
    "add r0, r0, #1 ; add one",
    "mov r0, r1 ; b is in r1",
    "done",
    "isr",
    "back end",
    "body nop",
    "nop ; and stop",
    "loop\n nop\nexit",
  ])("%j gets nothing", (source) => expect(tryAssembling(source).diagnostics).toEqual([]));

  it("warns of a guessed code page only where a string depends on it", () => {
    const options = { model: ARM1136, machineName: "arm1136", base: 0 };
    const count = (text: string) =>
      assemble(decodeSource("a.s", Buffer.from(text, "latin1")), options).diagnostics.length;
    expect([count('.asciz "a" ; café'), count('.asciz "café"')]).toEqual([0, 1]);
  });
});

describe("the list of errors", () => {
  it("has every one, in order, and none that follows from another", () => {
    const source = "mvo r0, r1\nhere: mov r0, #0x102\nb here\n.equ N, 1 +\nmov r1, #N\nb nowhere";
    expect(errorsOf(tryAssembling(source)).map(({ span }) => span.line)).toEqual([1, 2, 4, 6]);
  });

  it.each([".macro m\nnop", ".if 1\nnop", ".rept 2", "nop /* more", " MACRO"])("marks %j as unfinished", (source) => {
    expect(errorsOf(tryAssembling(source))).toMatchObject([{ isUnclosed: true }]);
  });

  it("is drawn with the line, an underline and the macro's call", () => {
    const { diagnostics } = tryAssembling(".macro go to\n\tb \\to\n.endm\nstart: go strat");
    expect(formatDiagnostics(diagnostics, { colour: false }).split("\n")).toEqual([
      "error: `strat` is not defined.",
      " --> test.s:2:4",
      "  |",
      "2 |     b strat",
      "  |       ^^^^^",
      " --> test.s:4:8",
      "  |",
      "4 | start: go strat",
      "  |        -------- This is in the macro `go`, which is used here.",
      "  = help: Did you mean `start`?",
    ]);
  });

  it("wraps between words, and never inside code", () => {
    const { diagnostics } = tryAssembling("b gone");
    expect(formatDiagnostics(diagnostics, { colour: false, width: 44 }).split("\n").slice(-2)).toEqual([
      "  = help: Define it as a label (`gone:`) or",
      "          as a constant (`.equ gone, 1`).",
    ]);
  });

  it("does not let the source steer the terminal", () => {
    const { diagnostics } = tryAssembling('.error "\x1b[2J"');
    expect(formatDiagnostics(diagnostics, { colour: false })).not.toContain("\x1b");
  });
});
