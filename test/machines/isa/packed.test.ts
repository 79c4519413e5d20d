import { describe, expect, it } from "vitest";
import { chooseBoard } from "../../../machines/boards/catalogue.ts";
import { ARITHMETIC_EXTENSIONS } from "../../../machines/isa/arm/operations/arithmetic-extensions.ts";
import { Machine } from "../../../machines/machine.ts";
import { hex } from "../../../machines/numbers.ts";
import { GNU_TOOLS, gnuBuild, gnuRefusals } from "../../references/gnu.ts";
import { QEMU, runOnQemu } from "../../references/qemu.ts";
import { describeWith } from "../../references/tools.ts";
import { CPSR, MODES, PC, R0, runOnUnicorn, STATE_NAMES, UNICORN } from "../../references/unicorn.ts";
import { ARM, assembleFor, refusalsIn, SUBJECTS } from "../../witness/cores.ts";
import { Mismatches } from "../../witness/mismatches.ts";
import { CODE } from "../../witness/random/memory.ts";

const diagnosticsOf = (machine: string, source: string) => assembleFor(machine, source).diagnostics;

/** Random operands seldom meet these, where a lane, a product or a total is at the end of its range. */
const EDGES = [0, 1, 0xffffffff, 0x7fffffff, 0x80000000, 0x80008000, 0x7fff8000, 0x807f7f80];
const LIMITS = [
  "ssat r0, #1, r1",
  "ssat r0, #32, r1, lsl #31",
  "usat r0, #0, r1",
  "usat r0, #31, r1, asr #32",
  "ssat16 r0, #16, r1",
  "usat16 r0, #15, r1",
  "pkhtb r0, r1, r2",
  "pkhtb r0, r1, r2, asr #32",
  "sxtah r0, r1, r2, ror #24",
  "bfc r0, #0, #32",
  "bfi r0, r1, #31, #1",
  "bfi r0, #0, #3, #4",
  "sbfx r0, r1, #0, #32",
  "muls r0, r1",
  "smlals r0, r1, r2, r3",
  "sdiv r1, r2",
];

/** Unicorn sets Q when the two products overflow, even if the total then fits. QEMU judges these cases, below. */
const isWrongOnUnicorn = (line: string, [rn, rm, ra]: number[]) =>
  line.startsWith("smlad") && rn === 0x80008000 && rm === rn && ra >= 0x80000000;

describeWith([...GNU_TOOLS, UNICORN], "multiplies and packed operations at the ends of their ranges", () => {
  const lines = [...ARITHMETIC_EXTENSIONS.map(({ example }) => example), ...LIMITS];
  const source = [".syntax unified", ...lines].join("\n");
  const gnuBytes = () => gnuBuild(source, { target: ARM.gnu, base: CODE }).bytes;

  it("every example assembles as with GNU as", () => {
    expect(Buffer.from(assembleFor("arm", source).bytes).toString("hex")).toBe(gnuBytes().toString("hex"));
  });

  it.each(SUBJECTS)("$machine lacks the same ones as with GNU as", ({ machine, gnu }) => {
    const refusedLines = (refusals: Map<number, string>) => lines.filter((_, index) => refusals.has(index + 2));
    expect(refusedLines(refusalsIn(assembleFor(machine, source)))).toEqual(refusedLines(gnuRefusals(source, gnu)));
  });

  it("every example gives the same registers and flags as on Unicorn", () => {
    const memory = new Uint8Array(CODE + 0x1000);
    memory.set(gnuBytes(), CODE);
    const triples = EDGES.flatMap((a) => EDGES.flatMap((b) => EDGES.map((c) => [a, b, c])));
    const runs = lines.flatMap((line, index) =>
      triples
        .filter((values) => !isWrongOnUnicorn(line, values))
        .map((values, turn) => {
          const state = new Uint32Array(STATE_NAMES.length);
          state.set([EDGES[turn % 7], ...values], R0);
          state[PC] = CODE + 4 * index;
          // Every third run starts with C, V, Q and some GE flags set, to see what is kept.
          state[CPSR] = MODES.sys | (turn % 3 ? 0 : 0x38060000);
          return { line, state, steps: 1, end: state[PC] + 4 };
        }),
    );
    const theirs = runOnUnicorn(memory, runs, { cpu: "CORTEX_A15" });

    const machine = new Machine(chooseBoard("arm"));
    machine.memory.poke(CODE, memory.subarray(CODE));
    const watched = [CPSR, PC, R0, R0 + 1, R0 + 2, R0 + 3];
    const registers = watched.map((index) => machine.register(STATE_NAMES[index]));
    const mismatches = new Mismatches();
    const shown = (state: Uint32Array) => watched.map((index) => hex(state[index])).join(" ");
    for (const [index, { line, state }] of runs.entries()) {
      for (const [at, register] of registers.entries()) register.set(state[watched[at]]);
      machine.run(1);
      const [ours, wanted] = [registers.map((register) => hex(register.get())).join(" "), shown(theirs[index].state)];
      if (ours !== wanted) mismatches.add(line, `from ${shown(state)}: ${ours}, but on Unicorn ${wanted}`);
    }
    mismatches.check();
  });
});

