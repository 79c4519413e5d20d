import { describe, expect, it } from "vitest";
import { openNotebook } from "./session.ts";

// The descriptors and status codes here are worked out by hand from the ARM926EJ-S and ARM1136 manuals.
/** Sections for the vectors, the tables and the cells; a coarse table at 0x8000 for 0x80000000, with two pages. */
const TABLES = `%set ttbr0=0x4000 dacr=1 phys32[0x4000]=0xc12 phys32[0x403c]=0x00f00c12
%set phys32[0x6000]=0x8011 phys32[0x8000]=[0x00200ff2, 0x00300aa2]`;
const ON = "%set sctlr=sctlr|1";

async function withMmu(machine = "arm926") {
  const notebook = openNotebook();
  await notebook.pass(`%machine ${machine}\n${TABLES}\n${ON}`);
  return notebook;
}

describe("%walk", () => {
  it("follows both levels to the physical address, with the MMU still off", async () => {
    const { text } = await openNotebook().pass(`%machine arm926\n${TABLES}\n%walk 0x80001234`);
    expect(text).toContain("The MMU is off");
    expect(text).toMatch(/100000000000 +00000001 +001000110100/);
    expect(text).toContain("0x00004000 + 4 × 0x800 = 0x00006000, and holds 0x00008011: a coarse table at 0x00008000");
    expect(text).toContain("0x00300000 + 0x234 = 0x00300234");
  });

  it.each([
    ["arm926", "", "0x80001234 write user", "page permission fault, with 0x0f in `dfsr`"],
    ["arm1136", "", "0x80001234 user write", "page permission fault, with 0x80f in `dfsr`"],
    ["arm926", "", "0x90000000 fetch", "prefetch abort: a section translation fault, with 0x05 in `ifsr`"],
    ["arm926", "phys32[0x6000]=0x8071", "0x80002000", "page translation fault, with 0x37"],
    ["arm926", "phys32[0x6000]=0x8071", "0x80001000", "page domain fault, with 0x3b"],
    ["arm926", "phys32[0x6000]=0x70000011", "0x80001000", "second-level external abort, with 0x0e"],
    ["arm926", "ttbr0=0x70000000", "0x80001000", "first-level external abort, with 0x0c"],
    ["arm926", "dacr=3", "0x80001234 write user", "= 0x00300234"],
    ["arm926", "phys32[0x8004]=0x003003f2", "0x80001c00", "AP3 guards. AP is 00"],
    ["arm926", "fcseidr=0x80000000", "0x1234", "= 0x00300234"],
    ["arm1136", "phys32[0x600c]=0x02040c02", "0x80345678", "0x02000000 + 0x345678"],
    ["arm1136", "sctlr=sctlr|1<<23 phys32[0x8004]=0x00300033", "0x80001000 fetch", "with 0x0f in `ifsr`"],
    ["arm1136", "ttbcr=1 ttbr1=0x4000 ttbr0=0xc000", "0x80001234", "`ttbr1` puts"],
  ])("on %s after `%s`, of %s", async (machine, settings, request, wanted) => {
    const { pass } = await withMmu(machine);
    expect((await pass(`%set r0=0 ${settings}\n%walk ${request}`)).text).toContain(wanted);
  });

  it("refuses what it cannot do, and leaves the TLB alone", async () => {
    const { run, pass } = await withMmu();
    expect((await run("%walk 0 read write")).report).toContain("`write`");
    expect((await pass("%walk 0x80000000\n%tlb")).text).toContain("TLB — empty");
    expect((await run("%machine arm7tdmi\n%walk 0")).report).toContain("has no MMU");
  });
});

describe("%pages", () => {
  it("merges neighbours that are alike, and parts quarters that are not", async () => {
    const { pass } = await withMmu();
    const { text } = await pass("%set phys32[0x8004]=[0x00201ff2, 0x002027f2]\n%pages");
    expect(text).toMatch(/0x00f00000–0x00ffffff +1 MiB +the same +rwx +rwx +0 +section +cells, stack/);
    expect(text).toMatch(/0x80000000–0x80002bff +11 KiB +0x00200000 +rwx +rwx/);
    expect(text).toMatch(/0x80002c00–0x80002fff +1 KiB +0x00202c00 +rwx +---/);
  });
});

