import { describe, expect, test } from "vitest";
import { openNotebook } from "./session.ts";

describe("assembling a cell", () => {
  test("registers, memory, labels, constants and macros last from cell to cell", async () => {
    const { pass, value } = openNotebook();
    await pass(".equ STEP, 5\n.macro bump r\nadd \\r, \\r, #STEP\n.endm\ntotal: .word 30");
    await pass("ldr r1, =total\nldr r0, [r1]\nbump r0\nstr r0, [r1]");
    await pass("bump r0");
    expect([value("r0"), value("mem32[total]")]).toEqual([40, 35]);
  });

  test("a cell with a mistake changes nothing and runs none of its commands", async () => {
    const { pass, run, value, notebook } = openNotebook();
    await pass("mov r0, #7");
    const { failure, text, report } = await run("%machine arm7tdmi\n%set r0=1\nfresh: clz r0, r1\n%regz\nmov r0,");
    expect(failure?.problems.map(({ span }) => span?.line)).toEqual([3, 4, 5]);
    expect(report).toContain("ARMv5");
    expect(report).toContain("Did you mean `%regs`?");
    expect(text).toBe("");
    expect([notebook.machine.board.name, value("r0")]).toEqual(["arm", 7]);
    expect(() => value("fresh")).toThrow("not a register, flag or symbol");
  });

  test("a mistake in a command keeps good assembly from being defined", async () => {
    const { run, value } = openNotebook();
    expect((await run("here: mov r0, #1\n%expect r0 ==")).failure?.name).toBe("CommandError");
    expect(() => value("here")).toThrow();
    expect(value("r0")).toBe(0);
  });

  test("a comment neither hides a leading %machine nor runs a command", async () => {
    const { pass, notebook, value } = openNotebook();
    await pass("; first\n/* a\n%set r1=1\n*/\n%machine arm926 ; this one\nmov r0, #1 @ %set r1=2");
    expect([notebook.machine.board.name, value("r1")]).toEqual(["arm926", 0]);
  });

  test("a new machine between instructions is refused", async () => {
    const { failure } = await openNotebook().run("nop\n%reset\nnop");
    expect(failure?.message).toContain("one machine");
  });

  test("each cell has its own loop, and calls follow the newest definition", async () => {
    const { pass, value } = openNotebook();
    await pass("%%define\nf: mov r0, #0\nloop: add r0, r0, #1\ncmp r0, #3\nbne loop\nbx lr");
    await pass("%%define\ng: push {lr}\nbl f\nadd r0, r0, #100\npop {pc}");
    await pass("mov r1, #2\nloop: subs r1, r1, #1\nbne loop\nbl g");
    expect(value("r0")).toBe(103);
    await pass("%%define\nf: mov r0, #9\nbx lr");
    await pass("bl g");
    expect(value("r0")).toBe(109);
  });

  test("in %%define an undefined name fails only when reached", async () => {
    const { pass, run, value } = openNotebook();
    await pass("%%define\nf: cmp r0, #0\nbxeq lr\nb later");
    await pass("%call f(0)");
    expect((await run("%call f(1)")).report).toContain("later");
    await pass("%%define\nlater: mov r0, #4\nbx lr");
    await pass("%call f(1)");
    expect(value("r0")).toBe(4);
  });

  test("a re-run sets data afresh at the same address", async () => {
    const { pass, value } = openNotebook();
    const cell = "ldr r1, =n\nldr r0, [r1]\nadd r0, r0, #1\nstr r0, [r1]\nn: .word 5";
    await pass(cell, { id: "a" });
    const address = value("sym.n");
    await pass("nop");
    await pass(`${cell} ; edited`, { id: "a" });
    expect([value("sym.n"), value("mem32[sym.n]")]).toEqual([address, 6]);
  });

  test("ten thousand different cells do not use the area up", async () => {
    const { pass, value } = openNotebook();
    await pass("kept: .word 77");
    for (let count = 0; count < 10_000; count++) {
      await pass(`ldr r0, own\nown: .word ${count}\n.space 200`, { emit: undefined });
    }
    expect([value("r0"), value("mem32[kept]")]).toEqual([9999, 77]);
  }, 120_000);

  test("%%at places a cell and does not run it", async () => {
    const { pass, run, value } = openNotebook();
    await pass("%%at 0x2000\nhere: mov r0, #1");
    expect([value("here"), value("mem32[0x2000]"), value("r0")]).toEqual([0x2000, 0xe3a00001, 0]);
    expect((await run("%%at 0xf0000000\nnop")).report).toContain("no memory");
  });
});

