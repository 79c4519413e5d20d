// Hot instructions are specialised. Each loop changes something that they rely on, long after that has happened.
import { worked } from "../courses/examples.ts";

/** Runs `body` 30,000 times, and `change` once, with 5 rounds to go. */
function loop(body: string, change: string): string {
  return `again: ${body} / cmp r7, #6 / bne same / ${change} / same: subs r7, r7, #1 / bne again`;
}

worked("a change in a hot loop", [
  [
    "r7=30000 r1=0x9000 mem32[0x9000]=1",
    loop("ldr r2, [r1] / add r0, r0, r2", "setend be"),
    `r0=${29_995 + 5 * 0x01000000}`,
  ],
  ["r7=30000 r8=0", `${loop("add r8, r8, #1", "cps #0x11 / mov r8, #0")} / mov r0, r8 / cps #0x13`, "r0=5 r8=29995"],
  ["r7=30000", loop("mrs r0, cpsr / and r0, r0, #0x1f / msr cpsr_c, #0xd3", "cps #0x10"), "r0=0x10"],
  // The stored word is `add r0, r0, #100`.
  ["r7=30000 r1=0xe2800064", loop("add r0, r0, #1", "str r1, again"), `r0=${29_995 + 500}`],
]);
