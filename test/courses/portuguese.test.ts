// The figures of a Brazilian course that follows Sloss, Symes and Wright, with the state before and after each example.
import { expect, it } from "vitest";
import { openNotebook } from "../kernel/notebook/session.ts";
import { expectCells, words, worked } from "./examples.ts";

worked("data processing", [
  ["r5=5 r7=8", "MOV r7, r5", "r5=5 r7=5"],
  ["r5=5 r7=8", "MOV r7, r5, LSL #2", "r5=5 r7=20"],
  // The slides do not show that C is set.
  ["cpsr=0x50 r1=0x80000004", "MOVS r0, r1, LSL #1", "r0=8 r1=0x80000004 cpsr=0x20000050"],
  ["r1=5", "ADD r0, r1, r1, LSL #1", "r0=0xf r1=5"],
  // They print ten hex digits.
  ["r1=0x77", "RSB r0, r1, #0", "r0=0xffffff89"],
  ["r1=0 C=1", "SUBS r0, r1, #1", "r0=0xffffffff C=0"],
  ["r1=1", "SUBS r0, r1, #0", "r0=1 C=1"],
  ["r2=1", "mov r1,#0x80000001 / subs R4, R0, R2 / Sbc R5, R1, R3", "r5=0x80000000 r4=0xffffffff"],
  ["r1=0b1111 r2=0b0101", "BIC r0, r1, r2", "r0=0b1010"],
  // They show Z alone, but nothing was borrowed, so C is set too.
  ["cpsr=0x50 r0=4 r9=4", "CMP r0, r9", "NZCV=0b0110 r0=4 r9=4"],
  ["r1=2 r2=2", "MUL r0, r1, r2", "r0=4 r1=2 r2=2"],
  ["r2=0xf0000002 r3=2", "UMULL r0, r1, r2, r3", "r0=0xe0000004 r1=1"],
]);

const SKIPPING = "CMP r0, #10 / BEQ same / ADD r1, r1, r0 / SUB r1, r1, r2 / same:";
const CONDITIONAL = "CMP r0, #10 / ADDNE r1,r1,r0 / SUBNE r1,r1,r2";
// x is r0, a is r1 and b is r2. In C the exercise ends with a = 3 and b = 28.
const EXERCISE_END = "MLA r2, r1, r2, r2 / ADD r0, r0, #1 / CMP r0, #5 / BLT turn";

worked("branches and conditions", [
  ["r2=10", "B ahead / MOV r0, #1 / MOV r3, #1 / ahead: SUB r1, r2, #4", "r0=0 r3=0 r1=6"],
  ["", "BL five / CMP r1, #5 / MOVEQ r1, #0 / B out / five: MOV r1, #5 / MOV pc, lr / out:", "r1=0 Z=1"],
  ["r0=7 r1=20 r2=3", SKIPPING, "r1=24"],
  ["r0=10 r1=20 r2=3", SKIPPING, "r1=20"],
  ["r0=7 r1=20 r2=3", CONDITIONAL, "r1=24"],
  ["r0=10 r1=20 r2=3", CONDITIONAL, "r1=20"],
  [
    "r2=1",
    `turn: CMP r0, #3 / ADDGT r2, r0, r1 / MOVEQ r1, r0 / MOVEQ r2, r0 / ADDLT r1, r0, r2 / ${EXERCISE_END}`,
    "r0=5 r1=3 r2=28",
  ],
  ["sp=0x9010 r10=0x9000", "SUB sp, sp, #32 / CMP sp, r10 / BLLO full / B out / full: MOV r0, #1 / out:", "r0=1"],
]);

// The slides start r1 at 0x90000, where they mean 0x9000.
const PAIR = `r1=0x9000 ${words(0x9000, 0x01010101, 0x02020202)}`;
const AROUND = `r1=0x9000 ${words(0x8ffc, 10, 20, 30)}`;
const HALF = "r0=0x1234abcd r1=0x9000 r2=6";

