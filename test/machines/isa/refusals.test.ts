import { describe, expect, it } from "vitest";
import { assembleOn, THUMB } from "./running.ts";

function onlyRemark(machine: string, source: string) {
  const { diagnostics } = assembleOn(machine, source);
  expect(diagnostics).toHaveLength(1);
  const [{ severity, message, fix = "", span }] = diagnostics;
  return { severity, underlined: span.lineText.slice(span.from, span.to), text: `${message} ${fix}` };
}

describe("a refusal underlines the fault, and gives the cause and the way out", () => {
  it.each([
    ["mov r0, #0x102", "#0x102", /odd rotation.*`ldr r0, =0x102`/],
    ["add r0, r3, #0x1234", "#0x1234", /span 11 places.*`ldr r2, =0x1234`/],
    ["mov r0, #0x100000000", "#0x100000000", /32 bits/],
    ["add r0, #1, r1", "#1", /Only the last operand/],
    ["add r0, r1, #1, #2", "#1", /Only the last operand/],
    ["add r0, r1, lsl #2", "lsl #2", /all three registers/],
    ["mov r0, [r1]", "[r1]", /Only loads and stores/],
    ["mul r0, r1, #10", "#10", /no constant.*register first/],
    ["lsl r0, r1, #32", "#32", /0 to 31/],
    ["ldr r0, r1", "r1", /square brackets/],
    ["ldr r0, #5", "#5", /`ldr r0, =5`/],
    ["ldr r7, {r1, r4}", "{r1, r4}", /`ldm`/],
    ["ldr r0, [r1, #4096]", "#4096", /-4095 to 4095/],
    ["ldr r0, [r1, #-r2]", "#-r2", /Leave out the `#`/],
    ["ldrh r0, [r1, #256]", "#256", /-255 to 255/],
    ["ldrh r0, [r1, r2, lsl #1]", "lsl #1", /Only word and unsigned byte/],
    ["ldr r0, [r1, r2, lsl r3]", "lsl r3", /must be a constant/],
    ["ldr r0, [r1], #4!", "!", /always writes/],
    ["ldrb pc, [r0]", "pc", /pc cannot be used/],
    ["ldrd r3, r4, [r0]", "r3", /must be even/],
    ["ldrd r2, r4, [r0]", "r4", /only be `r3`/],
    ["push r0", "r0", /braces/],
    ["push {r3-r1}", "r3-r1", /`r1-r3`/],
    ["b r0", "r0", /`bx`/],
    ["b 0x8002", "0x8002", /multiple of 4/],
    ["cpsideq i", "cpsideq", /cannot have a condition/],
    ["msr cpsr_q, r0", "cpsr_q", /`cpsr_fc`/],
    ["smc #0", "smc", /does not emulate/],
    [`${THUMB}add r0, #1`, "add", /always sets the flags.*`adds`/],
    [`${THUMB}addeq r0, r1`, "addeq", /only `b`/],
    [`${THUMB}movs r8, #1`, "r8", /r0 to r7/],
    [`${THUMB}cmp r0, pc`, "pc", /pc cannot be used/],
    [`${THUMB}ldr r0, [r1, #2]`, "#2", /multiple of 4 from 0 to 124/],
    [`${THUMB}push {r8}`, "{r8}", /r0 to r7 and lr/],
    [`${THUMB}mla r0, r1, r2, r3`, "mla", /ARM code/],
  ])("%s", (source, underlined, text) => {
    expect(onlyRemark("arm1136", source)).toEqual({ severity: "error", underlined, text: expect.stringMatching(text) });
  });

  it.each([
    ["arm7tdmi", "blx r0", /needs ARMv5T,.*%machine arm926/],
    ["arm7tdmi", "ldrd r0, r1, [r2]", /needs ARMv5TE/],
    ["arm926", "cpsid i", /needs ARMv6,.*%machine arm1136/],
    ["arm926", `${THUMB}mov r0, r1`, /movs/],
    ["arm1136", "movw r0, #1", /needs ARMv6T2.*%machine arm`/],
  ])("%s lacks %s", (machine, source, text) => {
    expect(onlyRemark(machine, source).text).toMatch(text);
  });
});

describe("an instruction that becomes another says so", () => {
  it.each([
    ["mov r0, #-1", "mvn r0, #0"],
    ["add r0, r1, #-4", "sub r0, r1, #4"],
    ["and r0, r1, #0xffffff00", "bic r0, r1, #255"],
    ["cmp r0, #-1", "cmn r0, #1"],
    ["adc r0, r1, #-1", "sbc r0, r1, #0"],
    ["mov r0, #0x102", "movw r0, #0x102"],
    [".thumb\nmov r0, r1", "adds r0, r1, #0"],
  ])("%s", (source, became) => {
    expect(onlyRemark("arm", source)).toMatchObject({
      severity: "note",
      text: expect.stringContaining(`\`${became}\``),
    });
  });

  it("but a push or pop of one register is no rewrite", () => {
    expect(assembleOn("arm", "push {lr}\npop {pc}").diagnostics).toEqual([]);
  });
});

it.each([
  ["ldr r0, [r0], #4", /which wins/],
  ["ldm r0!, {r0, r1}", /which wins/],
  ["push {lr, r4}", /same as `\{r4, lr\}`/],
  ["add r0, pc, r1, lsl r2", /does not say/],
])("`%s` assembles with a warning", (source, text) => {
  expect(onlyRemark("arm", source)).toMatchObject({ severity: "warning", text: expect.stringMatching(text) });
});
