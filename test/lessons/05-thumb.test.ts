import { describeLesson } from "./lesson-checks.ts";

describeLesson("05-thumb.md", {
  claims: [
    ["%dis arm_fence", "size(arm_fence) == 12 && size(thumb_fence) == 6", /0x00002004 .*bx lr/],
    ["%call thumb_fence", "r0 == 800000"],
    ["moveq r0", /only `b` can have a condition/, /(?:^error:[\s\S]*){5}/m],
    ["%call same", "r0 == 0", /movs r0, #1 .*Z = 0/],
    ["add  r8, r1", "r8 == 105 && Z == 1"],
    ["%dis fence_and_gate", "size(fence_and_gate) - size(thumb_fence) == 10", /0x00003002 .*bl /, /0x00003006 .*adds/],
    ["%%step"],
    ["%step", "pc == 0x2000 && (cpsr & 0x20) != 0"],
    ["%continue", "r4 == 20 && (cpsr & 0x20) == 0"],
    ["%regs lr", "lr == 0x3007"],
    ["%decode", /subeq/],
    ["=halve", "r3 == 0x4001 && r0 == 21"],
    [
      "%call arm_gains",
      "size(arm_gains) == 32 && size(thumb_gains) == 20",
      /arm_gains.*\(20\) after 43 /,
      /thumb_gains.*\(20\) after 56 /,
    ],
  ],
  right: [
    ["blend", "in another order", "lsrs r3, r2, #4 / lsls r1, #3 / adds r0, r1 / eors r0, r0, r3"],
    [
      "clamp",
      "with a return for each case",
      "cmp r0, r1 / blt low / cmp r0, r2 / bgt high / bx lr / low: mov r0, r1 / bx lr / high: mov r0, r2",
    ],
    [
      "tally",
      "with an index and a saved register",
      "push {r4} / movs r2, #0 / movs r3, #0 / b test / up: adds r3, #1 / cmp r4, r1 / bne test / adds r2, #1 / test: ldrb r4, [r0, r3] / cmp r4, #0 / bne up / movs r0, r2 / pop {r4}",
    ],
    [
      "tally",
      "testing for the end first",
      "movs r2, #0 / up: ldrb r3, [r0] / cmp r3, #0 / beq out / cmp r3, r1 / bne on / adds r2, #1 / on: adds r0, #1 / b up / out: movs r0, r2",
    ],
    [
      "twice",
      "with the pointer on the stack",
      "push {r0, lr} / movs r2, r0 / movs r0, r1 / blx r2 / ldr r2, [sp] / blx r2 / pop {r1, pc}",
    ],
  ],
  wrong: [
    ["blend", "in ARM code", ".arm / add r0, r0, r1, lsl #3 / eor r0, r0, r2, lsr #4"],
    ["blend", "with a shift that keeps the sign", "lsls r1, #3 / adds r0, r1 / asrs r2, #4 / eors r0, r2"],
    ["blend", "hard-coded", "movs r0, #18"],
    ["clamp", "unsigned", "cmp r0, r1 / bhs 1f / movs r0, r1 / 1: cmp r0, r2 / bls 2f / movs r0, r2 / 2:"],
    [
      "clamp",
      "by the sign of a difference",
      "cmp r0, r1 / bpl 1f / movs r0, r1 / 1: cmp r2, r0 / bpl 2f / movs r0, r2 / 2:",
    ],
    ["tally", "hard-coded", "movs r0, #3"],
    [
      "tally",
      "skipping the first character",
      "movs r2, #0 / 1: adds r0, #1 / ldrb r3, [r0] / cmp r3, r1 / bne 2f / adds r2, #1 / 2: cmp r3, #0 / bne 1b / movs r0, r2",
    ],
    ["twice", "trusting r2", "push {r4, lr} / movs r2, r0 / movs r0, r1 / blx r2 / blx r2 / pop {r4, pc}"],
    [
      "twice",
      "taking every routine for Thumb",
      "push {r4, lr} / movs r4, #1 / orrs r4, r0 / movs r0, r1 / blx r4 / blx r4 / pop {r4, pc}",
    ],
  ],
  questions: { "thumb-addresses": ["r1 - start = 6", "r2 - start = 9"] },
});
