// The figures of an English course in the style of Hamacher's textbook, which writes armasm in capitals.
import { describe, expect, it } from "vitest";
import { openNotebook } from "../kernel/notebook/session.ts";
import { encoded, expectCells, words, worked } from "./examples.ts";

encoded("transfers and rewritten constants", [
  ["LDMIA R10!,{R0, R2, R5, R7}", 0xe8ba00a5],
  ["LDR R0, [R1, -R2,LSL #4]!", 0xe7310202],
  ["LDR R2, =127", 0xe3a0207f],
  ["ADD R0, R3, #-17", 0xe2430011],
  ["MOV R0, #-5", 0xe3e00004],
  ["B .+100", 0xea000017],
  ["BGT .-12", 0xcafffffb],
  ["LDR R1, .+68", 0xe59f103c],
  ["ADR R3, .+28", 0xe28f3014],
  ["ADR R3, .-28", 0xe24f3024],
]);

worked("results", [
  [`r10=1000 ${words(1000, 11, 22, 33, 44)}`, "LDMIA R10!,{R0,R2,R5,R7}", "r0=11 r2=22 r5=33 r7=44 r10=1016"],
  // The course gives R0 the address.
  ["r1=2000 r2=3 mem32[1952]=77", "LDR R0,[R1,-R2,LSL #4]!", "r0=77 r1=1952"],
  ["r3=100", "ADD R0,R3,#-17", "r0=83"],
  // The course prints 0xFFFFFFF5.
  ["", "MOV R0,#-5", "r0=0xfffffffb"],
  ["r2=5 r4=3", "ADD R0,R2,R4,LSL #4", "r0=53"],
  ["r3=0x1234abcd", "MOV R3,R3,ROR #16", "r3=0xabcd1234"],
  ["r2=1 r3=0xffffffff r4=2 r5=3", "ADDS R7,R3,R5 / ADC R6,R2,R4", "r6=4 r7=2"],
  ["r2=2 r3=1 r4=1 r5=2", "SUBS R7,R3,R5 / SBC R6,R2,R4", "r6=0 r7=0xffffffff"],
  ["r1=0x10001 r2=0x30000", "MUL R0,R1,R2", "r0=0x30000"],
  ["r1=6 r2=7 r3=100", "MLA R0,R1,R2,R3", "r0=142"],
  ["r2=7 Z=1", "TST R2,#1", "Z=0"],
  ["r2=8", "TST R2,#1", "Z=1"],
  ["r2=6", "TEQ R2,#6", "Z=1 r2=6"],
  ["r2=5 Z=1", "TEQ R2,#6", "Z=0"],
  ["r2=-6", "CMN R2,#6", "NZCV=0b0110"],
  [
    "r1=1000 mem32[1000]=0x1234f08a",
    "LDRB R2,[R1] / LDRH R3,[R1] / LDRSB R4,[R1] / LDRSH R5,[R1]",
    "r2=0x8a r3=0xf08a r4=0xffffff8a r5=0xfffff08a",
  ],
  ["", "BL TWICE / BACK: B OUT / TWICE: ADR R1,BACK / SUBS R0,R14,R1 / MOV R15,R14 / OUT:", "r0=0 Z=1"],
]);

const MODES = { fiq: 0x11, irq: 0x12, svc: 0x13, abt: 0x17, und: 0x1b, sys: 0x1f };

worked(
  "what a mode shares with User mode",
  Object.entries(MODES).map(([name, bits]) => {
    const shared = (first: number) => (name === "sys" || (name !== "fiq" && first < 13) ? 2 : 1);
    const inMode = "MOV R7,#2 / MOV R8,#2 / MOV R12,#2 / MOV R13,#2 / MOV R14,#2";
    return [
      "cpsr=0xdf r7=1 r8=1 r12=1 sp=1 lr=1",
      `MSR CPSR_c,#${0xc0 | bits} / ${inMode} / MSR CPSR_c,#0xd0`,
      `r7=2 r8=${shared(8)} r12=${shared(12)} sp=${shared(13)} lr=${shared(14)}`,
    ];
  }),
);

