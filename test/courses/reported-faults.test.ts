// What users of other simulators ran into.
import { expect, it } from "vitest";
import { openNotebook } from "../kernel/notebook/session.ts";
import { cell, encoded, expectCells, worked } from "./examples.ts";

worked("a product keeps its low bits", [
  ["", "ldr r0,=0x7fffffff / mul r1,r0,r0", "r1=1"],
  ["r0=0x7fffffff", "smull r1,r2,r0,r0", "r1=1 r2=0x3fffffff"],
  ["r0=0xffffffff", "umull r1,r2,r0,r0", "r1=1 r2=0xfffffffe"],
]);

worked("flags at the sign boundary", [
  ["", "ldr r0,=0x7fffffff / mov r1,#0 / cmp r1,#0 / adcs r0,r0,r1", "r0=0x80000000 NZCV=0b1001"],
  ["r0=0x80000000", "sbcs r0,r0,r1", "r0=0x7fffffff NZCV=0b0011"],
  ["r0=5 r1=0xffffffff C=1", "adcs r0,r0,r1", "r0=5 NZCV=0b0010"],
]);

worked("shifts by 32 and more", [
  ["", "mov r0,#1 / mov r1,#32 / lsls r0,r0,r1", "r0=0 Z=1 C=1"],
  ["C=1", "mov r0,#1 / mov r1,#33 / lsls r0,r0,r1", "r0=0 Z=1 C=0"],
  ["r0=0x80000000 r1=32", "lsrs r0,r0,r1", "r0=0 Z=1 C=1"],
  ["r0=0x80000000 r1=200", "asrs r0,r0,r1", "r0=-1 C=1"],
  ["r0=0x80000001 r1=64", "rors r0,r0,r1", "r0=0x80000001 C=1"],
  ["r0=6 r1=256 C=1", "lsls r0,r0,r1", "r0=6 C=1"],
]);

worked("a load into pc lands at once", [
  ["", "mov r0,#0 / ldr pc,=t / mov r0,#9 / t: add r0,r0,#1 / add r0,r0,#2", "r0=3"],
  ["sp=0x9000", "adr r1,t / push {r1} / pop {pc} / mov r0,#9 / t: add r0,r0,#1", "r0=1"],
]);

worked("Q and GE are kept", [
  ["", "ldr r0,=0x0100ff00 / ssat16 r1,#8,r0", "r1=0x007fff80 Q=1"],
  ["r0=1 Q=1 GE=0b1010", "qadd r1,r0,r0 / adds r1,r0,r0", "Q=1 GE=0b1010"],
]);

encoded("the older order of suffixes", [["strneb r0,[r1]", 0x15c10000]]);

it("the unified order of suffixes", () => expectCells(["%%at 0x8000 / strbne r0,[r1]"], "mem32[0x8000]=0x15c10000"));

it("a bad line is refused, and nothing around it runs", async () => {
  const notebook = openNotebook();
  const { failure } = await notebook.run(cell("mov r5,#1 / ldrd r3,r4,[r0] / mov r6,#1"));
  expect(failure?.problems).toMatchObject([{ span: { line: 2 }, message: expect.stringContaining("even") }]);
  expect(notebook.value("r5 | r6")).toBe(0);
});

it("an IT block gives the same result run whole or one instruction at a time", async () => {
  const code = "movs r0,#1 / cmp r0,#1 / ite eq / moveq r1,#5 / movne r1,#6";
  await expectCells([code], "r1=5");
  await expectCells([`%%define / ${code}`, ...Array(4).fill("%run 1")], "r1=5");
});

it.each([
  ["AssemblyError", "mov r0"],
  ["Fault", "mov r1,#0x70000000 / ldr r0,[r1]"],
  ["LimitReached", "%limit 100 / again: add r0,r0,#1 / b again"],
  ["ExpectationFailed", "%expect r0 == 1"],
  ["NotAnswered", ".todo"],
  ["CommandError", "%nothing"],
])("%s fails the cell, and is not only drawn", async (name, code) => {
  expect((await openNotebook().run(cell(code))).failure?.name).toBe(name);
});

it.each([
  ["ARMSim#, halting with swi", ".text / mov r0,#7 ; seven / SWI 0x011 / mov r0,#8 / .end"],
  ["ARMSim#, with only .end", ".text / ldr r1,=n / ldr r0,[r1] / .data / n: .word 7 / .end"],
  [
    "VisUAL",
    "list dcd 3, 4 / room fill 24 / mov r1, #list / ldr r2, [r1] / bl more / done end / more ldr r3, [r1, #4] / add r0, r2, r3 / mov pc, lr",
  ],
  [
    "Keil",
    " AREA x, CODE, READONLY / sum RN 0 /  ENTRY /  MOV sum, #2_0101 / while ADD sum, sum, #&2 / STOP B STOP /  END",
  ],
  [
    "CPUlator",
    ".global _start / .equ N, 7 / _start: mov r1, #N // seven / str r1, v / ldr r0, v / END: B END / v: .word 0",
  ],
])("a program for %s runs to its own end", (_, code) => expectCells([code], "r0=7"));

it("ARMSim#'s console calls print", async () => {
  const { stdout } = await openNotebook().run(cell('ldr r0,=text / swi 0x02 / swi 0x11 / text: .asciz "hello"'));
  expect(stdout).toBe("hello");
});