describe("running a cell", () => {
  test("a command between instructions ends one run and starts the next", async () => {
    const { pass, value } = openNotebook();
    await pass("mov r0, #1\nmov r1, #1\n%expect r0 == 1 && instructions == 2\n%set r0=10\nadd r0, r0, r1");
    expect([value("r0"), value("instructions")]).toEqual([11, 1]);
  });

  test.each(["_start:", "__start:", "main:", "ENTRY\n"])("it starts at %j", async (entry) => {
    const { pass, value } = openNotebook();
    await pass(`%set lr=4\n mov r0, #1\n${entry} mov r1, #2\n bx lr`);
    expect([value("r0"), value("r1")]).toEqual([0, 2]);
  });

  test.each([
    ["the end of the code", "mov r0, #1\n.word 0xffffffff", 1],
    ["the reserved return address", "mov r0, #1\nbx lr\nmov r0, #2", 2],
    ["END", " mov r0, #1\n END\n mov r0, #2", 1],
    ["a branch to itself", "mov r0, #1\nb .", 2],
    ["an exit call", "mov r0, #1\nswi 0x11\nmov r0, #2", 2],
    ["a breakpoint", "mov r0, #1\nbkpt\nmov r0, #2", 1],
  ])("%s is a clean stop", async (_, source, instructions) => {
    const { pass, value } = openNotebook();
    await pass(source);
    expect([value("r0"), value("instructions")]).toEqual([1, instructions]);
  });

  test("a function that returns to its own pop is not taken for an endless loop", async () => {
    const { pass, value } = openNotebook();
    await pass("%%define\nf: push {lr}\nsubs r0, r0, #1\nblne f\npop {pc}\n%call f(4)");
    expect(value("instructions")).toBe(16);
  });

  test("the limit is exact, and the machine stays where it was reached", async () => {
    const { run, pass, value } = openNotebook();
    const { failure, report } = await run("%limit 20001\nloop: add r0, r0, #1\n b loop");
    expect(failure?.name).toBe("LimitReached");
    expect(report).toMatch(/20,001 instructions[\s\S]* b loop[\s\S]*Supervisor mode/);
    expect([value("r0"), value("pc - loop")]).toEqual([10_001, 4]);
    await pass("%limit 2\nnop\nnop");
  });

  test("a fault names its cause, line, register and mode", async () => {
    const { run, value } = openNotebook();
    const { failure, report, text } = await run("mov r1, #0x80000000\nhere: ldr r0, [r1, #4]!");
    expect(failure?.name).toBe("Fault");
    expect(report).toMatch(/0x80000004[\s\S]*cell 1:2[\s\S]*`r1`[\s\S]*Supervisor/);
    expect(text).toContain("0x80000000");
    expect([value("pc == here"), value("r1"), value('fault == "data abort"')]).toEqual([1, 0x80000000, 1]);
  });

  test("a wild jump blames the instruction that made it", async () => {
    for (const target of ["0x4000", "0x80000000"]) {
      const { failure } = await openNotebook().run(`mov r0, #${target}\nbx r0\nnop`);
      expect([failure?.name, failure?.problems[0].span?.line]).toEqual(["Fault", 2]);
    }
  });

  test("a word that the core lacks traps, and a written vector takes the exception", async () => {
    const { run, pass, value } = openNotebook();
    await pass("%machine arm7tdmi");
    expect((await run(".inst 0xe16f0f11")).report).toContain("ARMv5");
    await pass("%%at 4\nb handler\nhandler: mov r5, #9\nmovs pc, lr");
    await pass(".inst 0xe16f0f11\nmov r6, #1");
    expect([value("r5"), value("r6")]).toEqual([9, 1]);
  });

  test("endless recursion is reported as a stack overflow, and harms no cell", async () => {
    const { run, pass, value } = openNotebook();
    await pass("kept: .word 77");
    expect((await run("f: push {r0-r12, lr}\nbl f")).failure?.message).toContain("stack overflowed");
    expect(value("mem32[kept]")).toBe(77);
  });

  test("falling into data in mid-code runs it, with a warning", async () => {
    const { pass, value } = openNotebook();
    const { text } = await pass(".text\nnop\n.word 0xe3a00005\nmov r1, #1");
    expect(text).toContain("ran into data");
    expect([value("r0"), value("r1")]).toEqual([5, 1]);
  });

  test(".todo fails only when reached", async () => {
    const { pass, run } = openNotebook();
    await pass("%%define\nf: .todo\nbx lr");
    const { failure } = await run("%call f()");
    expect([failure?.name, failure?.message]).toEqual(["NotAnswered", "This is not answered yet."]);
  });

  test("a store into code changes what runs", async () => {
    const { pass, value } = openNotebook();
    await pass("ldr r2, =0xe2800010\nmov r3, #2\nloop: add r0, r0, #1\nstr r2, loop\nsubs r3, r3, #1\nbne loop");
    expect(value("r0")).toBe(17);
  });

  test("an interrupt keeps the machine, and %run goes on", async () => {
    const { run, pass, value } = openNotebook();
    const stop = new AbortController();
    setImmediate(() => stop.abort());
    const { failure } = await run("%limit 1000000000000\nloop: add r0, r0, #1\nb loop", { signal: stop.signal });
    expect(failure?.name).toBe("Interrupted");
    const count = value("r0");
    expect(count).toBeGreaterThan(0);
    await pass("%run 10");
    expect(value("r0")).toBe(count + 5);
  });

  test("%%test rolls everything back, whether it passes or not", async () => {
    const { run, pass, value, notebook } = openNotebook();
    await pass("mov r0, #1");
    await pass("%%test\n%machine arm926\nown: mov r0, #2\n%set mem32[0x100]=3\n%expect r0 == 2");
    expect((await run("%%test\nl: add r0, r0, #1\nb l")).report).toContain("1,000,000 instructions");
    expect((await run("%%test limit=5\nl: add r0, r0, #1\nb l")).report).toContain(" 5 instructions");
    expect([value("r0"), value("mem32[0x100]"), notebook.machine.board.name]).toEqual([1, 0, "arm"]);
    expect(() => value("own")).toThrow();
  });

  test("only a cell of one or two instructions gets diagrams", async () => {
    const { pass } = openNotebook();
    expect((await pass("%set r1=0x9000\nldr r0, [r1, #4]!")).text).toContain("pre-indexed");
    expect((await pass("nop\nnop\nldr r0, [r1, #4]!")).text).not.toContain("pre-indexed");
  });

  test("the output lists changed registers and labelled memory, before and after", async () => {
    const { text } = await openNotebook().pass("ldr r1, =total\nmov r0, #42\nstr r0, [r1]\ntotal: .word 7");
    expect(text).toMatch(/r0 .*0x00000000.*0x0000002a.*42/);
    expect(text).toMatch(/0x00000007.*0x0000002a.*total/);
  });
});