describe("the TLB", () => {
  const TOUCH = "ldr r1, =0x80000000\nmov r0, #7\nstr r0, [r1]";

  it("keeps a stale entry until it is invalidated, and everything says so", async () => {
    const { pass, value } = await withMmu();
    expect((await pass(TOUCH)).text).not.toContain("warning");
    await pass("%set phys32[0x8000]=0x00400ff2 phys32[0x400000]=9");
    expect((await pass("%tlb")).text).toMatch(/0x80000000 +0x00200000 +4 KiB .* stale/);
    expect((await pass("%walk 0x80000000")).text).toMatch(/= 0x00400000[\s\S]*stale.*goes to 0x00200000/);
    const { text } = await pass("nop\nnop\nldr r2, [r1]");
    expect(text).toMatch(/stale TLB entry[\s\S]*ldr r2, \[r1\][\s\S]*stale-tlb/);
    expect(value("r2")).toBe(7);
    expect((await pass("nop\nmcr p15, 0, r1, c8, c7, 1\nldr r2, [r1]")).text).not.toContain("stale");
    expect(value("r2")).toBe(9);
  });

  it("is blamed for an abort that the tables would not give", async () => {
    const { pass, run } = await withMmu();
    await pass("ldr r1, =0x80001000\nmov r0, #1\nstr r0, [r1]\n%set phys32[0x8004]=0x00300ff2");
    expect((await run("strt r0, [r1]")).report).toMatch(/page permission fault.*stale.*AP is 10.*AP is 11/);
    await pass("%tlb invalidate\nstrt r0, [r1]");
  });

  it("drops its oldest entry when it is full", async () => {
    const { pass } = await withMmu("arm926 tlb=2");
    await pass("%set r1=0x80000000 r2=0x80001000 r0=1\nstr r0, [r1]\nstr r0, [r2]");
    // The first fetch misses, the second hits, and each store misses.
    const { text } = await pass("%tlb");
    expect(text).toContain("1 hit and 3 misses");
    expect(text.match(/^0x\w+/gm)).toEqual(["0x80000000", "0x80001000"]);
  });
});

