import { describeLesson } from "./lesson-checks.ts";

const downColumns =
  "push {r4, r5} / mov r2, #16 / col: mov r3, #0 / mov r4, #0 / row: ldr r5, [r0, r3, lsl #6] / add r4, r4, r5 / add r3, r3, #1 / cmp r3, #16 / blo row / str r4, [r1], #4 / add r0, r0, #4 / subs r2, r2, #1 / bne col / pop {r4, r5} / bx lr";
const alongRows =
  "push {r4, lr} / mov r2, #0 / up: and r3, r2, #15 / ldr r4, [r0], #4 / ldr r12, [r1, r3, lsl #2] / add r4, r4, r12 / str r4, [r1, r3, lsl #2] / add r2, r2, #1 / cmp r2, #256 / blo up / pop {r4, pc}";
const eachByte = (crm: string) =>
  `up: mcr p15, 0, r0, c7, ${crm}, 1 / add r0, r0, #1 / subs r1, r1, #1 / bne up / bx lr`;
const outcomes = (...all: string[]) => new RegExp(all.map((each, at) => `${at + 1} +load .* ${each}.*`).join("\\n *"));

describeLesson("11-caches.md", {
  claims: [
    ["ldr r0, [r1, #16]", outcomes("miss", "hit", "hit", "hit", "miss")],
    ["#0xa000", "misses == 16 && hits == 48", /25.0%/, /(o···){8}/],
    ["%cache 0xa074", /bits 7–4 +bits 3–0/, /A hit: way 0 of set 7/],
    ["%cache 0xa174", /A miss: no line of set 7 has the tag 0x0000a1/, /7 +0 +0x0000a0/],
    ["pass:", /32 compulsory, # 32 capacity, x 0 conflict/],
    ["#0x9100", "misses == 16 && hits == 0", /12 conflict/, /2 of 16 lines/],
    ["#0x9100", "misses == 4", /4 compulsory/, /8 sets/],
    ["replace=lru", outcomes("miss", "miss", "hit", "miss +0x00009080", "hit", "miss")],
    ["replace=fifo", outcomes("miss", "miss", "hit", "miss +0x00009000", "miss", "miss")],
    // Four stores that bring nothing in, 256 lines, and the one line that the pop loads.
    ["total(4, 128)", "misses == 4 + 256 + 1"],
    ["total(128, 4)", "misses >= 1024 && hits <= 8"],
    ["mov r0, #42", /1 dirty line, not yet in RAM/, /in use, 1 dirty/],
    ["c7, c10, 1", /It cleans line 0x00009000 of the data cache/, /1 of 16 lines in use\./],
    ["mov r0, #43", "r2 == 42"],
  ],
  right: [
    ["set-of", "with a mask", "mov r3, #1 / mov r3, r3, lsl r2 / sub r3, r3, #1 / and r0, r3, r0, lsr r1 / bx lr"],
    [
      "columns",
      "clearing the totals first",
      `mov r2, #0 / mov r3, #60 / zero: str r2, [r1, r3] / subs r3, r3, #4 / bge zero / ${alongRows}`,
    ],
    [
      "columns",
      "four columns at a time",
      "push {r4-r11} / mov r2, #4 / strip: ldmia r0, {r4-r7} / mov r3, #15 / row: add r12, r0, r3, lsl #6 / ldmia r12, {r8-r11} / add r4, r4, r8 / add r5, r5, r9 / add r6, r6, r10 / add r7, r7, r11 / subs r3, r3, #1 / bne row / stmia r1!, {r4-r7} / add r0, r0, #16 / subs r2, r2, #1 / bne strip / pop {r4-r11} / bx lr",
    ],
    [
      "add-arrays",
      "in two passes",
      "mov r3, #60 / copy: ldr r12, [r0, r3] / str r12, [r2, r3] / subs r3, r3, #4 / bge copy / mov r3, #60 / sum: ldr r0, [r2, r3] / ldr r12, [r1, r3] / add r0, r0, r12 / str r0, [r2, r3] / subs r3, r3, #4 / bge sum / bx lr",
    ],
    ["publish", "byte by byte", eachByte("c10")],
    [
      "publish",
      "invalidating as well, with a frame",
      `push {r4, lr} / ${eachByte("c14").replace("bx lr", "pop {r4, pc}")}`,
    ],
  ],
  wrong: [
    ["set-of", "hard-coded", "mov r0, #7 / bx lr"],
    ["set-of", "always four bits", "mov r0, r0, lsr r1 / and r0, r0, #15 / bx lr"],
    ["columns", "down the columns", downColumns],
    ["columns", "adding to the rubbish", alongRows],
    [
      "columns",
      "with the cache turned off",
      `mrc p15, 0, r2, c1, c0, 0 / bic r2, r2, #4 / mcr p15, 0, r2, c1, c0, 0 / ${downColumns}`,
    ],
    [
      "add-arrays",
      "a word at a time",
      "push {r4, lr} / mov r3, #16 / up: ldr r4, [r0], #4 / ldr r12, [r1], #4 / add r4, r4, r12 / str r4, [r2], #4 / subs r3, r3, #1 / bne up / pop {r4, pc}",
    ],
    ["publish", "invalidating", eachByte("c6")],
    ["publish", "cleaning everything", "up: mrc p15, 0, r15, c7, c10, 3 / bne up / bx lr"],
    [
      "publish",
      "missing the last line",
      "up: mcr p15, 0, r0, c7, c10, 1 / add r0, r0, #16 / subs r1, r1, #16 / bgt up / bx lr",
    ],
  ],
  questions: { "be-the-cache": ["misses = 5", "writebacks = 1"] },
});
