import { describeLesson } from "./lesson-checks.ts";

const mixing = (load: string, clamp: string) =>
  `cmp r2, #0 / bxeq lr / up: ${load} r3, [r0] / ${load} r12, [r1], #2 / ${clamp} / strh r3, [r0], #2 / subs r2, r2, #1 / bne up`;
const CLAMPED_SUM = "add r3, r3, r12 / ssat r3, #16, r3";
const TOTAL = "mov r2, #0 / up: ldr r3, [r0], #4 / qadd r2, r2, r3 / subs r1, r1, #1 / bne up";
const CLEAR_Q = "mrs r2, cpsr / bic r2, r2, #(1 << 27) / msr cpsr_f, r2";
const READ_Q = "mrs r0, cpsr / ubfx r0, r0, #27, #1";

describeLesson("06-saturation.md", {
  claims: [
    ["%mem tone", /64 samples, from -100 to 100/],
    ["%call louder(", "mem8[tone + 8] == 100 && mem8[wrapped + 8] == 256 - 56 && instructions == 321"],
    ["%call louder_safely", "mem8[clamped + 8] == 200 - 73 && mem8[clamped + 24] == 0x80 && instructions == 577"],
    ["r1=-90", "r2 == 127 && r3 == -90"],
    ["usat r1", "r0 == 0xffffffec && r1 == 0"],
    ["%call louder_quickly", "instructions == 321", /36 at a limit[\s\S]*36 at a limit/],
    ["#32, r2", "r2 == 0x80000010"],
    ["%call add_by_hand", /\(1500000000\)[\s\S]*\(2147483647\)[\s\S]*-2147483648 signed/],
    ["qadd r2", "r2 == 0x7fffffff", /exact/],
    ["qsub r3, r0", "r2 == 0x80000000 && r3 == 2147483647"],
    ["qsub r3, r3", "r2 == 2000000000 && r3 == 1647483647"],
    ["r1=5\n", "Q == 1 && r3 == 5"],
    ["%call clips", /clips\(2\) returned r0 = 0x00000001/, /clips\(1\) returned r0 = 0x00000000/],
    ["r0=0x4000", "r2 == 0x40000000 && Q == 0"],
    ["r0=0x8000 ", "r2 == 0x7fffffff && 2 * r3 == 0x80000000 && Q == 1"],
  ],
  right: [
    ["contrast", "as the formula has it", "sub r0, #128 / add r0, r0, r0, lsl #1 / add r0, #128 / usat r0, #8, r0"],
    ["contrast", "clamped as a signed byte", "sub r0, #128 / add r0, r0, r0, lsl #1 / ssat r0, #8, r0 / add r0, #128"],
    ["contrast", "with a multiply", "mov r1, #3 / mul r0, r1, r0 / sub r0, #256 / usat r0, #8, r0"],
    ["sub-by-hand", "from the sign", "subs r0, r0, r1 / asrvs r0, r0, #31 / eorvs r0, r0, #0x80000000"],
    [
      "sub-by-hand",
      "with branches",
      "subs r0, r0, r1 / bvc out / ldr r0, =0x7fffffff / cmp r1, #0 / blt out / ldr r0, =0x80000000 / out:",
    ],
    ["mix", "with qadd16", mixing("ldrh", "qadd16 r3, r3, r12")],
    ["mix", "in the top halves", mixing("ldrh", "lsl r3, #16 / lsl r12, #16 / qadd r3, r3, r12 / asr r3, #16")],
    ["mix", "saving a register", `push {r4, lr} / bl work / pop {r4, pc} / work: ${mixing("ldrsh", CLAMPED_SUM)}`],
    ["overflows", "clearing Q alone", `${CLEAR_Q} / ${TOTAL} / ${READ_Q}`],
    [
      "overflows",
      "without Q",
      "mov r2, #0 / up: ldr r3, [r0], #4 / cmn r2, r3 / qadd r2, r2, r3 / movvs r0, #1 / bxvs lr / subs r1, r1, #1 / bne up / mov r0, #0",
    ],
    ["scale", "with mul", "mul r2, r0, r1 / asr r0, r2, #15 / cmp r0, #0x8000 / subeq r0, r0, #1"],
    ["scale", "by way of Q31", "smulbb r0, r0, r1 / qadd r0, r0, r0 / asr r0, r0, #16"],
  ],
  wrong: [
    ["contrast", "a wrapped byte", "add r0, r0, r0, lsl #1 / and r0, r0, #255"],
    ["contrast", "a signed range", "add r0, r0, r0, lsl #1 / sub r0, #256 / ssat r0, #9, r0"],
    ["contrast", "the examples learnt by heart", "cmp r0, #138 / moveq r0, #158 / movhi r0, #255 / movlo r0, #0"],
    ["sub-by-hand", "qsub itself", "qsub r0, r0, r1"],
    ["sub-by-hand", "the wrong limit", "subs r0, r0, r1 / bxvc lr / mvnpl r0, #0x80000000 / movmi r0, #0x80000000"],
    [
      "sub-by-hand",
      "adding the negation",
      "rsb r1, r1, #0 / adds r0, r0, r1 / asrvs r0, r0, #31 / eorvs r0, r0, #0x80000000",
    ],
    ["mix", "unsigned loads", mixing("ldrh", CLAMPED_SUM)],
    ["mix", "saturating to a word", mixing("ldrsh", "qadd r3, r3, r12")],
    [
      "mix",
      "a loop that always runs once",
      mixing("ldrsh", CLAMPED_SUM).replace("bxeq lr", "nop").replace("bne", "bgt"),
    ],
    ["mix", "a store to the second array", mixing("ldrsh", `${CLAMPED_SUM} / strh r3, [r1, #-2]`)],
    ["overflows", "a Q left over from before", `${TOTAL} / ${READ_Q}`],
    ["overflows", "the flag left in bit 27", `${CLEAR_Q} / ${TOTAL} / mrs r0, cpsr / and r0, r0, #(1 << 27)`],
    ["overflows", "only the last addition", `${TOTAL.replace("qadd", "msr cpsr_f, #0 / qadd")} / ${READ_Q}`],
    ["scale", "no saturation", "mul r2, r0, r1 / asr r0, r2, #15"],
    ["scale", "a shift by 16", "mul r2, r0, r1 / ssat r0, #16, r2, asr #16"],
    ["scale", "rounding to the nearest", "mul r2, r0, r1 / add r2, r2, #0x4000 / ssat r0, #16, r2, asr #15"],
  ],
  questions: { limits: ["r1 = -32", "r2 = 0", "r3 = -200", "Q = 1"] },
});
