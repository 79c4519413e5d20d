import { describeLesson } from "./lesson-checks.ts";

const SPREAD = "orr r1, r1, r1, lsl #8 / orr r1, r1, r1, lsl #16";
const SELECT = "mvn r2, #0 / mov r3, #0 / sel r0, r2, r3";
const blending = (average: string, again = "bne") =>
  `up: ldr r3, [r0] / ldr r12, [r1], #4 / ${average} / str r3, [r0], #4 / subs r2, r2, #4 / ${again} up`;
const FOURS = "mov r2, #0 / mov r12, #0 / up: subs r1, r1, #4 / ldrge r3, [r0], #4 / usada8ge r2, r3, r12, r2 / bge up";

describeLesson("07-simd.md", {
  claims: [
    ["four:", "r0 == 0x40302010"],
    ["add r2, r0, r1", "r2 == 0x60511030"],
    ["uadd8 r2", "r2 == 0x60501030", /272 in byte 1 wraps/],
    ["uadd16", "r2 == 0x01100005"],
    ["uqadd8 r2", "r2 == 0x6050ff30 && Q == 0"],
    ["uhadd8 r2", "((r2 >> 8) & 255) == 136"],
    ["qadd8 r2", "r2 == 0x6050107f && Q == 0"],
    ["%mem ball", "mem8[ball + 8 * 16 + 8] == 239"],
    ["%call brighten_wrapping", "mem8[wrapped + 8 * 16 + 8] == 63 && mem8[clamped + 8 * 16 + 8] == 255"],
    ["%call brighten_scalar", /after 1,537 instructions[\s\S]*after 322 instructions/],
    ["usub8 r2", "GE == 0b0111"],
    ["sel r2", "r2 == 0x90c05080"],
    ["ror #8", "r1 == 0x00c00080 && r2 == 0x00400020"],
    ["times 3", "r0 == 0x30901860 && instructions == 9 - 2"],
    ["pkhbt", "r2 == 0x0003fffe"],
    ["usad8", "r2 == 8"],
    ["smlad r2", "r2 == 117"],
    ["%call dot_scalar", /\(397\) after 45 instructions[\s\S]*\(397\) after 25 instructions/],
  ],
  right: [
    ["difference", "with sel", "usub8 r3, r1, r0 / usub8 r2, r0, r1 / sel r0, r2, r3"],
    ["difference", "as larger less smaller", "usub8 r2, r0, r1 / sel r2, r0, r1 / sel r3, r1, r0 / sub r0, r2, r3"],
    ["threshold", "spreading with mul", `ldr r2, =0x01010101 / mul r1, r2, r1 / usub8 r0, r0, r1 / ${SELECT}`],
    [
      "threshold",
      "spreading a byte at a time",
      `orr r2, r1, r1, lsl #8 / orr r2, r2, r1, lsl #16 / orr r2, r2, r1, lsl #24 / usub8 r0, r0, r2 / ${SELECT}`,
    ],
    [
      "blend",
      "with a plodding loop",
      "push {r4, r5} / up: cmp r2, #0 / beq out / ldr r4, [r0] / ldr r5, [r1] / uhadd8 r4, r4, r5 / str r4, [r0] / add r0, #4 / add r1, #4 / sub r2, #4 / b up / out: pop {r4, r5}",
    ],
    [
      "blend",
      "backwards",
      "up: subs r2, #4 / ldr r3, [r0, r2] / ldr r12, [r1, r2] / uhadd8 r3, r3, r12 / str r3, [r0, r2] / bne up",
    ],
    [
      "light",
      "masking the last word",
      `${FOURS} / ldr r3, [r0] / rsb r1, r1, #0 / lsl r1, r1, #3 / lsl r3, r3, r1 / usada8 r0, r3, r12, r2`,
    ],
    [
      "light",
      "with usad8, and the odd pixels first",
      "mov r2, #0 / mov r12, #0 / odd: tst r1, #3 / beq up / sub r1, #1 / ldrb r3, [r0, r1] / add r2, r3 / b odd / up: cmp r1, #0 / beq out / ldr r3, [r0], #4 / usad8 r3, r3, r12 / add r2, r3 / sub r1, #4 / b up / out: mov r0, r2",
    ],
    [
      "light",
      "with a plodding loop",
      "mov r2, #0 / mov r12, #0 / up: cmp r1, #4 / blt odd / ldr r3, [r0] / add r0, #4 / usad8 r3, r3, r12 / add r2, r3 / sub r1, #4 / b up / odd: cmp r1, #0 / beq out / ldrb r3, [r0] / add r0, #1 / add r2, r3 / sub r1, #1 / b odd / out: mov r0, r2",
    ],
    ["distance-squared", "with smlad", "usub16 r0, r1, r0 / mov r1, #0 / smlad r0, r0, r0, r1"],
    ["distance-squared", "a half at a time", "qsub16 r1, r0, r1 / smulbb r0, r1, r1 / smlatt r0, r1, r1, r0"],
  ],
  wrong: [
    ["difference", "a constant", "ldr r0, =0x30300010"],
    ["difference", "one way only", "uqsub8 r0, r0, r1"],
    ["difference", "signed pixels", "ssub8 r3, r1, r0 / ssub8 r2, r0, r1 / sel r0, r2, r3"],
    ["threshold", "signed pixels", `${SPREAD} / ssub8 r0, r0, r1 / ${SELECT}`],
    ["threshold", "above the level", `${SPREAD} / usub8 r0, r1, r0 / mvn r2, #0 / mov r3, #0 / sel r0, r3, r2`],
    ["threshold", "a subtraction that sets no GE", `${SPREAD} / uqsub8 r0, r0, r1 / ${SELECT}`],
    ["blend", "signed pixels", blending("shadd8 r3, r3, r12")],
    ["blend", "lanes too wide", blending("uhadd16 r3, r3, r12")],
    ["blend", "a word too many", blending("uhadd8 r3, r3, r12", "bge")],
    [
      "blend",
      "a scalar loop",
      "up: ldrb r3, [r0] / ldrb r12, [r1], #1 / uhadd8 r3, r3, r12 / strb r3, [r0], #1 / subs r2, #1 / bne up",
    ],
    ["light", "the last pixels left out", `${FOURS} / mov r0, r2`],
    ["light", "a whole last word", `add r1, r1, #3 / ${FOURS} / mov r0, r2`],
    [
      "light",
      "a scalar loop",
      "mov r2, #0 / up: subs r1, #1 / ldrbpl r3, [r0], #1 / addpl r2, r3 / bpl up / mov r0, r2",
    ],
    ["distance-squared", "a borrow between the halves", "sub r0, r0, r1 / smuad r0, r0, r0"],
    ["distance-squared", "byte lanes", "ssub8 r0, r0, r1 / smuad r0, r0, r0"],
    ["distance-squared", "unsigned saturation", "uqsub16 r0, r0, r1 / smuad r0, r0, r0"],
  ],
  questions: { lanes: ["r2 = 0x30208006", "r3 = 0x30ff8006", "r4 = 0x30207f06", "r5 = 0x18904003"] },
});
