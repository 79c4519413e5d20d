import { describe, expect, it } from "vitest";
import { openNotebook } from "../kernel/notebook/session.ts";

/** In cells, ` / ` ends a line. */
async function start(machine: string) {
  const notebook = openNotebook();
  const pass = (source: string) => notebook.pass(source.replaceAll(" / ", "\n"));
  await pass(`%machine ${machine} ram=16M / %warnings off overwrote-code`);
  return { ...notebook, pass, values: (...expressions: string[]) => expressions.map(notebook.value) };
}

const SMALL = "dcache=512 ways=2 line=16";
/** Leaves 7 at 0x9000 and 8 at 0x9100, in the two ways of set 0, both dirty. */
const DIRTY =
  "mov r1, #0x9000 / ldr r0, [r1] / ldr r0, [r1, #256] / mov r0, #7 / str r0, [r1] / mov r0, #8 / str r0, [r1, #256]";
const BOTH = ["mem32[0x9000]", "phys32[0x9000]", "mem32[0x9100]", "phys32[0x9100]"];
const control = (operation: string, bit: number) =>
  `mrc p15, 0, r9, c1, c0, 0 / ${operation} r9, r9, #${bit} / mcr p15, 0, r9, c1, c0, 0`;
/** The cells are mapped where they are, uncached. Each of `sections` is a descriptor for the megabytes from 1 on. */
const mmuOn = (...sections: number[]) =>
  `%set mem32[0x4004]=[${sections}] mem32[0x403c]=0x00f00c12 ttbr0=0x4000 dacr=1 / ${control("orr", 1)}`;
const [UNCACHED, THROUGH, BACK] = [0x00500c12, 0x00500c1a, 0x00500c1e];

