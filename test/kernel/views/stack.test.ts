import { expect, test } from "vitest";
import { openNotebook } from "../notebook/session.ts";

const FACTORIAL = `%%define
fact:   push {r4, lr}
        sub sp, sp, #8
        str r0, [sp]
        movs r4, r0
        bne deeper
base:   mov r0, #1
        b out
deeper: sub r0, r0, #1
        bl fact
        mul r0, r4, r0
out:    add sp, sp, #8
        pop {r4, pc}`;

async function lastOf(...cells: string[]) {
  const { pass } = openNotebook();
  let text = "";
  for (const cell of cells) ({ text } = await pass(cell));
  return text;
}

/** For each word from the top: the frame's title, and what the word is. */
const slotsOf = (text: string) =>
  [...text.matchAll(/^(.*?) *sp(?:\+\d+| →) +0x\w+ +0x\w+ +\d+(?: or -\d+)? *(.*)$/gm)].map(([, frame, words]) =>
    `${frame} | ${words}`.replace(/ +/g, " ").trim(),
  );

test("gives each call of a recursion its frame, at a breakpoint", async () => {
  expect(slotsOf(await lastOf(FACTORIAL, "%call fact(3)", "%break base", "%call fact(1)", "%stack"))).toEqual([
    "fact (call 1 of 2) | return address to the notebook",
    "called by %call | saved r4 the caller's value",
    expect.stringMatching(/^\| not written yet room made by line 3/),
    "| local stored from r0 by line 4 of cell 1",
    "fact (call 2 of 2) | return address to line 11 of cell 1",
    "called from line 10 of cell 1 | saved r4 the caller's value",
    expect.stringMatching(/^\| not written yet/),
    "| local stored from r0 by line 4 of cell 1",
  ]);
});

test("follows steps forward and back", async () => {
  const cells = [FACTORIAL, "%break base", "%call fact(1)", "%step 4"];
  expect(slotsOf(await lastOf(...cells, "%stack"))).toHaveLength(4);
  expect(slotsOf(await lastOf(...cells, "%back", "%stack"))[4]).toMatch(/^fact \(call 2 of 2\) \| return address/);
});

test("names the arguments that %call stacks, and nothing that an earlier call left", async () => {
  const slots = slotsOf(await lastOf(FACTORIAL, "%call fact(2)", "%break base", "%call fact(0, 2, 3, 4, 5)", "%stack"));
  expect(slots.slice(0, 2)).toEqual(["| padding keeps the stack aligned", "| argument 5 for fact"]);
});

test("tells an argument from a caller's word that is reached through a pointer", async () => {
  const callee = "%%define\nuse: ldr r1, [sp]\nldr r2, [r0]\nhere: bx lr";
  const caller = "mov r1, #5\nmov r2, #6\npush {r1, r2}\nadd r0, sp, #4\nbl use\nadd sp, sp, #8";
  const text = await lastOf(callee, "%break here", caller, "%stack");
  expect(slotsOf(text)).toEqual(["cell 3 | pushed r2 by line 3 of cell 3", "| argument 5 for use"]);
  expect(text).toContain("use is running, and has nothing on the stack");
});

test("does not call a register saved once the routine has changed it", async () => {
  const routine = "%%define\nf: push {r4}\nmov r4, #9\npush {r4}\nhere: nop";
  const slots = slotsOf(await lastOf(routine, "%break here", "%call f()", "%stack"));
  expect(slots).toEqual([expect.stringContaining("saved r4"), expect.stringContaining("pushed r4")]);
});

test("knows what earlier cells pushed, and drops a name when the word is overwritten from outside", async () => {
  const slots = slotsOf(await lastOf("push {r0}", "push {r1}", "push {r2}", "%set mem32[sp]=1", "%stack"));
  expect(slots).toEqual(["| pushed r0 by line 1 of cell 1", "| pushed r1 by line 1 of cell 2", "|"]);
});

test("knows Thumb's return addresses", async () => {
  const routine = "%%define\n.thumb\nf: push {r4, lr}\nbl g\npop {r4, pc}\ng: push {r5, lr}\nhere: pop {r5, pc}";
  const slots = slotsOf(await lastOf(routine, "%break here", "%call f()", "%stack"));
  expect(slots[2]).toBe("g | return address to line 5 of cell 1");
});

test("shows plain words where there is no history", async () => {
  expect(slotsOf(await lastOf("%set sp=sp-8", "%stack"))).toEqual(["|", "|"]);
});

test("%regs banked has the copies that the architecture gives each mode", async () => {
  const text = await lastOf("%set r8=1 r8_fiq=2 sp_irq=3\nmsr cpsr_c, #0xd2", "%regs banked");
  const row = (name: string) => new RegExp(`^${name} +(.*)$`, "m").exec(text)?.[1].split(/ +/);
  expect(text).toContain("[IRQ: in use]");
  expect(row("r8")).toEqual(["0x00000001", "0x00000002*", "shared", "shared", "shared", "shared"]);
  expect(row("sp")?.[2]).toBe("0x00000003*");
  expect(row("spsr")?.[0]).toBe("none");
  // The manual's 37 registers.
  expect(text.match(/0x[\da-f]{8}/g)).toHaveLength(37);
});

test("gives a handler a frame on its own mode's stack", async () => {
  const handler = "%%at 4\nb handler\n.space 64\nhandler: push {r4, lr}\nhere: ldmfd sp!, {r4, pc}^";
  const text = await lastOf(
    handler,
    "%break here",
    "%set sp_und=0x9000",
    "push {r0}\n.inst 0xe7f000f0\nnop",
    "%stack 2",
  );
  expect(slotsOf(text)).toEqual([
    "handler | return address to line 3 of cell 4",
    "entered from line 2 of cell 4 | saved r4 the caller's value",
  ]);
});

test("has no frame for a call that was given up", async () => {
  const { run, pass } = openNotebook();
  await pass("%%define\nf: push {r4, lr}");
  await pass("push {r0, r1}");
  expect((await run("%call f()")).failure).toBeDefined();
  expect((await pass("%stack")).text).not.toContain("running");
});

test("says what a stray store has overwritten", async () => {
  const routine = "%%define\nf: push {r4, lr}\nstr r0, [sp]\nhere: nop";
  const slots = slotsOf(await lastOf(routine, "%break here", "%call f(1)", "%stack"));
  expect(slots[1]).toContain("was saved r4 overwritten by line 3");
});