describeWith([...GNU_TOOLS, QEMU], "smlad with products that overflow together", () => {
  it("sets Q only if the total does not fit, as on QEMU", () => {
    const printQ = (mnemonic: string, total: number) => `
      ldr r2, =0x80008000
      ldr r3, =${total}
      msr cpsr_f, #0
      ${mnemonic} r0, r2, r2, r3
      mrs r0, cpsr
      tst r0, #1 << 27
      ldreq r1, =clear
      ldrne r1, =set
      mov r0, #4
      svc 0x123456`;
    const source = `
      ${["smlad", "smladx"].flatMap((mnemonic) => EDGES.map((total) => printQ(mnemonic, total))).join("")}
      mov r0, #0x18
      ldr r1, =0x20026
      svc 0x123456
      clear: .asciz "-"
      set: .asciz "Q"`;
    const { elf, bytes } = gnuBuild(source, { target: "-march=armv6k", base: CODE });
    const machine = new Machine(chooseBoard("arm1136"));
    machine.memory.poke(CODE, bytes);
    machine.core.startAt(CODE);
    machine.run(1000);
    const printed = runOnQemu(elf, "arm1136");
    expect(new Set(printed)).toEqual(new Set("Q-"));
    expect(Buffer.from(machine.console.takeOutput()).toString()).toBe(printed);
  });
});

describe("mistakes in multiplies and packed operations", () => {
  it.each([
    ["arm", "mul r0, pc, r1", /pc cannot be used/],
    ["arm", "smlad r0, r1, r2, pc", /pc cannot be used/],
    ["arm", "sxtab r0, pc, r1", /pc cannot be used/],
    ["arm", "bfi r0, pc, #3, #4", /pc cannot be used/],
    ["arm", "mul r0, r1, #10", /constant|register/],
    ["arm", "ssat r0, #0, r1", /from 1 to 32/],
    ["arm", "usat16 r0, #16, r1", /from 0 to 15/],
    ["arm", "ssat r0, #8, r1, asr #33", /from 1 to 32/],
    ["arm", "pkhbt r0, r1, r2, asr #3", /lsl/],
    ["arm", "sxtb r0, r1, ror #4", /multiple of 8 from 0 to 24/],
    ["arm", "bfc r0, #30, #4", /width from 1 to 2/],
    ["arm", "ubfx r0, r1, #32, #1", /from 0 to 31/],
    ["arm", "ubfx r0, r1, #4", /lowest bit, then its width/],
    ["arm", ".thumb\nmul r0, r1, r2", /r0/],
    ["arm7tdmi", "clz r0, r1", /ARMv5T/],
    ["arm7tdmi", "qadd r0, r1, r2", /ARMv5TE/],
    ["arm926", "uaddsubx r0, r1, r2", /ARMv6/],
    ["arm1136", "mls r0, r1, r2, r3", /ARMv6T2/],
    ["arm1136", "udiv r0, r1, r2", /ARMv7VE/],
  ])("%s refuses %j", (machine, source, reason) => {
    expect(diagnosticsOf(machine, source)).toMatchObject([
      { severity: "error", message: expect.stringMatching(reason) },
    ]);
  });

  it.each([
    ["arm926", "mul r0, r0, r1", /Before ARMv6/],
    ["arm926", "umull r0, r1, r1, r2", /Before ARMv6/],
    ["arm", "umull r0, r0, r1, r2", /both halves/],
    ["arm", "smlald r0, r0, r1, r2", /both halves/],
  ])("%s warns of %j, as GNU as does", (machine, source, reason) => {
    expect(diagnosticsOf(machine, source)).toMatchObject([
      { severity: "warning", message: expect.stringMatching(reason) },
    ]);
  });

  it.each([
    ["arm1136", "mul r0, r0, r1"],
    ["arm926", "mul r0, r1"],
    ["arm926", "smlalbb r0, r1, r0, r2"],
  ])("%s accepts %j without a word", (machine, source) => {
    expect(diagnosticsOf(machine, source)).toEqual([]);
  });
});