describe("CP15's cache operations", () => {
  it.each([
    ["arm926", "nothing", "nop", [7, 0, 8, 0], 2],
    ["arm926", "clean by address", "add r2, r1, #4 / mcr p15, 0, r2, c7, c10, 1", [7, 7, 8, 0], 2],
    ["arm926", "invalidate by address", "mcr p15, 0, r1, c7, c6, 1", [0, 0, 8, 0], 1],
    ["arm1136", "clean and invalidate by address", "mcr p15, 0, r1, c7, c14, 1", [7, 7, 8, 0], 1],
    ["arm926", "clean set 0, way 1", "mov r2, #1 << 31 / mcr p15, 0, r2, c7, c10, 2", [7, 0, 8, 8], 2],
    ["arm926", "clean set 1, way 0", "mov r2, #16 / mcr p15, 0, r2, c7, c10, 2", [7, 0, 8, 0], 2],
    ["arm1026", "invalidate set 0, way 0", "mov r2, #0 / mcr p15, 0, r2, c7, c6, 2", [0, 0, 8, 0], 1],
    ["arm1136", "clean and invalidate set 0, way 0", "mov r2, #0 / mcr p15, 0, r2, c7, c14, 2", [7, 7, 8, 0], 1],
    ["arm926", "invalidate all", "mcr p15, 0, r1, c7, c6, 0", [0, 0, 0, 0], 0],
    ["arm926", "invalidate both", "mcr p15, 0, r1, c7, c7, 0", [0, 0, 0, 0], 0],
    ["arm926", "test and clean", "again: mrc p15, 0, r15, c7, c10, 3 / bne again", [7, 7, 8, 8], 2],
    ["arm926", "test, clean and invalidate", "again: mrc p15, 0, r15, c7, c14, 3 / bne again", [7, 7, 8, 8], 0],
    ["arm1136", "clean all", "mcr p15, 0, r1, c7, c10, 0", [7, 7, 8, 8], 2],
    ["arm1136", "clean and invalidate all", "mcr p15, 0, r1, c7, c14, 0", [7, 7, 8, 8], 0],
    ["arm926", "the C bit off", control("bic", 4), [0, 0, 0, 0], 2],
  ])("%s: %s", async (machine, _, code, expected, held) => {
    const { pass, values } = await start(`${machine} ${SMALL}`);
    await pass(`${DIRTY} / ${code}`);
    expect(values(...BOTH)).toEqual(expected);
    expect((await pass("%cache")).text).toContain(held ? `${held} of 32 lines in use` : "The cache is empty");
  });

  it.each([
    // The example in the ARM926EJ-S manual, table 2-10.
    ["dcache=8K icache=16K", 0x1d112152],
    ["dcache=1K ways=2 line=16", 0x1d049004],
    ["", 0x1d152152],
  ])("gives the cache type of `%s`", async (options, type) => {
    const { pass, value } = await start(`arm926 ${options}`);
    await pass("mrc p15, 0, r0, c0, c0, 1");
    expect(value("r0")).toBe(type);
  });

  it("runs a stale instruction until the data is cleaned and the instruction invalidated", async () => {
    const { pass, value } = await start(`arm926 ${SMALL} icache=512`);
    await pass("%%at 0x8000 / %%define / answer: mov r0, #1 / bx lr");
    const after = async (code: string) => {
      await pass(`mov r1, #0x8000 / ${code} / bl answer`);
      return value("r0");
    };
    expect(await after("nop")).toBe(1);
    expect(await after("ldr r2, [r1] / add r2, r2, #1 / str r2, [r1]")).toBe(1);
    expect(await after("mcr p15, 0, r1, c7, c5, 1")).toBe(1);
    expect(await after("mcr p15, 0, r1, c7, c10, 1")).toBe(1);
    expect(await after(control("bic", 0x1000))).toBe(2);
    expect(await after(control("orr", 0x1000))).toBe(1);
    expect(await after("mcr p15, 0, r1, c7, c5, 0")).toBe(2);
    await pass("%set mem8[0x8000]=3");
    expect(await after("nop")).toBe(3);
    await pass("%%at 0x8000 / %%define / answer: mov r0, #4 / bx lr");
    expect(await after("nop")).toBe(4);
  });

  it("counts a fetch for every instruction, also in a hot loop, and none for a prefetch", async () => {
    const { pass, values } = await start("arm926 icache=512 line=16");
    const loop = "%%at 0x8000 / mov r0, #4096 / again: subs r0, r0, #1 / bne again / mov r1, #0x8000 / add r1, r1, #32";
    await pass(`${loop} / nop / nop / nop / nop / %run`);
    expect(values("ihits + imisses", "imisses")).toEqual([8199, 3]);
    await pass(`${loop} / mcr p15, 0, r1, c7, c13, 1 / nop / nop / nop / %run`);
    expect(values("ihits + imisses", "imisses")).toEqual([8199, 2]);
  });
});

describe("caches behind the MMU", () => {
  it.each([
    [UNCACHED, [0, 0, 7]],
    [THROUGH, [1, 1, 7]],
    [BACK, [1, 1, 0]],
  ])("follows the C and B bits of %i", async (descriptor, expected) => {
    const { pass, values } = await start(`arm926 ${SMALL}`);
    await pass(mmuOn(descriptor));
    await pass("mov r1, #0x100000 / ldr r0, [r1] / mov r0, #7 / str r0, [r1]");
    expect(values("hits", "misses", "phys32[0x500000]", "mem32[0x100000]")).toEqual([...expected, 7]);
  });

  it.each([
    ["arm926", 0],
    ["arm926 index=physical", 7],
    ["arm1136", 7],
  ])("on %s, an alias of a dirty word reads %i", async (machine, expected) => {
    const { pass, values } = await start(`${machine} ${SMALL} allocate=write`);
    await pass(mmuOn(BACK, BACK));
    await pass("mov r1, #0x100000 / mov r2, #0x200000 / mov r0, #7 / str r0, [r1] / ldr r3, [r2]");
    expect(values("r3", "mem32[0x200000]")).toEqual([expected, expected]);
    await pass("mcr p15, 0, r1, c7, c10, 1");
    expect(values("phys32[0x500000]")).toEqual([7]);
    await pass("%set mem32[0x100000]=9");
    expect(values("mem32[0x100000]", "mem32[0x200000]", "phys32[0x500000]")).toEqual([9, 9, 9]);
  });

  it.each([
    ["dcache=16K", 7],
    ["dcache=32K", 0],
  ])("shows an alias with a virtual index only if a way is larger than a page: %s", async (size, expected) => {
    const { pass, value } = await start(`arm1136 ${size} allocate=write`);
    await pass(`%set mem32[0x8000]=[0x500ffe, 0x500ffe] / ${mmuOn(0x8011)}`);
    await pass("mov r1, #0x100000 / add r2, r1, #0x1000 / mov r0, #7 / str r0, [r1] / ldr r3, [r2]");
    expect(value("r3")).toBe(expected);
  });
});

