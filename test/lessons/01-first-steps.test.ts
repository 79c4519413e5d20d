import { describeLesson } from "./lesson-checks.ts";

const flags = (bits: string) => [..."NZCV"].map((flag, index) => `${flag} == ${bits[index]}`).join(" && ");

describeLesson("01-first-steps.md", {
  claims: [
    ["add r1, r0, #3", "r1 == 8 && r0 == 5"],
    ["0b101010", "r2 == 42 && r3 == 42 && r4 == 42"],
    ["sub r1, r0, #1", "r1 == 0xffffffff"],
    ["mvn r1, r0", "r2 == 0xfffffffb && r2 == 4294967291"],
    ["mul r4", "r2 == 10 && r3 == 4 && r4 == 40"],
    ["lsl r1, r0, #3", "r1 == 40 && r1 == 0b101000"],
    ["lsl #2", "r1 == 50"],
    ["and r1", `r1 == 6 && ${flags("0000")}`],
    ["r0=3\nsubs", `r1 == -2 && ${flags("1000")}`],
    ["r0=5\nsubs", flags("0110")],
    ["0xffffffff\nadds", "r1 == 1 && C == 1 && V == 0"],
    ["0x7fffffff\nadds", "signed(r1) < 0 && C == 0 && V == 1"],
    ["movge r3", "r2 == 1 && r3 == 0"],
    ["movhi r3", "r2 == 1 && r3 == 1"],
    ["beq skip", "r1 == 101"],
    ["subs r1, r1, #1", "r0 == 15 && instructions == 17"],
    ["%step 5", "r0 == 2 && r1 == 2 && pc == again", /pc →.*add r0/],
    ["%back 2", "r0 == 2 && r1 == 3", /pc →.*subs/],
    ["%continue", "r0 == 8", /11 instructions/],
    ["%limit 1000", "instructions == 1000 && signed(r1) < 0"],
    ["bl  larger", "r0 == 31 && lr == pc - 4"],
  ],
  right: [
    ["perimeter", "by multiplying", "add r1, r0, r1 / mov r2, #2 / mul r0, r1, r2"],
    ["perimeter", "side by side", "add r2, r0, r1 / add r2, r2, r0 / add r0, r2, r1"],
    ["absolute", "with a branch", "cmp r0, #0 / bge done / mov r1, #0 / sub r0, r1, r0 / done:"],
    ["absolute", "with no condition", "asr r1, r0, #31 / eor r0, r0, r1 / sub r0, r0, r1"],
    ["capped-add", "by comparing", "add r0, r0, r1 / cmp r0, r1 / movlo r0, #-1"],
    [
      "factorial",
      "counting up",
      "mov r1, #1 / mov r2, #1 / up: cmp r2, r0 / mulle r1, r2, r1 / addle r2, r2, #1 / ble up / mov r0, r1",
    ],
    ["count-ones", "through the carry", "mov r1, #0 / up: adds r0, r0, r0 / addhs r1, r1, #1 / bne up / mov r0, r1"],
    [
      "count-ones",
      "in 32 passes",
      "mov r1, #0 / mov r2, #32 / up: and r3, r0, #1 / add r1, r1, r3 / asr r0, r0, #1 / subs r2, r2, #1 / bne up / mov r0, r1",
    ],
  ],
  wrong: [
    ["perimeter", "hard-coded", "mov r0, #20"],
    ["perimeter", "using r4", "add r4, r0, r1 / add r0, r4, r4"],
    ["absolute", "hard-coded", "mov r0, #9"],
    ["absolute", "negating only small numbers", "cmp r0, #0 / rsblt r0, r0, #0 / and r0, r0, #255"],
    ["capped-add", "with a signed comparison", "adds r0, r0, r1 / cmp r0, r1 / mvnlt r0, #0"],
    ["factorial", "hard-coded", "mov r0, #120"],
    [
      "factorial",
      "with a loop that always runs once",
      "mov r1, r0 / mov r0, #1 / up: mul r0, r1, r0 / subs r1, r1, #1 / bgt up",
    ],
    [
      "count-ones",
      "with a shift that keeps the sign",
      "mov r1, r0 / mov r0, #0 / up: and r2, r1, #1 / add r0, r0, r2 / asrs r1, r1, #1 / bne up",
    ],
    [
      "count-ones",
      "stopping at a negative number",
      "mov r1, r0 / mov r0, #0 / up: cmp r1, #0 / bxle lr / and r2, r1, #1 / add r0, r0, r2 / lsr r1, r1, #1 / b up",
    ],
  ],
  questions: { "be-the-processor": ["r1 = 18", "NZCV = 1000"] },
});
