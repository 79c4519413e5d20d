// The figures of Italian notes on ARMv6. Where they give a formula and no numbers, the numbers here follow from it.
import { expect, it } from "vitest";
import { openNotebook } from "../kernel/notebook/session.ts";
import { encoded, expectCells, words, worked } from "./examples.ts";

const TABLE = `r0=99 r2=4 ${words(0x9000, 1, 2, 3, 4, 5, 6, 7, 8, 9)}`;

worked("addressing", [
  [`${TABLE} r1=0x9002`, "LDR R0, [R1, #2]", "r0=2 r1=0x9002"],
  [`${TABLE} r1=0x9000`, "STR R0, [R1, R2]", "mem32[0x9004]=99 r1=0x9000"],
  [`${TABLE} r1=0x9000`, "LDR R0, [R1, R2, LSL #3]", "r0=9 r1=0x9000"],
  [`${TABLE} r1=0x9002`, "STR R0, [R1, #2]!", "mem32[0x9004]=99 r1=0x9004"],
  [`${TABLE} r1=0x9000`, "LDR R0, [R1, R2]!", "r0=2 r1=0x9004"],
  [`${TABLE} r1=0x9000`, "STR R0, [R1, R2, LSL #3]!", "mem32[0x9020]=99 r1=0x9020"],
  [`${TABLE} r1=0x9000`, "LDR R0, [R1], #2", "r0=1 r1=0x9002"],
  [`${TABLE} r1=0x9000`, "STR R0, [R1], R2", "mem32[0x9000]=99 r1=0x9004"],
  [`${TABLE} r1=0x9000`, "LDR R0, [R1], R2, LSL #3", "r0=1 r1=0x9020"],
  ["r2=-1 r5=0x9000 mem8[0x9005]=0x85 Z=1", "LDREQB R2, [R5, #5]", "r2=0x85"],
  ["r2=-1 r5=0x9000 mem8[0x9005]=0x85", "LDREQB R2, [R5, #5]", "r2=-1"],
  // The notes say that this puts the label's address in R3.
  ["r3=7", "STR R3, SLOT / LDR R4, SLOT / B out / SLOT: .word 0 / out:", "r3=7 r4=7"],
  ["r1=0x9000 mem32[0x9000]=0x8899aabb", "LDRH R0, [R1, #2]", "r0=0x8899"],
  [`r1=0x9000 ${words(0x9000, 0x44332211, 0x88776655)}`, "LDR R0, [R1, #2]", "r0=0x66554433"],
  // They write LDR for LDM.
  [`${TABLE} r7=0x9000`, "LDM R7, {R1, R4, R5}", "r1=1 r4=2 r5=3 r7=0x9000"],
  [
    "r3=0x9014 r4=4 r5=5 r6=6 r11=11 r12=12",
    "STMDB R3!, {R4-R6, R11-R12}",
    `r3=0x9000 ${words(0x9000, 4, 5, 6, 11, 12)}`,
  ],
  ["sp=0x9030 r0=1 r10=2 lr=3", "STMFD R13!, {R0-R10, LR}", `sp=0x9000 mem32[0x9000]=1 ${words(0x9028, 2, 3)}`],
  [
    `${TABLE} sp=0x9000`,
    "ADR R0, out / STR R0, [SP, #20] / LDMFD R13!, {R1-R5, PC} / MOV R1, #0 / out:",
    "r1=1 r5=5 sp=0x9018",
  ],
  [
    "r1=0x9000 r2=8 r3=9 mem32[0x9000]=7",
    "LDREX R0, [R1] / STREX R4, R2, [R1] / STREX R5, R3, [R1]",
    "r0=7 r4=0 r5=1 mem32[0x9000]=8",
  ],
]);

