import { describeLesson } from "./lesson-checks.ts";

const shout = (first: string, last: string) =>
  `up: ldrb r1, [r0], #1 / cmp r1, #0 / bxeq lr / cmp r1, #${first} / blo up / cmp r1, #${last} / subls r1, r1, #32 / strb r1, [r0, #-1] / b up`;

describeLesson("02-addressing-modes.md", {
  claims: [
    ["primes:", "primes == 0x1000 && mem32[0x1004] == 3"],
    ["mov r2, r1", "r2 == 0x1000 && r0 == 2"],
    ["str r0, [r1]", "mem8[0x2000] == 0x78"],
    ["=0x12345678\n", "r3 == 0x12345678"],
    // 0xe51f1000 is what GNU as makes of ldr r1, [pc, #-0].
    ["ldr r1, =primes", "r1 == 0x1000 && r0 == 2 && mem32[pc - 8] == 0xe51f1000"],
    ["[r1, #8]", "r0 == 5 && r1 == 0x1000"],
    ["[r1, #-4]", "mem32[r1] == 11 && r0 == 7"],
    ["[r1, #4]!", "r0 == 3 && r1 == 0x1004"],
    ["[r1], #4", "r0 == 2 && r1 == 0x1004"],
    ["bne  loop", "r0 == 41 && r1 == 0x1018"],
    ["[r1, r2]", "r0 == 7"],
    ["[r1, r2, lsl #2]", "r0 == 11 && mem32[0x1010] == 11 && r2 == 4"],
    ["-r2, lsl #3", "mem32[0x2008] == 99 && r1 == 0x2008"],
    ["ldrb r0", "r0 == 251 && mem8[degrees + 1] == 0xfb"],
    ["ldrsb r0", "r0 == 0xfffffffb"],
    ["ldrsh r3", "r2 == 64536 && r3 == -1000"],
    ["strb r0", "mem32[0x2000] == 0x1234dd78"],
    // 0xe51f0004 is what GNU as makes of ldr r0, [pc, #-4].
    ["answer:", "r0 == 42 && mem32[answer - 4] == 0xe51f0004"],
    ["ldmia r1!", "r4 == 2 && r5 == 3 && r6 == 5 && r1 == 0x100c"],
    ["stmdb r1!", "r1 == 0x2034 && mem32[0x2034] == r4 && mem32[0x203c] == r6"],
    ["push {r4, r5}", "mem32[sp] == 44 && mem32[sp + 4] == 55"],
    ["pop {r4, r5}", "r4 == 44 && r5 == 55 && mem32[sp - 8] == 44"],
  ],
  right: [
    [
      "swap",
      "through pointers, with saved registers",
      "push {r4, r5} / add r1, r0, r1, lsl #2 / add r2, r0, r2, lsl #2 / ldr r4, [r1] / ldr r5, [r2] / str r5, [r1] / str r4, [r2] / pop {r4, r5}",
    ],
    [
      "length",
      "by subtracting pointers",
      "add r1, r0, #1 / up: ldrsb r2, [r0], #1 / cmp r2, #0 / bne up / sub r0, r0, r1",
    ],
    [
      "total",
      "from the far end",
      "mov r2, #0 / lsl r1, r1, #1 / up: subs r1, r1, #2 / ldrshge r3, [r0, r1] / addge r2, r2, r3 / bgt up / mov r0, r2",
    ],
    ["shout", "storing other characters back", shout("'a'", "'z'")],
    [
      "shout",
      "storing the final zero too",
      "up: ldrb r1, [r0] / sub r2, r1, #97 / cmp r2, #26 / biclo r1, r1, #32 / strb r1, [r0], #1 / cmp r1, #0 / bne up",
    ],
    [
      "copy-six",
      "in two halves",
      "ldmia r1!, {r2, r3, r12} / stmia r0!, {r2, r3, r12} / ldmia r1, {r2, r3, r12} / stmia r0, {r2, r3, r12}",
    ],
  ],
  wrong: [
    [
      "swap",
      "moving bytes",
      "ldrb r3, [r0, r1, lsl #2] / ldrb r12, [r0, r2, lsl #2] / strb r12, [r0, r1, lsl #2] / strb r3, [r0, r2, lsl #2]",
    ],
    ["swap", "hard-coded", "ldr r1, [r0, #4] / ldr r2, [r0, #12] / str r2, [r0, #4] / str r1, [r0, #12]"],
    ["length", "hard-coded", "mov r0, #5"],
    [
      "length",
      "skipping the first character",
      "mov r1, r0 / up: ldrb r2, [r0, #1]! / cmp r2, #0 / bne up / sub r0, r0, r1",
    ],
    [
      "total",
      "kept in a halfword",
      "mov r2, #0 / up: subs r1, r1, #1 / ldrhge r3, [r0], #2 / addge r2, r2, r3 / bgt up / sxth r0, r2",
    ],
    [
      "total",
      "with a loop that always runs once",
      "mov r2, #0 / up: ldrsh r3, [r0], #2 / add r2, r2, r3 / subs r1, r1, #1 / bgt up / mov r0, r2",
    ],
    ["shout", "leaving z small", shout("97", "121")],
    ["shout", "changing the character after z", shout("97", "123")],
    ["shout", "changing the character before a", shout("96", "122")],
    ["copy-six", "storing past the end", "push {r4-r8} / ldmia r1, {r2-r8} / stmia r0, {r2-r8} / pop {r4-r8}"],
    [
      "copy-six",
      "one word at a time",
      "mov r2, #6 / up: ldr r3, [r1], #4 / str r3, [r0], #4 / subs r2, r2, #1 / bne up",
    ],
  ],
  questions: { "follow-the-pointer": ["r0 = 2", "r2 = 30", "r3 = 254", "r1 - table = 4"] },
});
