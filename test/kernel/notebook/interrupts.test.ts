import { describe, expect, it } from "vitest";
import { Dice } from "../../../kernel/notebook/checking/dice.ts";
import { openNotebook } from "./session.ts";

const COUNTING =
  "push {r0, r1} / ldr r0, =count / ldr r1, [r0] / adds r1, r1, #1 / str r1, [r0] / pop {r0, r1} / subs pc, lr, #4";
const FAST = "add r8, r8, #1 / subs pc, lr, #4";
const SUM = "mov r0, #0 / mov r1, #5 / again: add r0, r0, r1 / subs r1, r1, #1 / bne again";
const lines = (text: string) => text.replaceAll(" / ", "\n");

/** Handlers for both lines, in Supervisor mode with neither masked. In a cell, ` / ` ends a line. */
async function withHandlers(irq = COUNTING, board = "arm") {
  const opened = openNotebook();
  const pass = (source: string) => opened.pass(lines(source));
  await pass(`%machine ${board}`);
  await pass(`%%define / count: .word 0 / on_irq: ${irq} / on_fiq: ${FAST}`);
  await pass("%%at 0x18 / %%define / b on_irq / b on_fiq");
  await pass("%set sp_irq=0x8000 r8_fiq=0 cpsr=0x13");
  return { ...opened, pass, run: (source: string) => opened.run(lines(source)) };
}

// The values are those of the ARM Architecture Reference Manual, section A2.6.
describe("taking an interrupt", () => {
  it.each([
    ["arm7tdmi", "", "arm", 0x18, "irq", 0x92],
    ["arm926", "fiq", "arm", 0x1c, "fiq", 0xd1],
    ["arm926", "", "thumb", 0x18, "irq", 0x92],
    ["arm1136", "", "arm", 0x18, "irq", 0x192],
    ["arm", "fiq", "thumb", 0x1c, "fiq", 0x1d1],
  ])("on %s, %s from %s code", async (board, line, set, vector, bank, control) => {
    const { pass, value } = await withHandlers(COUNTING, board);
    await pass(`%%step / .syntax unified / .${set} / movs r0, #0 / next: movs r1, #7 / %irq ${line} after 1 / %step`);
    const { text } = await pass("%step");
    const saved = 0x40000013 + (set === "thumb" ? 0x20 : 0);
    expect(["pc", `lr_${bank} - (next & ~1)`, `spsr_${bank}`, "cpsr"].map(value)).toEqual([
      vector,
      4,
      saved,
      0x40000000 + control,
    ]);
    expect(text).toContain(`spsr_${bank} gets 0x${saved.toString(16)}`);
    expect(text).toContain("plus 4");
    await pass("%run until pc == (next & ~1)");
    expect(value("cpsr")).toBe(saved);
  });

  it("holds a masked request until the mask is cleared, and serves it once", async () => {
    const { pass, value } = await withHandlers();
    expect((await pass("%set cpsr=0x93 / %irq / %irq")).text).toContain("masked");
    await pass(SUM);
    expect(value("mem32[count]")).toBe(0);
    await pass("cpsie i / next: nop / nop");
    expect(["mem32[count]", "lr_irq - next"].map(value)).toEqual([1, 4]);
  });

  it("serves FIQ before IRQ, and lets it into an IRQ handler", async () => {
    const { pass } = await withHandlers();
    expect((await pass("%irq / %irq fiq / nop / %timeline")).text).toMatch(/FIQ +0 +1 +4 +1 .*\nIRQ +0 +5 +13 +5 /);
    expect((await pass("%irq / %irq fiq after 3 / nop / %timeline")).text).toMatch(
      /IRQ +0 +1 +13 +1 .*\nFIQ +3 +4 +7 +1 /,
    );
  });

  it("enters a data abort first, and an FIQ before the first instruction of its handler", async () => {
    const { pass, value } = await withHandlers();
    await pass("%%at 0x10 / %%define / b .");
    await pass("%set r1=0x50000000 / %irq fiq after 1 / %irq after 1 / ldr r0, [r1] / %run 2");
    expect(["pc", "lr_fiq", "spsr_fiq & 0xff"].map(value)).toEqual([0x1c, 0x14, 0x97]);
  });

  it("sleeps at wfi, and spins at a branch to itself, until a request comes", async () => {
    const { pass, value } = await withHandlers();
    expect((await pass("%irq after 500 / wfi / nop / %timeline")).text).toMatch(
      /asleep 499[\s\S]*IRQ +500 +501 +509 +1 /,
    );
    expect((await pass("%irq after 50000 / b .")).text).toContain("branch to itself");
    expect(["mem32[count]", "instructions"].map(value)).toEqual([2, 50010]);
    await pass("%set cpsr=0x93 / %irq after 9 / wfi / mov r5, #1");
    expect(["mem32[count]", "r5"].map(value)).toEqual([2, 1]);
  });

  it("goes through the controller of a board that has one", async () => {
    const { pass, run, value } = openNotebook();
    await pass("%machine at91sam9260\n%irq pioa after 2\nnop");
    expect(value("mem32[0xfffff10c] & 4")).toBe(0);
    await pass("nop");
    expect(value("mem32[0xfffff10c] & 4")).toBe(4);
    expect((await run("%irq piao")).report).toContain("`pioa`");
  });

  it("names a missing handler, and a way out", async () => {
    const { run, pass } = openNotebook();
    expect((await run("%set cpsr=0x13\n%irq\nnop")).report).toMatch(
      /no handler[\s\S]*%irq off[\s\S]*IRQ exception.*0x18/,
    );
    await pass("%irq off\nnop");
    expect((await run("%irq pioa")).report).toContain("no interrupt controller");
    expect((await run("%irq after -1")).report).toContain("in the past");
  });
});