worked("shifts and arithmetic", [
  ["r1=0x1000000f", "LSLS R0, R1, #4", "r0=0xf0 C=1"],
  ["r1=0xf0000008", "LSRS R0, R1, #4", "r0=0x0f000000 C=1"],
  ["r1=0x70000008", "ASRS R0, R1, #4", "r0=0x07000000 C=1"],
  ["r1=0xf0000007", "ASRS R0, R1, #4", "r0=0xff000000 C=0"],
  ["r1=0x12345678", "RORS R0, R1, #4", "r0=0x81234567 C=1"],
  ["r1=2 C=1", "RRXS R0, R1", "r0=0x80000001 C=0"],
  ["r0=0x80000002 C=1", "ADCS R0, R0, R0 //a rotation to the left, through C", "r0=5 C=1"],
  ["r1=5 r2=6", "ADD R0, R1, R2 / ADD R3, R1, #16 / ADD R4, R1, #0xF", "r0=11 r3=21 r4=20"],
  ["r1=5 r2=6 N=1", "ADDLT R0, R1, R2 / ADDGT R3, R1, R2 / ADDLE R4, R1, R2", "r0=11 r3=0 r4=11"],
  // The notes say that an overflow sets both C and V.
  ["r1=0x7fffffff r2=1", "ADDS R0, R1, R2", "NZCV=0b1001"],
  ["r1=0x80000000 r2=0x80000000", "ADDS R0, R1, R2", "NZCV=0b0111"],
  ["r3=7", "ADD R3, R3, R3, LSL #2", "r3=35"],
  ["r2=7", "RSB R2, R2, R2, LSL #4", "r2=105"],
  // They describe this one as an AND.
  ["r1=1 r2=6 C=1", "ADD R0, R1, R2, RRX", "r0=0x80000004"],
  ["r1=1 r2=5 r3=3", "ADD R0, R1, R2, LSL R3", "r0=41"],
  ["r0=1 r2=5 r3=3", "ORR R0, R0, R2, LSL R3", "r0=41"],
  ["r0=6 r2=40 r3=3", "AND R0, R0, R2, LSR R3", "r0=4"],
  // They have CMP adding and CMN subtracting.
  ["r1=5", "CMP R1, #5 / MOVEQ R2, #1 / CMN R1, #5 / MOVEQ R3, #1", "r2=1 r3=0"],
  ["r1=5 NZCV=0b0101", "CPY R0, R1 / NOP", "r0=5 NZCV=0b0101"],
  ["r0=1 r3=4 r4=5 r9=10 r11=12", "ADD IP, A1, A4 / ADD V2, V1, SB / ADD SL, FP, V6", "r12=5 r5=15 r10=22"],
]);

worked("saturation", [
  ["r1=0x7fffffff r2=1", "QADD R0, R1, R2", "r0=0x7fffffff Q=1"],
  ["r1=0x80000000 r2=1", "QSUB R0, R1, R2", "r0=0x80000000 Q=1"],
  ["r1=-1 r2=0x40000000", "QDADD R0, R1, R2", "r0=0x7ffffffe Q=1"],
  ["r1=10 r2=3", "QDSUB R0, R1, R2", "r0=4 Q=0"],
  ["r1=300", "SSAT R0, #8, R1 / USAT R2, #8, R1", "r0=127 r2=255 Q=1"],
  ["r1=0x012cfed4", "SSAT16 R0, #8, R1 / USAT16 R2, #8, R1", "r0=0x007fff80 r2=0x00ff0000 Q=1"],
]);

// The halves are 3 and -2 in r1, and 5 and 7 in r2.
const HALVES = "r1=0x0003fffe r2=0x00050007 r3=100";
const LONG = `${HALVES} r4=100 r5=1`;

