import { describeLesson } from "./lesson-checks.ts";

const dispatching = (check: string, saved = "r1-r4, r12", back = `ldmfd sp!, {${saved}, pc}^`) =>
  `push {${saved}, lr} / ${check} / ldr r12, =calls / ldr r12, [r12, r7, lsl #2] / blx r12 / b out / no: mvn r0, #0 / out: ${back}`;
const noteCulprit = "sub r0, lr, #8 / ldr r1, =culprit / str r0, [r1]";
const emulating = (mask: number, back: string) =>
  `push {r0-r12, lr} / ldr r0, [lr, #-4] / ands r1, r0, #${mask} / ldrb r1, [sp, r1, lsl #2] / and r0, r0, #0xf000 / str r1, [sp, r0, lsr #10] / ${back}`;

describeLesson("08-exceptions-and-system-calls.md", {
  claims: [
    ["mrs r0, cpsr", "r0 == 0xd3 && sp == 0x00ffff00"],
    ["%regs banked", "r0 == 7 && sp == 0x00ffff00 && sp_und == 0x7000"],
    ["Supervisor mode?", "r0 == 0xd0 && cpsr == 0xd0"],
    ["%step 2", "NZCV == 0b0110 && pc == after - 4"],
    ["%step", "spsr_svc == 0x600000d0 && lr_svc == after && cpsr == 0x600000d3 && pc == 8"],
    ["%continue", "r1 == 1 && cpsr == 0x600000d0", /cmp r0, #0 +Z = 0/],
    ["adr  lr, program", "r0 == 0x9000 && cpsr == 0xd0"],
    ["svc #9", "r4 == 42 && r5 == -1 && cpsr == 0xd0"],
    [".inst 0xe730f110", /it is `udiv`/, /no handler is installed/],
    // Three of the program, the vector, and 7 + 7 passes of 3 + 4 in the handler.
    ["mov   r0, #45", "r0 == 6 && r1 == 7 && cpsr == 0xd0", /\b36 instructions ran/],
    ["ldr r1, =0x50000000", "r0 == 100", /ldr r0, \[r1\] .*data abort[\s\S]*ldr r0, \[r1\] +r0 = 99/],
  ],
  right: [
    ["launch", "setting sp once in User mode", "msr cpsr_c, #0x10 / mov sp, r1 / bx r0"],
    [
      "launch",
      "loading User mode's sp from memory",
      "push {r1} / ldmia sp, {sp}^ / nop / add sp, sp, #4 / mov r2, #0x10 / msr spsr_cxsf, r2 / mov lr, r0 / movs pc, lr",
    ],
    ["dispatch", "with branches", dispatching("cmp r7, #3 / bhi no")],
    [
      "dispatch",
      "saving every register and the spsr",
      dispatching(
        "mrs r4, spsr / bics r5, r7, #3 / bne no",
        "r1-r12",
        "msr spsr_cxsf, r4 / pop {r1-r12, lr} / movs pc, lr",
      ),
    ],
    [
      "skip",
      "with a block return",
      `sub lr, lr, #4 / push {r0, lr} / sub lr, lr, #4 / ldr r0, =culprit / str lr, [r0] / ldmfd sp!, {r0, pc}^`,
    ],
    [
      "skip",
      "with sp as its spare register",
      "ldr sp, =culprit / sub lr, lr, #8 / str lr, [sp] / mov sp, #0x8000 / adds pc, lr, #4",
    ],
    ["emulate", "loading just the byte", emulating(15, "pop {r0-r12, lr} / movs pc, lr")],
  ],
  wrong: [
    ["launch", "setting its own sp", "mov sp, r1 / msr spsr_cxsf, #0xd0 / movs pc, r0"],
    ["launch", "staying in System mode", "msr cpsr_c, #0xdf / mov sp, r1 / bx r0"],
    ["launch", "hard-coded", "msr cpsr_c, #0xd0 / mov sp, #0x20000 / b one_program"],
    ["dispatch", "with a signed comparison", dispatching("cmp r7, #4 / bge no")],
    ["dispatch", "refusing the last call", dispatching("cmp r7, #3 / bhs no")],
    [
      "dispatch",
      "without the table",
      "cmp r7, #1 / addlo r0, r0, r1 / subeq r0, r0, r1 / cmp r7, #2 / muleq r0, r1, r0 / cmp r7, #3 / andeq r0, r0, r1 / mvnhi r0, #0 / movs pc, lr",
    ],
    ["dispatch", "losing r12", dispatching("cmp r7, #3 / bhi no", "r1-r3")],
    ["dispatch", "keeping privilege", dispatching("cmp r7, #3 / bhi no", "r1-r4, r12", "pop {r1-r4, r12, pc}")],
    ["skip", "losing r1", `push {r0} / ${noteCulprit} / pop {r0} / subs pc, lr, #4`],
    ["skip", "skipping two", `push {r0, r1} / ${noteCulprit} / pop {r0, r1} / movs pc, lr`],
    ["skip", "noting lr", "push {r0} / ldr r0, =culprit / str lr, [r0] / pop {r0} / subs pc, lr, #4"],
    ["emulate", "hard-coded", "and r2, r5, #0xff / movs pc, lr"],
    ["emulate", "with three bits for Rm", emulating(7, "ldmfd sp!, {r0-r12, pc}^")],
    ["emulate", "keeping privilege", emulating(15, "pop {r0-r12, pc}")],
  ],
  questions: {
    // Equal operands set Z and C. Entry sets I and mode 10111, and leaves the flags and F alone.
    "be-the-processor": ["pc = 0x10", "lr = 0x200c", "spsr_abt = 0x60000010", "cpsr = 0x60000097"],
  },
});