describe("the tools, across an interrupt", () => {
  it("trace it as a step of its own, with the handler indented, and give no warning", async () => {
    const { pass } = await withHandlers();
    const { text } = await pass(`%irq after 3 / %irq fiq after 6 / ${SUM} / %trace 100`);
    expect(text).toMatch(/ 4 .*\(interrupt\).*takes the IRQ exception/);
    expect(text).toMatch(/ 16 .*subs pc, lr, #4.*returns to line 6/);
    expect(text).not.toMatch(/warning/i);
    expect((await pass("%irq / nop / %run 1 / %why lr")).text).toContain("the interrupt that came before line 2");
  });

  it("tell of a write to an SPSR, and of none in User mode", async () => {
    const { pass } = await withHandlers();
    const { text } = await pass("msr spsr_cxsf, #0xd0 / adr lr, next / movs pc, lr / next: nop / %trace");
    expect(text).toContain("spsr_svc = 0x000000d0");
    await pass("%set cpsr=0x13");
    expect((await pass("adr lr, next / movs pc, lr / next: nop")).text).not.toMatch(/^spsr /m);
  });

  it("count no pass of a loop for an instruction that was put off", async () => {
    const { pass } = await withHandlers();
    expect((await pass("%irq after 1 / nop / nop / nop / %trace")).text).not.toContain("pass");
  });

  it("show only the handler's frames on the handler's stack", async () => {
    const { pass } = await withHandlers();
    await pass("%%define / outer: push {r4, lr} / nop / pop {r4, pc}");
    const { text } = await pass("%break on_irq + 4 / %irq after 1 / %call outer() / %stack");
    const stack = text.slice(text.indexOf("Stack"));
    expect(stack).toMatch(/on_irq .*\nentered from line 3/);
    expect(stack).not.toContain("outer");
  });

  it("stop once at a breakpoint that an interrupt comes before", async () => {
    const { pass, value } = await withHandlers();
    await pass("%%step / nop / here: mov r5, #1 / %break here / %irq after 1 / %continue");
    expect(["pc - here", "mem32[count]"].map(value)).toEqual([0, 1]);
    expect((await pass("%continue")).text).toContain("end of the code");
  });

  it("take neither the interrupt for a branch, nor a shared routine for recursion", async () => {
    const { pass } = await withHandlers(
      "push {r0, lr} / bl leaf / pop {r0, lr} / subs pc, lr, #4 / leaf: add r0, r0, #1 / bx lr",
    );
    const { text } = await pass(
      "%forbid branches recursion / %writes nothing / %irq after 1 / %call leaf(1) / %expect r0 == 2",
    );
    expect(text).not.toMatch(/warning/i);
  });

  it("warn of a handler that loses lr", async () => {
    const { run } = await withHandlers("bl leaf / subs pc, lr, #4 / leaf: bx lr");
    expect((await run("%limit 50 / %irq / nop / nop")).text).toContain("replaces the return address");
  });

  it("reach one state fast, recorded and in steps, and go back through it", async () => {
    const dice = new Dice("interrupts");
    const { pass, notebook } = await withHandlers();
    const state = () => {
      const { core, parts, instructions, slept } = notebook.session.machine.snapshot();
      return [[...core], parts, instructions, slept, notebook.value("mem32[count]")];
    };
    for (let round = 0; round < 12; round++) {
      const requests = Array.from({ length: 5 }, () => `%irq ${dice.oneOf(["", "fiq"])} after ${dice.below(90)}`);
      await pass(`%%step / ${SUM} / wfi / b . / %irq after 150 / %irq after 300 / ${requests.join(" / ")}`);
      const { machine } = notebook.session;
      const [start, first] = [machine.snapshot(), state()];
      await pass("%continue");
      const [end, count] = [state(), machine.instructions - start.instructions];
      const last = machine.snapshot();
      machine.restore(start);
      const states = [first];
      machine.run(count, { observe: () => states.push(state()) });
      expect(state()).toEqual(end);
      machine.restore(start);
      for (let left = count; left > 0; left = last.instructions - machine.instructions)
        machine.run(Math.min(left, 1 + dice.below(7)));
      expect(state()).toEqual(end);
      machine.restore(last);
      const back = 1 + dice.below(count);
      await pass(`%back ${back}`);
      expect(state()).toEqual(states[count - back]);
      await pass("%continue");
      expect(state()).toEqual(end);
    }
  });
});

describe("%interrupt everywhere", () => {
  const test = `%interrupt everywhere / ${SUM} / %expect r0 == 15 / %expect mem32[count] == 1`;

  it("passes a right handler at every boundary, and leaves no trace", async () => {
    const { pass, value } = await withHandlers();
    expect((await pass(test)).text).toContain("each of 18 places");
    expect(value("mem32[count]")).toBe(0);
    await pass(`%interrupt everywhere fiq / ${SUM} / %expect r8_fiq == 1`);
  });

  it.each([
    [
      "clobbers a register",
      "mov r1, #5 / subs pc, lr, #4",
      /changed the program's r1\.[\s\S]*after 0 instructions, just before line 2/,
    ],
    [
      "clobbers the flags",
      `msr spsr_f, #0 / ${COUNTING}`,
      /changed the program's cpsr[\s\S]*after 4 instructions.*line 6.*bne again/,
    ],
    ["skips an instruction", "movs pc, lr", /did not return to the instruction/],
    ["returns as a routine does", "sub pc, lr, #4", /did not return from the exception/],
    ["does not do its job", "subs pc, lr, #4", /mem32\[count\]/],
  ])("catches a handler that %s", async (_, handler, report) => {
    const { run } = await withHandlers(handler);
    expect((await run(test)).report).toMatch(report);
  });

  it("finds a race, and passes its critical section", async () => {
    const { run, pass } = await withHandlers();
    const update = "ldr r1, [r0] / add r1, r1, #10 / str r1, [r0]";
    await pass(`%%define / racy: ${update} / bx lr / safe: cpsid i / ${update} / cpsie i / bx lr`);
    const of = (name: string) => `%interrupt everywhere / %call ${name}(count) / %expect mem32[count] == 11`;
    expect((await run(of("racy"))).report).toMatch(/after 1 instruction, just before line 3 .*add r1, r1, #10/);
    expect((await pass(of("safe"))).text).toContain("each of 3 places");
  });

  it("refuses to pass when it has tried nothing", async () => {
    const { run } = await withHandlers();
    expect((await run("%set cpsr=0x93 / %interrupt everywhere / nop")).report).toContain("masked all through");
    expect((await run("nop / %interrupt everywhere")).report).toContain("Nothing runs after");
  });
});