it("a constant too wide for MOV is loaded from a word near the program counter", async () => {
  const notebook = openNotebook();
  await notebook.pass("%machine arm926\nWIDE LDR R2, =&ABCD3456\nNOP\nNOP");
  expect(notebook.value("r2")).toBe(0xabcd3456);
  expect(notebook.value("mem32[WIDE] >> 12")).toBe(0xe59f2);
  expect(notebook.value("mem32[WIDE + 8 + (mem32[WIDE] & 0xfff)]")).toBe(0xabcd3456);
});

it("a program in unnamed areas, with no halt, totals its list and stops cleanly", async () => {
  const program = `
        AREA CODE
        ENTRY
        LDR  R3, K
        LDR  R4, FIRST
        MOV  R5, #0
MORE    LDR  R6, [R4], #4   ;next item
        ADD  R5, R5, R6
        SUBS R3, R3, #1     ; one fewer
        BGT  MORE
        STR  R5, TOTAL
        AREA DATA
TOTAL   DCD  0
K       DCD  5
FIRST   DCD  ITEMS
ITEMS   DCD  3, -17, 27, -12, 322
        END`;
  await expectCells([program], "mem32[TOTAL]=323 instructions=24");
});

it("both byte orders are there", async () => {
  const code = "%set r1=1000 r0=0x11223344 / STR R0,[R1] / LDRB R2,[R1] / LDRH R3,[R1,#2]";
  await expectCells(["%machine arm926", code], "r2=0x44 r3=0x1122");
  await expectCells(["%machine arm926 endian=big", code], "r2=0x11 r3=0x3344");
});

describe("exceptions", () => {
  const NOWHERE = 0x70000000;
  const USER = "cpsr=0x60000010";

  it.each([
    { name: "an undefined instruction", cause: "DCI &E7F000F0", vector: 4, mode: MODES.und },
    { name: "SWI", cause: "SWI 7", vector: 8, mode: MODES.svc },
  ])("$name returns to the next instruction", async ({ cause, vector, mode }) => {
    const handler = "HANDLER MOV R1,R14 / MRS R2,CPSR / MRS R3,SPSR / MOVS PC,R14";
    await expectCells(
      ["%machine arm926", `%%at ${vector} / ${handler}`, `%set ${USER} / NOP / P ${cause} / MOV R4,#1`],
      `r1-P=4 r2=${0x60000080 | mode} r3=0x60000010 r4=1 ${USER}`,
    );
  });

  it("a data abort leaves P + 8 in R14, and its handler can try P again", async () => {
    const handler = "MOV R1,R14 / MRS R2,CPSR / MOV R5,#1000 / SUBS PC,R14,#8";
    await expectCells(
      ["%machine arm926", `%%at 16 / ${handler}`, `%set ${USER} r5=${NOWHERE} mem32[1000]=9 / P LDR R4,[R5]`],
      `r1-P=8 r2=0x60000097 r4=9 ${USER}`,
    );
  });

  it("an instruction abort leaves P + 4 in R14", async () => {
    await expectCells(
      ["%machine arm926", "%%at 12 / MRS R2,CPSR / B .", `%set ${USER} / MOV PC,#${NOWHERE}`],
      `lr=${NOWHERE + 4} r2=0x60000097 spsr=0x60000010`,
    );
  });

  it.each(Object.entries(MODES).slice(0, 5))("SUBS PC,R14,#4 in %s mode restores the CPSR", async (_, bits) => {
    const code = `%set cpsr=${0xc0 | bits} spsr=0x80000010 / ADR R14,P+4 / SUBS PC,R14,#4 / MOV R0,#1 / P MOV R1,#1`;
    await expectCells([code], "r0=0 r1=1 cpsr=0x80000010");
  });

  it("a banked name as an operand is refused, as by other assemblers, with the way out", async () => {
    const { failure } = await openNotebook().run("SUBS PC,R14_irq,#4");
    expect(failure?.problems[0].fix).toContain("Leave out the mode");
  });
});

it.each([
  ["OR R0,R1,R2", /orr/i],
  ["XOR R0,R1,R2", /eor/i],
  ["STMD R13!,{R0,R1}", /stmfd/i],
  ["LDMD R13!,{R0,R1}", /ldmfd/i],
])("the misnamed %s is refused with its real name", async (line, name) => {
  const { failure } = await openNotebook().run(line);
  expect(failure?.problems[0].fix).toMatch(name);
});
