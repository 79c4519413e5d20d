// The figures of an Italian course in the style of Harris and Harris's textbook, which has only fragments of programs.
import { expect, it } from "vitest";
import { openNotebook } from "../kernel/notebook/session.ts";
import { encoded, expectCells, worked } from "./examples.ts";

encoded("fields", [
  ["STR R11, [R5], #-26", 0xe405b01a],
  ["LDR R3, [R4, R5]", 0xe7943005],
  ["STR R9, [R1, R3, LSL #2]", 0xe7819103],
  ["ADD R0, R1, #42", 0xe281002a],
  ["SUB R2, R3, #0xFF0", 0xe2432eff],
  ["ADD R5, R6, R7", 0xe0865007],
  ["ORR R9, R5, R3, LSR #2", 0xe1859123],
  ["EOR R8, R9, R10, ROR R12", 0xe0298c7a],
  ["ROR R1, R2, #23", 0xe1a01be2],
  ["CMPS R5, R9", 0xe1550009],
]);

encoded("one byte at four rotations", [
  ["MOV R0, #0x0000008F", 0xe3a0008f],
  ["MOV R0, #0xC0000023", 0xe3a0018f],
  ["MOV R0, #0xF0000008", 0xe3a0028f],
  ["MOV R0, #0x0000023C", 0xe3a00f8f],
]);

encoded("the bits P, W, L and B", [
  ["STR R0, [R1], #4", 0xe4810004],
  ["STRB R0, [R1, #4]", 0xe5c10004],
  ["LDR R0, [R1, #4]!", 0xe5b10004],
  ["LDRB R0, [R1, #4]", 0xe5d10004],
]);

worked("logic and shifts", [
  [
    "r1=0x46a1f1b7 r2=0xffff0000",
    "AND R3, R1, R2 / ORR R4, R1, R2 / EOR R5, R1, R2 / BIC R6, R1, R2 / MVN R7, R2",
    "r3=0x46a10000 r4=0xfffff1b7 r5=0xb95ef1b7 r6=0xf1b7 r7=0xffff",
  ],
  ["r1=0xf234012f r2=0xffffff00", "AND R3, R1, #0xFF / BIC R4, R1, R2", "r3=0x2f r4=0x2f"],
  ["r1=0xf2340000 r2=0x12bc", "ORR R3, R1, R2", "r3=0xf23412bc"],
  [
    "r5=0xff1c10e7",
    "LSL R0, R5, #7 / LSR R1, R5, #17 / ASR R2, R5, #3 / ROR R3, R5, #21",
    "r0=0x8e087380 r1=0x7f8e r2=0xffe3821c r3=0xe0873ff8",
  ],
  ["r8=0x081c16e7 r6=20", "LSL R4, R8, R6 / ROR R5, R8, R6", "r4=0x6e700000 r5=0xc16e7081"],
  // The course calls this a division, but it rounds down.
  ["r1=-7", "ASR R0, R1, #1", "r0=-4"],
  // The course's own datapath leaves C alone here.
  ["r1=1 r2=3", "ANDS R0, R1, R2, LSR #1", "r0=1 NZCV=0b0010"],
  ["r1=1 r2=2 NZCV=0b0011", "ANDS R0, R1, R2", "NZCV=0b0111"],
]);

worked("conditions", [
  [
    "r5=17 r9=23 r1=50 r2=9 r3=4 r8=0x100",
    "CMP R5, R9 / SUBEQ R1, R2, R3 / ORRMI R4, R8, R9",
    "NZCV=0b1000 r1=50 r4=0x117",
  ],
  // Four-bit numbers, at the top of the word.
  ["r0=0x90000000 r1=0x20000000", "CMP R0, R1 / MOVHS R2, #1 / MOVGE R3, #1", "NZCV=0b0011 r2=1 r3=0"],
  ["r0=0x50000000 r1=0xd0000000", "CMP R0, R1 / MOVHS R2, #1 / MOVGE R3, #1", "NZCV=0b1001 r2=0 r3=1"],
  [
    "r0=7 r1=0x9000",
    "SUBEQS R2, R0, R0 / STREQ R0, [R1], #4 / BEQ over / MOV R3, #1 / over: ; nothing was written",
    "NZCV=0 r1=0x9000 mem32[0x9000]=0 r3=1",
  ],
]);

worked("memory, multiplication and the program counter", [
  ["r7=5", "MOV R1, #21 / MOV R2, #0 / STR R7, [R2, R1, LSL #2]", "mem32[0x54]=5"],
  ["mem32[8]=0x01ee2842 mem32[40]=6", "MOV R5, #0 / LDR R7, [R5, #8] / LDR R6, [R5, #40]", "r7=0x01ee2842 r6=6"],
  ["r5=0x9000 mem32[0x9010]=3", "LDR R3, [R5, #16]!", "r3=3 r5=0x9010"],
  ["r1=0x9000 mem32[0x9000]=4", "LDR R8, [R1], #8", "r8=4 r1=0x9008"],
  ["r5=0x9000 r11=8", "STR R11, [R5], #-26", "mem32[0x9000]=8 r5=0x8fe6"],
  // The course has the operands in another order.
  ["r3=0xffffffff r4=5", "UMULL R1, R2, R3, R4", "r1=0xfffffffb r2=4"],
  ["r3=0xffffffff r4=5", "SMULL R1, R2, R3, R4", "r1=0xfffffffb r2=0xffffffff"],
  ["", "first: MOV R0, R15 / ADR R1, first / SUB R0, R0, R1", "r0=8"],
  // The course says that BL saves R15, which would give 8.
  ["", "call: BL next / next: ADR R1, call / SUB R0, LR, R1", "r0=4"],
]);

it.each([
  ["little", 0x67],
  ["big", 0x45],
])("the second byte of 0x23456789 on a %s-endian machine", async (order, byte) => {
  for (const machine of ["arm", "arm7tdmi"]) {
    await expectCells(
      [`%machine ${machine} endian=${order}`, "%set mem32[0]=0x23456789 / LDRB R7, [R2, #1]"],
      `r7=${byte}`,
    );
  }
});

it("a comment may touch its operand, or follow a label that has no colon", () =>
  expectCells(["B there / MOV R1, #9 / there ; the end of the jump / MOV R0, #5;five"], "r0=5 r1=0"));

it.each([
  ["BTC R0, R1, R2", /bic/i],
  ["ADD t, b, c", /register/],
  ["LDR R0, [Rn, imm12]", /register/],
])("%s is refused, with what belongs there", async (line, advice) => {
  const { failure } = await openNotebook().run(line);
  expect(failure?.name).toBe("AssemblyError");
  expect(`${failure?.problems[0].message} ${failure?.problems[0].fix}`).toMatch(advice);
});
