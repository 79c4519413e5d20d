/** Ways to answer an exercise of homework.md. A and B stand for scratch registers, and `|` ends a line. */
interface Ways {
  readonly label: string;
  readonly right: readonly string[];
  readonly wrong: readonly string[];
  readonly endless: string;
}

const SCAN =
  "ldr A, [r0], #4|LOOP: subs r1, r1, #1|beq DONE|ldr B, [r0], #4|cmp B, A|movgt A, B|b LOOP|DONE: mov r0, A|bx lr";
const LOW_BITS =
  "mov A, #0|LOOP: cmp r0, #0|beq DONE|and B, r0, #1|add A, A, B|lsr r0, r0, #1|b LOOP|DONE: mov r0, A|bx lr";
const LETTERS =
  "LOOP: ldrb A, [r0]|cmp A, #0|bxeq lr|cmp A, #'a'|blt DONE|cmp A, #'z'|bgt DONE|sub A, A, #32|strb A, [r0]|DONE: add r0, r0, #1|b LOOP";

const EXERCISES: Readonly<Record<string, Ways>> = {
  clamp: {
    label: "clamp_add",
    right: [
      "qadd r0, r0, r1|bx lr",
      "adds A, r0, r1|bvc DONE|mov A, #0x80000000|submi A, A, #1|DONE: mov r0, A|bx lr",
      "adds r0, r0, r1|bxvc lr|ldrmi r0, =0x7fffffff|ldrpl r0, =0x80000000|bx lr",
    ],
    wrong: [
      "add r0, r0, r1|bx lr",
      "adds r0, r0, r1|mvnvs r0, #0x80000000|bx lr",
      "adds r0, r0, r1|mvncs r0, #0|bx lr",
      "qadd A, r0, r1|bx lr",
      "adds r0, r0, r1|movvs r0, 0x7fffffff,|bx lr",
      "mov r0, #5|bx lr",
    ],
    endless: "LOOP: add r0, r0, #1|sub A, r1, #1|b LOOP",
  },
  ones: {
    label: "ones",
    right: [
      LOW_BITS,
      "mov A, #0|LOOP: cmp r0, #0|subne B, r0, #1|andne r0, r0, B|addne A, A, #1|bne LOOP|mov r0, A|bx lr",
      "mov A, #0|mov B, #32|LOOP: adds r0, r0, r0|addcs A, A, #1|subs B, B, #1|bne LOOP|mov r0, A|bx lr",
    ],
    wrong: [
      LOW_BITS.replace("beq", "ble"),
      LOW_BITS.replace("mov A, #0", "mov A, #1"),
      LOW_BITS.replaceAll(/\bA\b/g, "r4"),
      LOW_BITS.replace("lsr r0", "shr r0"),
      "mov A, #0|mov B, #31|LOOP: lsrs r0, r0, #1|addcs A, A, #1|subs B, B, #1|bne LOOP|mov r0, A|bx lr",
    ],
    endless: LOW_BITS.replace("lsr", "asr"),
  },
  largest: {
    label: "largest",
    right: [
      SCAN,
      "push {r4, lr}|mov r4, #0x80000000|LOOP: subs r1, r1, #1|ldr A, [r0, r1, lsl #2]|cmp A, r4|movgt r4, A|cmp r1, #0|bne LOOP|mov r0, r4|pop {r4, pc}",
    ],
    wrong: [
      SCAN.replace("movgt", "movhi"),
      SCAN.replace("movgt", "movlt"),
      SCAN.replace("ldr A, [r0], #4", "mov A, #0|add r1, r1, #1"),
      SCAN.replace("ldr B, [r0], #4", "ldr B, [r0]"),
      SCAN.replace("ldr B", "ldrb B"),
      SCAN.replace("beq DONE", "beq finish"),
      `push {r4}|${SCAN}`,
    ],
    endless: SCAN.replace("subs r1, r1", "subs B, r1").replace("ldr B, [r0], #4", "ldr B, [r0]"),
  },
  shout: {
    label: "shout",
    right: [
      LETTERS,
      "LOOP: ldrb A, [r0], #1|cmp A, #0|beq DONE|sub B, A, #97|cmp B, #25|bicls A, A, #0x20|strb A, [r0, #-1]|b LOOP|DONE: mov pc, lr",
    ],
    wrong: [
      LETTERS.replace("bgt", "bge"),
      LETTERS.replace("blt", "ble"),
      LETTERS.replace("|cmp A, #'z'|bgt DONE", ""),
      LETTERS.replace("sub A", "add A"),
      LETTERS.replace("strb A, [r0]|", ""),
      LETTERS.replace("ldrb A, [r0]", "ldrb A, r0"),
    ],
    endless: LETTERS.replace("add r0, r0, #1", "add B, r0, #1"),
  },
};

const REGISTERS = ["r2", "r3", "r12"];
const LABELS = ["loop", "again", "top", "next", "walk", "step"];

export interface Attempt {
  /** By exercise. One that was left blank is absent. */
  readonly answers: ReadonlyMap<string, string>;
  readonly kinds: readonly ("right" | "wrong" | "blank" | "endless")[];
}

/** The same number always gives the same attempt, and no two have an answer with the same text. */
export function attemptOf(student: number): Attempt {
  let state = Math.imul(student + 1, 0x9e3779b1);
  const below = (bound: number): number => {
    state = (state + 0x6d2b79f5) | 0;
    const mixed = Math.imul(state ^ (state >>> 15), 0x2c1b3c6d);
    return (Math.imul(mixed ^ (mixed >>> 12), 0x297a2d39) >>> 8) % bound;
  };
  const oneOf = (choices: readonly string[]): string => choices[below(choices.length)];
  const answers = new Map<string, string>();
  const kinds = Object.entries(EXERCISES).map(([exercise, { label, right, wrong, endless }]) => {
    const luck = below(200);
    const kind = luck < 130 ? "right" : luck < 185 ? "wrong" : luck < 199 ? "blank" : "endless";
    if (kind === "blank") return kind;
    const first = below(REGISTERS.length);
    const [A, B] = [REGISTERS[first], REGISTERS[(first + 1 + below(2)) % REGISTERS.length]];
    const names: Record<string, string> = { A, B, LOOP: `${oneOf(LABELS)}${student}`, DONE: `done${student}` };
    const lines = oneOf({ right, wrong, endless: [endless] }[kind])
      .replace(/\b(A|B|LOOP|DONE)\b/g, (name) => names[name])
      .split("|")
      .map((line) => `    ${line}${below(3) === 0 ? `    ; step ${below(1000)} of my plan` : ""}`);
    answers.set(exercise, [`%%define\n; by student ${student}\n${label}:`, ...lines].join("\n"));
    return kind;
  });
  return { answers, kinds };
}
