// The figures of a Czech course on the ARM926.
import { expect, it } from "vitest";
import { openNotebook } from "../kernel/notebook/session.ts";
import { encoded, expectCells, words, worked } from "./examples.ts";

encoded("constants and suffixes", [
  // The slides rotate 0x40 by 26. Assemblers take the smallest rotation, 1 by 20.
  ["MOV r0, #4096", 0xe3a00a01],
  ["MOV r0, #0x40, 26", 0xe3a00d40],
  ["ADD r1, r2, #0xFF0000", 0xe28218ff],
  ["MOV r0, #0xFFFFFFFF", 0xe3e00000],
  ["LDR r0,=0xFF", 0xe3a000ff],
  ["LDREQB r0, [r1]", 0x05d10000],
  ["ADDS r2,r2,#1", 0xe2922001],
  ["B .+0x2000004", 0xea7fffff],
  ["SWI 0xFFFFFF", 0xefffffff],
]);

const CALL_IF_ZERO = "CMP r0,#0 / MOVEQ r0,#1 / BLEQ keep / B out / keep: MOV r5,r0 / MOV pc,lr / out:";
const SIGN = "CMP r0,#0 / MOVEQ r1,#0 / MOVGT r1,#1";
const EITHER = "CMP r0,#4 / CMPNE r0,#10 / MOVEQ r1,#0";

worked("conditional execution", [
  ["r1=2 r2=3 r3=1", "CMP r3,#0 / BEQ over / ADD r0,r1,r2 / over:", "r0=5"],
  ["r1=2 r2=3 r3=0", "CMP r3,#0 / BEQ over / ADD r0,r1,r2 / over:", "r0=0"],
  ["r1=2 r2=3 r3=1", "CMP r3,#0 / ADDNE r0,r1,r2", "r0=5"],
  ["r1=2 r2=3 r3=0", "CMP r3,#0 / ADDNE r0,r1,r2", "r0=0"],
  ["r1=3", "again: ADD r0,r0,#2 / SUBS r1,r1,#1 / BNE again", "r0=6 r1=0"],
  ["r0=0", CALL_IF_ZERO, "r5=1"],
  ["r0=7", CALL_IF_ZERO, "r5=0 r0=7"],
  ["r0=0 r1=9", SIGN, "r1=0"],
  ["r0=5 r1=9", SIGN, "r1=1"],
  ["r0=-5 r1=9", SIGN, "r1=9"],
  ["r0=4 r1=9", EITHER, "r1=0"],
  ["r0=10 r1=9", EITHER, "r1=0"],
  ["r0=7 r1=9", EITHER, "r1=9"],
]);

/** For each condition, the values of NZCV at which it holds, as the bits of a mask. */
const HOLDS_AT = {
  EQ: 0xf0f0,
  NE: 0x0f0f,
  CS: 0xcccc,
  HS: 0xcccc,
  CC: 0x3333,
  LO: 0x3333,
  MI: 0xff00,
  PL: 0x00ff,
  VS: 0xaaaa,
  VC: 0x5555,
  HI: 0x0c0c,
  LS: 0xf3f3,
  GE: 0xaa55,
  LT: 0x55aa,
  GT: 0x0a05,
  LE: 0xf5fa,
  AL: 0xffff,
};

worked(
  "the table of conditions",
  Object.entries(HOLDS_AT).map(([condition, mask]) => [
    "r2=1",
    `next: MSR CPSR_f,r1 / ORR${condition} r0,r0,r2 / MOV r2,r2,LSL #1 / ADDS r1,r1,#0x10000000 / BCC next`,
    `r0=${mask}`,
  ]),
);

const AROUND = `r1=0x9008 r2=4 ${words(0x8ff8, 1, 2, 3, 4, 5, 6, 7, 8, 9)}`;
const BLOCK = "r10=0x9010 r0=1 r1=2 r4=3";

worked("operands and transfers", [
  ["", "MOV r0, #0x40, 26", "r0=4096"],
  ["", "LDR r0,=0x55555555", "r0=0x55555555"],
  ["r1=3 r2=0x102", "MOV r0, r1, LSL r2", "r0=12"],
  ["r1=3 C=1", "MOVS r0, r1, RRX", "r0=0x80000001 C=1"],
  ["r0=1 r1=0 r2=-2 r3=3", "SMLAL r0, r1, r2, r3", "r0=-5 r1=-1"],
  ["r0=7 r1=0 r2=-2 r3=3", "UMLAL r0, r1, r2, r3", "r0=1 r1=3"],
  [AROUND, "LDR r0, [r1, #8] / LDR r3, [r1, r2] / LDR r4, [r1, r2, LSL#2]", "r0=7 r3=6 r4=9"],
  [AROUND, "LDR r0, [r1, #-8] / LDR r3, [r1, -r2] / LDR r4, [r1, -r2, LSL#2]", "r0=3 r3=4 r4=1"],
  ["r0=5 r1=0x200", "STR r0, [r1, #12]", "mem32[0x20c]=5 r1=0x200"],
  ["r0=5 r1=0x200", "STR r0, [r1], #12", "mem32[0x200]=5 r1=0x20c"],
  [BLOCK, "STMIA r10, {r0,r1,r4}", `${words(0x9010, 1, 2, 3)} r10=0x9010`],
  [BLOCK, "STMIB r10, {r0,r1,r4}", words(0x9014, 1, 2, 3)],
  [BLOCK, "STMDA r10, {r0,r1,r4}", words(0x9008, 1, 2, 3)],
  [BLOCK, "STMDB r10, {r0,r1,r4}", words(0x9004, 1, 2, 3)],
  ["cpsr=0x10 r0=0xf80000d3", "MSR CPSR_fc, r0 / MRS r1, CPSR", "r1=0xf8000010"],
]);

it("a new machine is in Supervisor mode with interrupts masked", () => expectCells(["%machine arm926"], "cpsr=0xd3"));

it("BX enters Thumb state, where a 16-bit ADD does the work of ADDS", () =>
  expectCells(
    ["%machine arm926", "%set r2=-1 / ADR r0, short+1 / BX r0 / .thumb / short: ADD r2,#1"],
    "r2=0 cpsr=0x600000f3 mem16[short&~1]=0x3201",
  ));

it.each([
  "MOV r0, #0x55555555",
  "B .+0x2000008",
  "LDR r0, [r1, #4096]",
  "LDRH r0, [r1, #256]",
  "LDRH r0, [r1, r2, LSL#1]",
  "SWI 0x1000000",
])("%s does not fit, and is refused", async (line) => {
  const { failure } = await openNotebook().run(`%machine arm926\n${line}`);
  expect(failure?.name).toBe("AssemblyError");
});