worked("single transfers", [
  [PAIR, "LDR r0, [r1]", "r0=0x01010101 r1=0x9000"],
  ["r0=7 r1=0x9000", "STR r0, [r1]", "mem32[0x9000]=7 r1=0x9000"],
  [PAIR, "LDR r0, [r1, #4]!", "r0=0x02020202 r1=0x9004"],
  [PAIR, "LDR r0, [r1, #4]", "r0=0x02020202 r1=0x9000"],
  [PAIR, "LDR r0, [r1], #4", "r0=0x01010101 r1=0x9004"],
  [`${AROUND} r2=4`, "LDR r0, [r1, r2]!", "r0=30 r1=0x9004"],
  [`${AROUND} r2=0x40`, "LDR r0, [r1, r2, LSR#0x4]!", "r0=30 r1=0x9004"],
  [`${AROUND} r2=4`, "LDR r0, [r1, r2]", "r0=30 r1=0x9000"],
  [`${AROUND} r2=0x40`, "LDR r0, [r1, -r2, LSR #0x4]", "r0=10 r1=0x9000"],
  [`${AROUND} r2=4`, "LDR r0, [r1], r2", "r0=20 r1=0x9004"],
  [`${AROUND} r2=0x40`, "LDR r0, [r1], r2, LSR #0x4", "r0=20 r1=0x9004"],
  [HALF, "STRH r0, [r1, #0x4]!", "mem32[0x9004]=0xabcd r1=0x9004"],
  [HALF, "STRH r0, [r1, r2]!", "mem32[0x9004]=0xabcd0000 r1=0x9006"],
  [HALF, "STRH r0, [r1, #0x4]", "mem32[0x9004]=0xabcd r1=0x9000"],
  [HALF, "STRH r0, [r1, r2]", "mem16[0x9006]=0xabcd r1=0x9000"],
  [HALF, "STRH r0, [r1], #0x4", "mem32[0x9000]=0xabcd r1=0x9004"],
  [HALF, "STRH r0, [r1], r2", "mem32[0x9000]=0xabcd r1=0x9006"],
  [
    "mem32[0x9000]=0x12345678 r1=0x11112222 r2=0x9000",
    "SWP r0, r1, [r2]",
    "mem32[0x9000]=0x11112222 r0=0x12345678 r1=0x11112222 r2=0x9000",
  ],
]);

const TENS = words(0x10, 10, 20, 30, 40, 50, 60);
const COUNT = `r0=0x80010 ${words(0x80010, 1, 2, 3, 4, 5)}`;
const SAVED = "r0=0x9000 r1=9 r2=8 r3=7";
const SPOIL = "MOV r1, #1 / MOV r2, #2 / MOV r3, #3";
const STACK = `r1=2 r4=3 ${words(0x80014, 2, 1)}`;

