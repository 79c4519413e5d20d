import { describeLesson } from "./lesson-checks.ts";

const addDigits =
  "mov r4, #0 / up: PLACE / bl split / PLACE / ldr r1, [r1] / add r4, r4, r1 / cmp r0, #0 / bne up / mov r0, r4";
const digitsAt = (place: string) => `push {r4, lr} / ${addDigits.replaceAll("PLACE", place)} / pop {r4, pc}`;

describeLesson("04-stacks-and-subroutines.md", {
  claims: [
    ["%step 2", "lr == first && pc == double"],
    ["%continue", "r0 == 21", /^ +4 .*returns to first/m, /^ +7 .*returns to second/m],
    ["blx r3", "r0 == 100"],
    ["%limit 10", "lr == next_odd + 4", /limit of 10/],
    ["%trace", /^ +4 .*r0 = 11/m],
    ["pop {r0}", "r0 == 33 && r1 == 22 && r2 == 11"],
    ["%call next_odd", "r0 == 11 && sp == 0x00ffff00"],
    ["%call squares", "r0 == 18", /^ +3 .*mov r1, r0/m],
    ["%call squares", "r0 == 25", /changed r5/, /0x5afe0005/],
    ["%stack", "mem32[sp + 8] == 50 && mem32[sp + 12] == 60"],
    ["%continue", "sp == 0x00ffff00"],
    ["%stack", "sp == [7, 7, 7, 7, 0x5afe0004]", /6 words/],
    ["%stack", "mem32[sp] == 1 && mem32[sp + 8] == 2 && mem32[sp + 16] == 3", /8 words/],
    ["%trace", /r0 = 1\b[\s\S]*r0 = 3\b[\s\S]*r0 = 6\b/],
    ["triangle(-1)", "sp == 0x00ffff00", /stack overflowed/],
    ["%call four_times", /changed r4/],
    ["%stack", "sp == [7, 7, 7, 7, 7]"],
    ["%why", /5 instructions ago/, /str r2, \[r0, r3, lsl #2\]/, /r3 \(4\)/],
    ["%back 6", "r1 == 4 && r3 == 4", /pc →.*ble/],
  ],
  right: [
    [
      "cube-gap",
      "with values kept on the stack",
      "push {r0, lr} / mov r0, r1 / bl cube / ldr r1, [sp] / str r0, [sp] / mov r0, r1 / bl cube / pop {r1, lr} / sub r0, r0, r1 / bx lr",
    ],
    [
      "cube-gap",
      "in the older spelling",
      "STMFD SP!, {R4, R5, LR} / MOV R4, R1 / BL cube / MOV R5, R0 / MOV R0, R4 / BL cube / SUB R0, R5, R0 / LDMFD SP!, {R4, R5, LR} / MOV PC, LR",
    ],
    [
      "zigzag",
      "after a push",
      "push {r4, r5} / ldr r4, [sp, #8] / ldr r5, [sp, #12] / add r0, r0, r2 / add r0, r0, r4 / add r1, r1, r3 / add r1, r1, r5 / sub r0, r0, r1 / pop {r4, r5} / bx lr",
    ],
    [
      "series",
      "by recursion",
      "cmp r1, #0 / moveq r0, #0 / bxeq lr / push {r4-r6, lr} / mov r4, r0 / mov r5, r1 / sub r1, r1, #1 / bl series / mov r6, r0 / mov r0, r5 / blx r4 / add r0, r0, r6 / pop {r4-r6, pc}",
    ],
    [
      "series",
      "calling without blx",
      "push {r4-r6, lr} / mov r4, r0 / mov r6, #0 / movs r5, r1 / beq out / up: mov r0, r5 / mov lr, pc / bx r4 / add r6, r6, r0 / subs r5, r5, #1 / bne up / out: mov r0, r6 / pop {r4-r6, pc}",
    ],
    [
      "digit-sum",
      "by recursion, with no call for one digit",
      "cmp r0, #10 / bxlo lr / push {r0, lr} / mov r1, sp / bl split / bl digit_sum / pop {r1, lr} / add r0, r0, r1 / bx lr",
    ],
    [
      "digit-sum",
      "with a frame pointer",
      `push {r4, r5, fp, lr} / mov fp, sp / sub sp, sp, #64 / ${addDigits.replaceAll("PLACE", "sub r1, fp, #4")} / mov sp, fp / pop {r4, r5, fp, pc}`,
    ],
    [
      "routes",
      "with one call in a loop",
      "push {r4-r6, lr} / mov r4, r0 / mov r5, r1 / mov r6, #1 / cmp r1, #0 / up: cmpne r4, #0 / beq out / mov r0, r4 / sub r1, r5, #1 / bl routes / add r6, r6, r0 / subs r4, r4, #1 / b up / out: mov r0, r6 / pop {r4-r6, pc}",
    ],
  ],
  wrong: [
    ["cube-gap", "hard-coded", "push {r4, lr} / bl cube / mov r0, #117 / pop {r4, pc}"],
    [
      "cube-gap",
      "trusting r1",
      "push {r4, lr} / bl cube / mov r4, r0 / mov r0, r1 / bl cube / sub r0, r4, r0 / pop {r4, pc}",
    ],
    [
      "cube-gap",
      "with no call",
      "mul r2, r0, r0 / mul r0, r2, r0 / mul r2, r1, r1 / mul r1, r2, r1 / sub r0, r0, r1 / bx lr",
    ],
    ["zigzag", "hard-coded", "mov r0, #456 / bx lr"],
    [
      "zigzag",
      "popping the caller's arguments",
      "sub r0, r0, r1 / add r0, r0, r2 / sub r0, r0, r3 / pop {r1, r2} / add r0, r0, r1 / sub r0, r0, r2 / bx lr",
    ],
    [
      "series",
      "with a loop that always runs once",
      "push {r4-r6, lr} / mov r4, r0 / mov r5, #1 / mov r6, #0 / push {r1, r2} / up: mov r0, r5 / blx r4 / add r6, r6, r0 / add r5, r5, #1 / ldr r1, [sp] / cmp r5, r1 / ble up / pop {r1, r2} / mov r0, r6 / pop {r4-r6, pc}",
    ],
    ["digit-sum", "with a word below sp", digitsAt("sub r1, sp, #4")],
    ["digit-sum", "with a word of its own data", `${digitsAt("ldr r1, =spare")} / spare: .word 0`],
    ["digit-sum", "with the word of the saved r4", digitsAt("mov r1, sp")],
    ["routes", "hard-coded", "mov r0, #20 / bx lr"],
    [
      "routes",
      "by a formula",
      "mov r2, #1 / mov r3, #0 / up: cmp r3, r1 / moveq r0, r2 / bxeq lr / add r3, r3, #1 / add r0, r0, #1 / mul r2, r0, r2 / udiv r2, r2, r3 / b up",
    ],
  ],
  questions: { "follow-the-stack": ["r0 = 30", "r1 = 10", "r2 = 20"] },
});
