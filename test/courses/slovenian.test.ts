// The figures of a Slovenian course, which writes GNU syntax with its variables before the code, all in .text.
import { expect, it } from "vitest";
import { openNotebook } from "../kernel/notebook/session.ts";
import { cell, expectCells, expectState, words, worked } from "./examples.ts";

const VARIABLES = "prvo: .word 0x40 / drugo: .word 0x10 / vsota: .space 4 / .align";
const BY_ADDRESS = "adr r0, prvo / ldr r1, [r0] / adr r0, drugo / ldr r2, [r0] / add r3, r2, r1 / adr r0, vsota";

it("a sum through adr has the course's machine code and results", async () => {
  const notebook = openNotebook();
  await notebook.pass(cell(`%%at 0x20 / ${VARIABLES} / _start: ${BY_ADDRESS} / str r3, [r0] / konec: b konec`));
  await notebook.pass("b _start");
  const code = words(0x2c, 0xe24f0014, 0xe5901000, 0xe24f0018, 0xe5902000, 0xe0823001, 0xe24f0020, 0xe5803000);
  expectState((place) => notebook.value(place), `${code} r0=0x28 r1=0x40 r2=0x10 r3=0x50 pc=0x48 mem32[0x28]=0x50`);
});

it("the same program runs as typed for CPUlator, with .org", () =>
  expectCells(
    [`.text / .org 0x20 / ${VARIABLES} / .global _start / _start: / ${BY_ADDRESS} / str r3, [r0] / end: b end`],
    "r3=0x50 mem32[vsota]=0x50 pc-prvo=0x28",
  ));

it("a sum through labels starts at __start, and stores into .text", () => {
  const code = "ldr r1, prvo / ldr r2, drugo / add r3, r2, r1 / str r3, vsota / __end: b __end";
  return expectCells([`.text / ${VARIABLES} / .global __start / __start: / ${code}`], "mem32[vsota]=80");
});

it("a load of the word just before it has the offset -12", () =>
  expectCells(["x: .word 123 / __start: ldr r1, x / __end: b __end"], "r1=123 mem32[__start]=0xe51f100c"));

it("a word lies in memory with its low byte first", () =>
  expectCells(["%%at 0x24 / BUF: .word 0x01020304"], "mem8[0x24]=4 mem8[0x25]=3 mem8[0x26]=2 mem8[0x27]=1"));

it("space is reserved to the byte", () =>
  expectCells(
    ["ENA: .space 40 / DVA: .space 10 / TRI: .space 20 / STIRI: .fill 8,1,0 / PET: .byte 1"],
    "DVA-ENA=40 TRI-DVA=10 STIRI-TRI=20 PET-STIRI=8",
  ));

it("initial values lie where GNU as puts them", () => {
  const texts = 'z: .asciz "Dober dan" / t: .ascii "Lep dan" / .align';
  const numbers = "w: .word 512, 1, 65537, 123456789 / h: .hword 1, 512, 65534 / i: .hword 0x7fe / b: .byte 1, 2, 3";
  return expectCells(
    [`%%at 0x1000 / ${texts} / ${numbers} / .align / p: .word z / .global z, t`],
    `t=0x100a w=0x1014 h=0x1024 i=0x102a b=0x102c p=0x1030 mem8[0x1009]=0
     ${words(0x1014, 512, 1, 65537, 123456789, 0x02000001, 0x07fefffe, 0x030201, 0x1000)}`,
  );
});

worked("addressing", [
  ["r1=0x9000 mem8[0x9000]=0xff", "ldrb r0, [r1] / ldrsb r2, [r1]", "r0=0xff r2=0xffffffff"],
  ["r0=0x9014 mem32[0x9018]=1 mem32[0x9000]=2", "ldr r1, [r0, #4] / ldr r5, [r0, #-20]", "r1=1 r5=2 r0=0x9014"],
  ["r2=0x9000 r7=0x1234", "strb r7, [r2,#10]", "mem32[0x9008]=0x340000"],
  ["r7=10 r5=10", "mov r1, #3 / add r2, r7, #0x20 / sub r4, r5, #1", "r1=3 r2=42 r4=9"],
  ["r7=0b1100 r12=0b1010 r5=9 r1=4", "and r2, r7, r12 / sub r4, r5, r1 / mov r1, r4", "r2=8 r4=5 r1=5"],
]);

const UNSIGNED = "cmp r1,#10 / movhi r2,#1 / movhs r3,#1 / moveq r4,#1 / movlo r5,#1 / movls r6,#1";

worked("comparisons", [
  ["r1=11", UNSIGNED, "C=1 Z=0 r2=1 r3=1 r4=0 r5=0 r6=0"],
  ["r1=10", UNSIGNED, "C=1 Z=1 r2=0 r3=1 r4=1 r5=0 r6=1"],
  ["r1=9", UNSIGNED, "C=0 Z=0 r2=0 r3=0 r4=0 r5=1 r6=1"],
  ["r1=-10", "cmn R1, #10", "Z=1 r1=-10"],
  ["r1=0", "cmp r1,#-1 / movgt r2,#1 / movhi r3,#1", "NZCV=0 r2=1 r3=0"],
]);

const JUMPING = "cmp r1, #10 / blo manj / add r4,r1,#8 / b dalje / manj: add r4,r1,#5 / dalje:";
const CHOOSING = "cmp r1,#10 / addlo r4,r1,#5 / addhs r4,r1,#8";
const BOTH = "cmp r0,r1 / cmpeq r2,r3 / addeq r4,r4,#1";

worked("loops and conditional execution", [
  ["r1=0", "sub r1, r1, #1", "r1=0xffffffff NZCV=0"],
  ["r1=4", "krog: add r0, r0, #1 / sub r1, r1, #1 / cmp r1, #0 / bne krog", "r0=4 r1=0"],
  ["r1=10", "krog: add r0, r0, #1 / subs r1, r1, #1 / bne krog / mov r2, #10", "r0=10 r1=0 r2=10 Z=1"],
  ["r0=5 r1=20 r2=3", "cmp r0, #5 / addne r1,r1,r0 / subne r1,r1,r2", "r1=20"],
  ["r0=6 r1=20 r2=3", "cmp r0, #5 / addne r1,r1,r0 / subne r1,r1,r2", "r1=23"],
  ["r1=9", JUMPING, "r4=14"],
  ["r1=10", JUMPING, "r4=18"],
  ["r1=9", CHOOSING, "r4=14"],
  ["r1=10", CHOOSING, "r4=18"],
  ["r0=1 r1=1 r2=2 r3=2", BOTH, "r4=1"],
  ["r0=1 r1=1 r2=2 r3=3", BOTH, "r4=0"],
  ["r0=1 r1=0 r2=2 r3=2", BOTH, "r4=0"],
]);

it("User mode reads the whole CPSR, and writes only its flags", () =>
  expectCells(["%set cpsr=0x10 r0=0xf00000d3 / msr cpsr_fc, r0 / mrs r1, cpsr"], "r1=0xf0000010"));

it("a constant may lack its #, and a label its colon", () =>
  expectCells(["%set r1=9 / cmp r1, 10 / blo MANJ / mov r4,#1 / MANJ add r5,r1,#5"], "r4=0 r5=14"));

it("a hex offset without 0x is refused, with the way out", async () => {
  const { failure } = await openNotebook().run("sub r0, pc, #2c");
  expect(failure?.problems[0].fix).toMatch(/hexadecimal as `0x/);
});
