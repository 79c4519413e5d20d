import { describeLesson } from "./lesson-checks.ts";

const month = "lsr r1, r0, #5 / and r1, r1, #15 / cmp r1, #12";
const rotating = (step: number, passes: number, condition = "ls") =>
  `mov r1, #${passes} / up: cmp r0, #255 / mov${condition} r0, #1 / bx${condition} lr / ror r0, r0, #${step} / subs r1, r1, #1 / bne up / mov r0, #0`;

// The encodings are those of GNU as.
describeLesson("03-shifts-and-encodings.md", {
  claims: [
    ["lsl r1, r0, #4", "r1 == 0x76543210"],
    ["asr r3, r0, #4", "r2 == 0x08765432 && r3 == 0xf8765432"],
    ["ror r4", "r4 == 0x18765432"],
    ["lsrs r1, r0, #2", "r1 == 5 && C == 1"],
    ["rrx  r0", "r1 == 1 && r0 == 0x80000004"],
    ["r0=-20", "r0 == 4294967276 && r1 == 4294967276 / 4 && r2 == -5"],
    ["r0=-7", "r1 == -4"],
    ["addlt", "r0 == -6 && r1 == -3"],
    ["rsb r1", "r0 == 10 && r1 == 70", /gives 80/],
    ["lsl r0, r0, #2", "r0 == 60"],
    ["bic r1", "r0 == 'm' && r1 == 'M' && r1 == 0x4d"],
    ["#0x3f ", "r0 == 0b1111110100100110 && r1 == 41"],
    ["0x5e3", "r1 == -2"],
    ["(0x3f << 5)", "r0 == 0xfa86"],
    ["%encode add r2", /0xe0802001/, /cond +I +opcode +S +rn +rd +amount +type +rm/],
    ["%decode 0xe0512003", /subs r2, r1, r3/],
    ["%encode lsl", /0xe1a01200/, /opcode +1101/],
    ["#0xff00", /0xe3a00cff/, /rotate +1100/],
    ["#0x1fe", /has no machine code/],
    ["#-1", /0xe3e00000/, /mvn r0, #0/],
    ["%encode b ", /0xea000003/],
    ["%decode mem32", "mem32[again] == 0x1afffffc", /-4 words/],
  ],
  right: [
    ["hours", "as 8 × (16 + 5)", "add r1, r0, r0, lsl #2 / add r0, r1, r0, lsl #4 / mov r0, r0, lsl #3"],
    ["hours", "as 128 + 32 + 8", "lsl r1, r0, #7 / add r1, r1, r0, lsl #5 / add r0, r1, r0, lsl #3"],
    ["next-month", "in place", `${month} / addne r0, r0, #32 / subeq r0, r0, #(11 << 5)`],
    [
      "next-month",
      "with bit-field instructions",
      "ubfx r1, r0, #5, #4 / add r1, r1, #1 / cmp r1, #13 / moveq r1, #1 / bfi r0, r1, #5, #4",
    ],
    ["average", "with no 33rd bit", "eor r2, r0, r1 / and r0, r0, r1 / add r0, r0, r2, lsr #1"],
    ["average", "with a condition", "adds r0, r0, r1 / lsr r0, r0, #1 / orrcs r0, r0, #0x80000000"],
    ["target", "with sbfx", "sbfx r0, r0, #0, #24 / add r1, r1, #8 / add r0, r1, r0, lsl #2"],
    [
      "target",
      "testing the sign",
      "bic r0, r0, #0xff000000 / tst r0, #0x800000 / orrne r0, r0, #0xff000000 / add r0, r0, #2 / add r0, r1, r0, lsl #2",
    ],
    ["fits", "rotating the other way", rotating(30, 16)],
    [
      "fits",
      "sliding the window",
      "mov r1, #255 / up: bics r2, r0, r1 / moveq r0, #1 / bxeq lr / ror r1, r1, #2 / cmp r1, #255 / bne up / mov r0, #0",
    ],
  ],
  wrong: [
    ["hours", "a constant", "mov r0, #336"],
    ["hours", "a multiply", "mov r1, #168 / mul r0, r1, r0"],
    ["hours", "too many steps", "lsl r1, r0, #7 / add r1, r1, r0, lsl #5 / add r1, r1, r0, lsl #3 / mov r0, r1"],
    ["next-month", "no December", "add r0, r0, #32"],
    ["next-month", "a new year", `${month} / addne r0, r0, #32 / addeq r0, r0, #(5 << 5)`],
    ["next-month", "a mask one bit too wide", `${month.replace("#15", "#31")} / addne r0, #32 / subeq r0, #(11 << 5)`],
    ["average", "a lost carry", "add r0, r0, r1 / lsr r0, r0, #1"],
    ["average", "halving first", "lsr r0, r0, #1 / add r0, r0, r1, lsr #1"],
    ["average", "a stale carry", "add r0, r0, r1 / rrx r0, r0"],
    ["target", "an unsigned offset", "lsl r0, r0, #8 / add r0, r1, r0, lsr #6 / add r0, r0, #8"],
    ["target", "only 16 bits of offset", "sxth r0, r0 / add r0, r1, r0, lsl #2 / add r0, r0, #8"],
    ["target", "23 bits of offset", "lsl r0, r0, #9 / add r0, r1, r0, asr #7 / add r0, r0, #8"],
    ["fits", "odd rotations", rotating(1, 32)],
    ["fits", "one rotation too few", rotating(2, 15)],
    ["fits", "a signed comparison", rotating(2, 16, "le")],
    ["fits", "no room for 255 itself", rotating(2, 16, "lo")],
    ["fits", "the examples learnt by heart", "sub r0, r0, #0x100 / cmp r0, #0xfe / movls r0, #0 / movhi r0, #1"],
  ],
  questions: { "by-hand": ["r1 = -11", "C = 0", "first = 0xe02051a1", "second = 0xe38128a5"] },
});
