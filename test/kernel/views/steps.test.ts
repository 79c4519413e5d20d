import { describe, expect, it } from "vitest";
import { OPERATIONS } from "../../../machines/isa/arm/instruction-sets.ts";
import { CODE, hex, openEasel, overlapping, tableOf, wordsOf } from "./drawing.ts";

const REGISTERS = [..."0123456789"].map((digit) => `r${digit}`).concat("r10", "r11", "r12", "sp", "lr");
const WORDS = "%set r0=0xa0 r1=0x2000 r2=0xa2 r3=0xa3 mem32[0x2000]=0x11223344 mem32[0x2004]=0x55667788";

async function drawn(source: string, { machine = "arm", setup = "", set = "arm" } = {}) {
  const easel = await openEasel(machine);
  await easel.pass(`${WORDS}\n${setup}`);
  const view = await easel.draw(source, set);
  expect(overlapping(view.boxes)).toEqual([]);
  return { ...view, ...easel, boxes: view.boxes.map(({ words }) => words) };
}

it("draws the example of every operation, with what it really left in the registers", async () => {
  const { pass, draw, value } = await openEasel();
  let results = 0;
  // A breakpoint stops the machine before it runs, so there is no step to draw.
  for (const { example } of OPERATIONS.filter(({ name }) => name !== "bkpt")) {
    await pass(
      `%reset\n%set ${REGISTERS.slice(0, 13)
        .map((name, at) => `${name}=${0x9000 + 0x118 * at}`)
        .join(" ")}`,
    );
    const before = REGISTERS.map(value);
    const source = example.split("\n").find((line) => !line.startsWith("%"));
    const { text, html, boxes, faulted } = await draw(/\blabel\b/.test(source) ? `${source}\nnop\nlabel: nop` : source);
    if (!example.startsWith("udf")) expect(text + wordsOf(html), example).not.toMatch(/undefined|NaN|\[object/);
    expect(text.split("\n").length, example).toBeGreaterThan(1);
    expect(overlapping(boxes), example).toEqual([]);
    if (faulted) continue;
    for (const [at, name] of REGISTERS.entries()) {
      if (value(name) === before[at]) continue;
      expect(text, `${example}: ${name}`).toContain(hex(value(name)));
      results++;
    }
    for (const { words } of boxes) {
      const [, name, after, was] = /^(r\d+|sp|lr) .*?(0x\w{8}).* was (0x\w{8})$/.exec(words) ?? [];
      if (name) expect([after, was], example).toEqual([hex(value(name)), hex(before[REGISTERS.indexOf(name)])]);
    }
  }
  expect(results).toBeGreaterThan(100);
});

describe("a transfer's diagram", () => {
  it("gives each word of a doubleword to its own register", async () => {
    const { boxes } = await drawn("ldrd r2, r3, [r1], #8");
    expect(boxes).toContain("memory +0 0x11223344 +4 0x55667788");
    expect(boxes).toContain("r2 0x11223344 287454020 was 0x000000a2");
    expect(boxes).toContain("r3 0x55667788 1432778632 was 0x000000a3");
    expect(boxes).toContain("r1 write-back 0x00002008 was 0x00002000");
  });

  it("shows both values of a swap", async () => {
    const { boxes } = await drawn("swp r0, r2, [r1]");
    expect(boxes).toContain("memory was 0x11223344 now 0x000000a2");
    expect(boxes).toContain("r0 0x11223344 287454020 was 0x000000a0");
  });

  it("says whether an exclusive store took place", async () => {
    const failed = await drawn("strex r0, r2, [r1]");
    expect(failed.text).toContain("nothing is stored. To say so, r0 gets 0x00000001");
    expect(failed.text).not.toContain("refuses");
    const stored = await drawn("strex r0, r2, [r1]", { setup: "ldrex r3, [r1]" });
    expect(stored.text).toContain("becomes 0x000000a2");
    expect(stored.boxes).toContain("r0 status 0x00000000 0 was 0x000000a0");
  });

  it("rotates an unaligned word on an old core", async () => {
    const { text } = await drawn("ldr r0, [r1, #1]", { machine: "arm7tdmi" });
    expect(text).toContain("word at 0x00002000, 0x11223344, and rotate it right by 8 bits: r0 gets 0x44112233");
  });

  it.each([
    ["arm", "ldr r0, =0x12345678", CODE + 8, "plus 8."],
    ["thumb", "ldr r0, =0x12345678", CODE + 4, "plus 4."],
  ])("says what pc reads as in %s state", async (set, source, pc, rule) => {
    const { boxes, text } = await drawn(source, { set });
    expect(boxes).toContain(`pc base ${hex(pc)}`);
    expect(text).toContain(rule);
    expect(text).toContain(`made this from ${source}`);
  });

  it("says when Thumb rounds pc down", async () => {
    const { pass } = await openEasel();
    const { text } = await pass(`.thumb\nnop\nldr r0, =0x12345678`);
    expect(text).toContain("plus 4, rounded down to a multiple of 4");
  });

  it("does not say that a base is unchanged when it is loaded", async () => {
    for (const source of ["ldr r1, [r1, #4]", "ldmib r1, {r1, r2}"]) {
      const { text, value } = await drawn(source);
      expect(value("r1")).toBe(0x55667788);
      expect(text).toContain("r1 before");
      expect(text).not.toContain("does not change");
    }
  });

  it.each(["ldr r0, [r1], #4", "str r0, [r1, #4]!", "ldmia r1!, {r0}"])(
    "claims no result when %s faults",
    async (source) => {
      const { text, faulted } = await drawn(source, { setup: "%set r1=0x08000000" });
      expect(faulted).toBe(true);
      expect(text).toContain("Memory refuses");
      expect(text).not.toMatch(/gets|becomes|Write-back/);
    },
  );

  it("moves nothing when its condition fails", async () => {
    const { text, boxes } = await drawn("ldreq r0, [r1], #4");
    expect(text).toContain("needs Z = 1, but finds Z = 0");
    expect(text + boxes).not.toMatch(/0x/);
  });

  it.each(["ldr r0, [sp], #4", "ldmia sp!, {r0, r2}", "ldmia r1!, {r0, r2}", "ldrd r2, r3, [r1]"])(
    "claims no result when %s is aborted",
    async (source) => {
      // The first word at r1 is the last in RAM, and the data abort's vector holds a branch.
      const setup = "%set r1=0x03fffffc sp=0x08000000 mem32[0x10]=0xeafffffe";
      const { text, boxes } = await drawn(source, { setup });
      expect(text).toContain("Memory refuses");
      expect(text + boxes).not.toMatch(/(?<!_abt )gets|write-back|after →|→ +r\d/i);
    },
  );

  it("lists all sixteen registers, pc highest", async () => {
    const rows = tableOf((await drawn("stmia r1, {r0-pc}")).html).slice(1);
    expect(rows.map((row) => row[4])).toEqual([...REGISTERS, "pc"].toReversed());
    expect(rows[0].slice(1, 3)).toEqual([hex(0x203c), hex(CODE + 8)]);
  });

  it("draws Thumb's push below the old top of the stack", async () => {
    const { text } = await drawn("push {r0, r2}", { set: "thumb", setup: "%set sp=0x3000" });
    expect(text).toMatch(/sp after → +0x00002ff8 +0x000000a0 +← +r0/);
  });

  it("shows each instruction of a cell the memory of its own moment", async () => {
    const { pass } = await openEasel();
    const { html } = await pass(`${WORDS}\nldr r0, [r1]\nstr r2, [r1, #4]`);
    const [addresses, values] = tableOf(html);
    expect(values[addresses.indexOf(hex(0x2004))]).toBe("0x55667788");
  });
});

it("does not call a change of mode a write to sp", async () => {
  const { text, boxes } = await drawn("cps #0x12");
  expect(text).toContain("from Supervisor to IRQ");
  expect(text).not.toContain("It writes");
  expect(boxes).toEqual([]);
});

it.each([
  ["subs r0, r2, r3", "1000", "had to borrow"],
  ["cmp r2, r2", "0110", "did not have to borrow"],
  ["adds r0, r4, r4", "0111", "does not fit"],
])("reads out the flags of %s", async (source, bits, reason) => {
  const { text } = await drawn(source, { setup: "%set r4=0x80000000" });
  expect([...text.matchAll(/^[NZCV] = (\d)/gm)].map(([, bit]) => bit).join("")).toBe(bits);
  expect(text).toMatch(new RegExp(`^C = .*${reason}`, "m"));
});

it.each([
  ["mov pc, r4", "arm"],
  ["bx r4", "arm"],
  ["pop {r0, pc}", "thumb"],
])("does not put an odd address in pc for %s", async (source, set) => {
  const { text } = await drawn(source, { set, setup: "%set r4=0x9001 sp=0x3000 mem32[0x3004]=0x9001" });
  expect(text).toContain("comes from 0x00009000: the low bits of 0x00009001");
  expect(text).not.toContain("pc gets");
});
