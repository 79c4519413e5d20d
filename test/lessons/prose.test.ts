import { expect, it } from "vitest";
import { runnableSource } from "../../exporters/lesson/read.ts";
import { codeCells, lessonNamed, newNotebook } from "./course.ts";

const flags = (bits: string) => [..."NZCV"].map((flag, index) => `${flag} == ${bits[index]}`).join(" && ");

/** In the lesson's order: part of a cell, and what the text says is true once that cell has run. */
const CLAIMS = {
  "01-first-steps.md": [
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
    ["%limit 1000", "instructions == 1000 && signed(r1) < 0"],
    ["bl  larger", "r0 == 31 && lr == pc - 4"],
  ],
  "02-addressing-modes.md": [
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
};

it.each(Object.entries(CLAIMS))("the text of %s agrees with the machine", async (name, claims) => {
  const notebook = newNotebook();
  const unchecked = [...claims];
  for (const cell of codeCells(lessonNamed(name))) {
    await notebook.execute({ source: runnableSource(cell) });
    if (unchecked.length === 0 || !`${cell.source}\n`.includes(unchecked[0][0])) continue;
    const [, claim] = unchecked.shift();
    expect(await notebook.execute({ source: `%expect ${claim}` }), `line ${cell.line}: ${claim}`).toBeUndefined();
  }
  expect(unchecked).toEqual([]);
});