describe("a notebook under an MMU", () => {
  it("tells virtual from physical addresses in expressions and %set", async () => {
    const { pass, run, value } = await withMmu();
    await pass("%set mem32[0x80000ffc]=[1, 2] phys32[0x200010]=3");
    const asked = ["phys32[0x200ffc]", "phys32[0x300000]", "mem32[0x80000010]", "physical(0x80001234)"];
    expect(asked.map(value)).toEqual([1, 2, 3, 0x300234]);
    for (const cell of ["%expect mem32[0x200010] == 3", "%set mem32[0x200010]=1", "%expect physical(0x200010)"]) {
      expect((await run(cell)).report).toContain("0x00200010 is not mapped");
    }
    expect((await run("%set mem32[0x80001ffc]=[1, 2]")).report).toContain("Not all of the 8 bytes");
    expect((await run("%set sctlr=sctlr|0x80")).report).toContain("does not model");
  });

  it.each([
    ["arm926", "phys32[0x403c]=0 dacr=0", "mov r5, #5"],
    ["arm926", "phys32[0x403c]=0x00100c12", "mov r5, #5"],
    ["arm1136", "phys32[0x403c]=0 sctlr=sctlr|1<<23", "mov r5, #5"],
    ["arm926", "phys32[0x403c]=0 sctlr=sctlr&~1 r0=sctlr|1", "mcr p15, 0, r0, c1, c0, 0\nmov r5, #5"],
    ["arm926", "phys32[0x403c]=0x00100c12 sctlr=sctlr&~1 r0=sctlr|1", "mcr p15, 0, r0, c1, c0, 0\nmov r5, #5"],
  ])("gives commands that map the cells, on %s after `%s`", async (machine, settings, cell) => {
    const { pass, run, value } = await withMmu(machine);
    await pass(`%set ${settings}`);
    const { report } = await run(cell);
    expect(report).toContain("must be mapped to itself");
    const commands = [...report.split("Or turn")[0].matchAll(/`(%[^`]+)`/g)].map(([, command]) => command);
    await pass(commands.join("\n"));
    await pass("mov r5, #5");
    expect(value("r5")).toBe(5);
  });

  it.each([
    ["ldr r1, =0x90000000\nldr r0, [r1]", /section translation fault.*at 0x00006400.*%walk 0x90000000 read/s],
    ["ldr r1, =0x80001000\nstrt r1, [r1]", /page permission fault.*AP is 10.*%walk 0x80001000 write user/s],
    ["ldr pc, =0x80002000", /page translation fault.*ldr pc.*%walk 0x80002000 fetch/s],
    ["%set phys32[0x8008]=0x70000ff2 r1=0x80002000\nldr r0, [r1]", /physical address 0x70000000, where there is no/],
    ["%set phys32[0x4000]=0 r1=0x90000000\nldr r0, [r1]", /its vector, 0x10, is not mapped/],
  ])("explains the abort of %j", async (cell, wanted) => {
    expect((await (await withMmu()).run(cell)).report).toMatch(wanted);
  });

  it("follows a write through an alias, in the changes, the warnings and %why", async () => {
    const { pass } = await withMmu();
    await pass("%set phys32[0x8008]=0x00200ff2 r1=0x80000000 r2=0x80002000");
    const { text } = await pass("mov r0, #0\nstr r0, [r1]\nldr r3, [r2]\nstr r1, [r1, #4]");
    expect(text).toContain("physical [0x00200004]");
    expect(text).not.toContain("warning");
    for (const place of ["mem32[0x80002004]", "phys32[0x200004]"]) {
      expect((await pass(`%why ${place}`)).text).toContain("What last wrote it is line 4");
    }
    expect((await pass("nop\nnop\nldr r3, [r1, #8]")).text).toContain("unset-memory");
  });

  it("does not take the zeros of a table for unset memory, nor an alias of code for data", async () => {
    const { pass } = await withMmu();
    expect((await pass("%set r1=0x4100 r2=0x8100\nldr r0, [r1]\nldr r0, [r2]\nnop")).text).not.toContain("warning");
    await pass("%set phys32[0x6004]=0x00f00c12");
    const { text } = await pass("here: ldr r1, =here + 0x7f200000\nldr r0, [r1]\nstr r0, [r1]");
    expect(text).toContain("overwrote-code");
  });

  it("blames the right line in code that runs at another address", async () => {
    const { pass, run } = await withMmu();
    await pass("%%at 0x200000\nmov r1, #0x90000000\nldr r7, [r1]");
    expect((await run("ldr pc, =0x80000000")).report).toContain("ldr r7, [r1]");
  });

  it("lists the registers of CP15 that changed", async () => {
    const { pass } = await withMmu();
    const { text } = await pass("mov r0, #5\nmcr p15, 0, r0, c3, c0, 0\nnop");
    expect(text).toMatch(/dacr +0x00000001 +→ +0x00000005 +domain access control/);
  });

  it("says in a trace what each `mcr` did", async () => {
    const { pass } = await withMmu();
    const { text } = await pass("mov r0, #5\nmcr p15, 0, r0, c3, c0, 0\nmcr p15, 0, r0, c8, c7, 0\n%trace");
    expect(text).toMatch(/c3, c0, 0 +dacr = 0x00000005\n.*c8, c7, 0 +removes 1 entry from the TLB/);
  });

  it("blames a cell that may not be fetched, and not the one before it", async () => {
    const { pass, run } = await withMmu();
    await pass("mov r0, #1");
    expect((await run("%set dacr=0\nmov r0, #2")).report).toMatch(/section domain fault.*mov r0, #2/s);
  });

  it("says that an address is not mapped, where memory would be shown", async () => {
    const { pass } = await withMmu();
    for (const command of ["%mem", "%dis"]) expect((await pass(`${command} 0x200000`)).text).toContain("not mapped");
  });

  it("steps back through a block transfer that faults, is mended and restarts", async () => {
    const { pass, value } = await withMmu();
    await pass("%%at 0x10\nstr r6, [r7]\nsubs pc, lr, #8");
    await pass("%set r1=0x80001ff8 r2=2 r3=3 r4=4 r5=5 r6=0x00500ff2 r7=0x8008");
    await pass("%%step\nstmia r1!, {r2-r5}\nmcr p15, 0, r1, c8, c7, 0\nnop");
    const watched = ["pc", "cpsr", "r1", "dfsr", "dfar", "phys32[0x8008]", "phys32[0x300ffc]", "phys32[0x500004]"];
    const look = async () => [...watched.map(value), (await pass("%tlb")).text];
    const seen = [await look()];
    for (let count = 0; count < 6; count++) {
      await pass("%step");
      seen.push(await look());
    }
    expect(seen[1].slice(0, 5)).toEqual([0x10, 0xd7, 0x80001ff8, 0x07, 0x80002000]);
    expect(seen[4].slice(2, 8)).toEqual([0x80002008, 0x07, 0x80002000, 0x00500ff2, 3, 5]);
    expect(seen[4][8]).toContain("0x80002000");
    expect(seen[5][8]).toContain("TLB — empty");
    for (const earlier of seen.slice(0, -1).reverse()) {
      await pass("%back");
      expect(await look()).toEqual(earlier);
    }
  });
});