worked("block transfers", [
  [`r0=0x10 ${TENS}`, "LDMIA R0, {R1-R3}", "r1=10 r2=20 r3=30 r0=0x10"],
  [`r0=0x10 ${TENS}`, "LDMIA R0!, {R1,R2,R3}", "r1=10 r2=20 r3=30 r0=0x1c"],
  [`r0=0x10 ${TENS}`, "LDMIB R0!, {R1,R2,R3}", "r1=20 r2=30 r3=40 r0=0x1c"],
  [`r0=0x24 ${TENS}`, "LDMDA R0!, {R1,R2,R3}", "r1=40 r2=50 r3=60 r0=0x18"],
  [`r0=0x24 ${TENS}`, "LDMDB R0!, {R1,R2,R3}", "r1=30 r2=40 r3=50 r0=0x18"],
  [COUNT, "LDMIA r0!, {r1-r3}", "r0=0x8001c r1=1 r2=2 r3=3"],
  [COUNT, "LDMIB r0!, {r1-r3}", "r0=0x8001c r1=2 r2=3 r3=4"],
  [SAVED, `STMIB r0!, {r1-r3} / ${SPOIL}`, `r0=0x900c r1=1 r2=2 r3=3 ${words(0x9000, 0, 9, 8, 7)}`],
  ...["IA DB", "IB DA", "DA IB", "DB IA", "FA FA", "FD FD", "EA EA", "ED ED"].map((pair) => {
    const [store, load] = pair.split(" ");
    return [SAVED, `STM${store} r0!, {r1-r3} / ${SPOIL} / LDM${load} r0!, {r1-r3}`, SAVED] as const;
  }),
  [
    "r9=0x9000 r11=0x9040 r10=0xa000 mem32[0x9000]=1 mem32[0x9020]=2 mem32[0x903c]=3 mem32[0x9040]=4",
    "copy: LDMIA r9!, {r0-r7} / STMIA r10!, {r0-r7} / CMP r9, r11 / BNE copy",
    "r10=0xa040 mem32[0xa000]=1 mem32[0xa020]=2 mem32[0xa03c]=3 mem32[0xa040]=0",
  ],
  [`${STACK} sp=0x80014`, "STMFD sp!, {r1,r4}", `sp=0x8000c ${words(0x8000c, 2, 3, 2, 1)}`],
  [`${STACK} sp=0x80010`, "STMED sp!, {r1,r4}", `sp=0x80008 ${words(0x80008, 0, 2, 3, 2, 1)}`],
  [`${STACK} sp=0x80000`, "STMFA sp!, {r1,r4}", `sp=0x80008 ${words(0x80000, 0, 2, 3)}`],
  [`${STACK} sp=0x80000`, "STMEA sp!, {r1,r4}", `sp=0x80008 ${words(0x80000, 2, 3, 0)}`],
]);

// The slides show I still set afterwards, and write 0x80 in binary as 0x40.
worked("status registers", [["cpsr=0xd3", "MRS r1, cpsr / BIC r1, r1, #0x80 / MSR cpsr_c, r1", "cpsr=0x53"]]);

// The slides' number is the one that semihosting uses.
const CALLER = ["%machine arm7tdmi semihosting=off", "%%at 0x8000 / SWI 0x123456 / MOV r1, #1 / B ."];
const CALL = "%set cpsr=0x10000010 lr=0x3fffff r0=0x12 / MOV pc, #0x8000";

it("SWI enters Supervisor mode at address 8", () =>
  expectCells(
    [...CALLER, "%%at 8 / B .", CALL],
    "cpsr=0x10000093 spsr=0x10000010 pc=8 lr=0x8004 r0=0x12 lr_usr=0x3fffff",
  ));

it("a handler finds the SWI's number, and returns with every register as it was", () => {
  const handler = [
    "%%at 8",
    "STMFD sp!, {r0-r12, lr}",
    "LDR r4, [lr, #-4]",
    "BIC r4, r4, #0xff000000",
    "BL note",
    "LDMFD sp!, {r0-r12, pc}^",
    "note MOV r0, #0x9000",
    "STR r4, [r0]",
    "MOV pc, lr",
  ];
  return expectCells(
    [...CALLER, handler.join("\n"), CALL],
    "mem32[0x9000]=0x123456 cpsr=0x10000010 r0=0x12 r4=0 r1=1 lr=0x3fffff",
  );
});

it("a loop with no way out ends at the limit", async () => {
  const { failure } = await openNotebook().run("%limit 1000\nround\n ADD r4, r4, #1\n B round");
  expect(failure?.name).toBe("LimitReached");
});

it.each([
  ["LDR R0, R1, #4", /\[/],
  ["BLL0 0x8000", /bllo/i],
])("the misprint %s is refused, with the way out", async (line, advice) => {
  const { failure } = await openNotebook().run(line);
  expect(`${failure?.problems[0].message} ${failure?.problems[0].fix}`).toMatch(advice);
});