worked("multiplications", [
  [HALVES, "SMULBB R4,R1,R2 / SMULBT R5,R1,R2 / SMULTB R6,R1,R2 / SMULTT R7,R1,R2", "r4=-14 r5=-10 r6=21 r7=15"],
  [HALVES, "SMULWB R4,R1,R2 / SMLAWT R5,R1,R2,R3 / SMLABT R6,R1,R2,R3", "r4=27 r5=119 r6=90"],
  [HALVES, "SMUAD R4,R1,R2 / SMUADX R5,R1,R2 / SMUSD R6,R1,R2 / SMUSDX R7,R1,R2", "r4=1 r5=11 r6=-29 r7=-31"],
  // The notes call SMLADX SMUADX, and leave the accumulator out of SMLSD.
  [
    HALVES,
    "SMLAD R4,R1,R2,R3 / SMLADX R5,R1,R2,R3 / SMLSD R6,R1,R2,R3 / SMLSDX R7,R1,R2,R3",
    "r4=101 r5=111 r6=71 r7=69",
  ],
  ["r1=0x40000000 r2=7", "SMMUL R4,R1,R2 / SMMULR R5,R1,R2", "r4=1 r5=2"],
  [
    "r1=0x40000000 r2=5 r3=100",
    "SMMLA R4,R1,R2,R3 / SMMLAR R5,R1,R2,R3 / SMMLS R6,R1,R2,R3 / SMMLSR R7,R1,R2,R3",
    "r4=101 r5=101 r6=98 r7=99",
  ],
  ["r1=-1 r2=-1 r4=-1 r5=-1", "UMAAL R4,R5,R1,R2", "r4=-1 r5=-1"],
  [LONG, "SMLALBB R4,R5,R1,R2", "r4=86 r5=1"],
  [LONG, "SMLALD R4,R5,R1,R2", "r4=101 r5=1"],
  [LONG, "SMLALDX R4,R5,R1,R2", "r4=111 r5=1"],
  [LONG, "SMLSLD R4,R5,R1,R2", "r4=71 r5=1"],
  [`${HALVES} r5=1`, "SMLSLDX R4,R5,R1,R2", "r4=-31 r5=0"],
]);

const BYTES = "r2=0x7f80ff01 r3=0x0180017f";
const PAIRS = "r2=0x7fff0001 r3=0x00028000";

worked("packed arithmetic", [
  [BYTES, "UADD8 R0, R2, R3", "r0=0x80000080 GE=0b0110"],
  [BYTES, "SADD8 R0, R2, R3", "r0=0x80000080 GE=0b1011"],
  [BYTES, "QADD8 R0, R2, R3 / UQADD8 R1, R2, R3", "r0=0x7f80007f r1=0x80ffff80 GE=0 Q=0"],
  [BYTES, "SHADD8 R0, R2, R3 / UHADD8 R1, R2, R3", "r0=0x40800040 r1=0x40808040"],
  [BYTES, "USUB8 R0, R2, R3 / SEL R1, R2, R3", "r0=0x7e00fe82 GE=0b1110 r1=0x7f80ff7f"],
  [BYTES, "SSUB8 R0, R2, R3", "r0=0x7e00fe82 GE=0b1100"],
  [`${BYTES} r4=1000`, "USAD8 R0, R2, R3 / USADA8 R1, R2, R3, R4", "r0=506 r1=1506"],
  // Their table of halfword operations has its ticks in the wrong rows.
  [PAIRS, "SADD16 R0, R2, R3 / SHADD16 R1, R2, R3", "r0=0x80018001 r1=0x4000c000 GE=0b1100"],
  [PAIRS, "QSUB16 R0, R2, R3 / UQSUB16 R1, R2, R3", "r0=0x7ffd7fff r1=0x7ffd0000"],
  [PAIRS, "SADDSUBX R0, R2, R3", "r0=0xffffffff GE=0"],
  [PAIRS, "USUBADDX R0, R2, R3", "r0=0xffff0003 GE=0"],
  [PAIRS, "QSUBADDX R0, R2, R3 / UHADDSUBX R1, R2, R3", "r0=0x7fff0003 r1=0x7fffffff"],
]);

worked("packing, counting and reversing", [
  ["r1=0x11112222 r2=0x33334444", "PKHBT R3, R1, R2", "r3=0x33332222"],
  ["r1=0x11112222 r2=0x33334444", "PKHTB R3, R1, R2", "r3=0x11114444"],
  ["r1=0x11228344 r2=1000", "SXTB R3, R1, ROR #8 / UXTAH R4, R2, R1, ROR #16", "r3=0xffffff83 r4=5386"],
  ["r1=0xffff r3=0x10000000", "CLZ R2, R1 / CLZ R4, R3", "r2=0x10 r4=3"],
  ["r1=0x0fe10547", "REV R2, R1 / REV16 R3, R1 / REVSH R4, R1", "r2=0x4705e10f r3=0xe10f4705 r4=0x4705"],
]);