describe("caches in a notebook", () => {
  it("steps back through lines, counts and write-backs, and goes the same way again", async () => {
    const { pass, values } = await start("arm926 dcache=32 ways=2 line=16 icache=32 allocate=write replace=random");
    await pass("%%step / mov r1, #0x9000 / mov r0, #40 / again: str r0, [r1], #16 / subs r0, r0, #1 / bne again");
    const look = async () => [
      (await pass("%cache 0x9030 / %cache pc")).text,
      ...values("phys32[0x9030]", "mem32[0x9030]"),
    ];
    await pass("%step 12");
    const early = await look();
    expect(early.slice(1)).toEqual([0, 37]);
    await pass("%step 100");
    const late = await look();
    expect(late.slice(1)).toEqual([37, 37]);
    await pass("%back 100");
    expect(await look()).toEqual(early);
    await pass("%step 100");
    expect(await look()).toEqual(late);
  });

  it("lets host calls and views see dirty data, and counts none of their accesses", async () => {
    const { pass, values } = await start(`arm926 ${SMALL} allocate=write`);
    const print = "mov r0, #4 / svc 0x123456 / mov r0, #0x16 / add r1, r1, #64 / svc 0x123456";
    await pass("%set mem32[0x9040]=0x9050");
    const { stdout } = await pass(`mov r1, #0x9000 / mov r0, #'A' / str r0, [r1] / ${print}`);
    expect([stdout, ...values("hits", "misses", "phys32[0x9000]")]).toEqual(["A", 0, 1, 0]);
    const before = (await pass("%cache")).text;
    await pass("%mem 0x9000 / %trace / %cache 0x9200 / %expect mem32[0x9300] == 0");
    expect((await pass("%cache")).text).toBe(before);
    expect((await pass("%why mem32[0x9000]")).text).toContain("str r0, [r1]");
  });

  it("cuts an address, and tells each access of a short run", async () => {
    const { pass } = await start(`arm926 ${SMALL}`);
    const { text } = await pass(`${DIRTY} / ldr r0, [r1, #512] / %cache / %cache 0x91a6`);
    expect(text).toMatch(/2 hits and 3 misses, a miss rate of 60.0%/);
    expect(text).toMatch(/5 +load +0x00009200 +0 +0x000092 +o compulsory miss +0x00009000, dirty/);
    expect(text).toMatch(/0+10010001 +1010 +0110\ntag +index +offset\n0x000091 +set 10 +byte 6/);
  });

  it("tells in a trace what an operation did, and shows the part of a long line that was asked for", async () => {
    const { pass } = await start("arm1136 dcache=1K");
    await pass(DIRTY);
    expect((await pass("%set mem32[0x901c]=9 / %cache 0x901c")).text).toMatch(/… (00000000 ){3}00000009 +dirty, hit/);
    const { text } = await pass("mcr p15, 0, r1, c7, c14, 0 / %trace");
    expect(text).toMatch(/c14, 0 +cleans 2 lines of the data cache, invalidates 2 lines of the data cache/);
  });

  it("leaves `hits` free for a label on a machine with no cache, and otherwise says what is missing", async () => {
    const { pass, run } = await start("arm926");
    expect((await run("%expect misses == 0")).report).toMatch(/no data cache[\s\S]*dcache=1K/);
    expect((await run("%cache")).report).toMatch(/no cache[\s\S]*dcache=1K/);
    expect((await run("%machine arm926 dcache=64")).report).toMatch(/too small.*128 bytes/);
    await pass("%%define / hits: .word 5");
    await pass("%expect mem32[hits] == 5");
  });
});