worked("status and byte order", [
  ["cpsr=0xdf", "MRS R0, CPSR / BIC R0, R0, #0x1F / ORR R0, R0, #0x13 / MSR CPSR_c, R0", "cpsr=0xd3"],
  ["cpsr=0x1d3", "CPSIE a,#17", "cpsr=0xd1"],
  ["cpsr=0x13", "CPSID if", "cpsr=0xd3"],
  ["cpsr=0x13", "CPS #31", "cpsr=0x1f"],
  [
    "r1=0x9000 mem32[0x9004]=0x11223344",
    "SETEND BE / LDR R0, [R1,#4] / MRS R2, CPSR / SETEND LE",
    "r0=0x44332211 r2=0x3d3 cpsr=0x1d3",
  ],
  [
    "cpsr=0x1df sp=0x9008 r0=0x80000010",
    "CPS #18 / MSR SPSR_fsxc, R0 / ADR LR, out / SRSDB SP!, #31 / CPS #31 / MOV R1, SP / RFEIA SP! / MOV R1, #0 / out:",
    "r1=0x9000 sp=0x9008 mem32[0x9004]=0x80000010 cpsr=0x80000010",
  ],
]);

encoded("encodings", [
  ["MOV R0, #0xA000000A", 0xe3a002aa],
  ["MOV R0, #0x208", 0xe3a00f82],
  ["MOV R0, #0xEE", 0xe3a000ee],
  ["MOV R0, #0x2040", 0xe3a00d81],
  ["MOV R0, #0xF", 0xe3a0000f],
  ["MOV R0, #0xFFFFFFFF", 0xe3e00000],
  ["ADDGT R0, R1, R2", 0xc0810002],
  ["CPSIE a,#17", 0xf10a0111],
  ["SRSDB SP!, #31", 0xf96d051f],
  ["SRSDB #31!", 0xf96d051f],
  ["RFEIA SP!", 0xf8bd0a00],
  ["SETEND BE", 0xf1010200],
  ["MSR SPSR_fc, R1", 0xe169f001],
]);

it.each(["0x408", "0x55550000", "0x102", "0x2009"])(
  "ARMv6 refuses the constant %s, and offers a literal",
  async (value) => {
    const { failure } = await openNotebook().run(`%machine arm1136\nMOV R0, #${value}`);
    expect(failure?.problems[0].fix?.toLowerCase()).toContain(`ldr r0, =${value}`);
  },
);

it("a core fresh from reset rotates the word that an unaligned load lies in", () =>
  expectCells(
    ["%machine arm1136", `%set r1=0x9000 ${words(0x9000, 0x44332211, 0x88776655)} / LDR R0, [R1, #2]`],
    "r0=0x22114433",
  ));

it("an array may stand before the code, and RO is read as R0", () =>
  expectCells(["V DCD 3, 2, 5, 6 /  LDR RO, =V /  LDR R2, [R0] /  LSL R3, R2, #4"], "r0-sym.V=0 r2=3 r3=48"));

it("NOP is a move of a register to itself before ARMv6K", () =>
  expectCells(
    ["%machine arm926", "%%at 0x8000 / NOP / .thumb / NOP"],
    "mem32[0x8000]=0xe1a00000 mem16[0x8004]=0x46c0",
  ));

it("BKPT raises a prefetch abort", () =>
  expectCells(["%machine arm1136", "%%at 12 / B .", "%set cpsr=0x10 / here BKPT 7"], "pc=12 lr-here=4 cpsr=0x197"));

it.each([
  ["MOV R0, [R1]", /ldr/i],
  ["LDR R7, {R1, R4, R5}", /ldm/i],
  ["UADD R0, R2, R3", /uadd(8|16)/i],
])("the misprint %s is refused, with the way out", async (line, advice) => {
  const { failure } = await openNotebook().run(line);
  expect(failure?.problems[0].fix).toMatch(advice);
});
