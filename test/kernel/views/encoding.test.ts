import { describe, expect, it } from "vitest";
import { A32, THUMB } from "../../../machines/isa/arm/instruction-sets.ts";
import { TEACHING_ARM } from "../../../machines/isa/arm/models.ts";
import { DeclaredSet } from "../../../machines/isa/declaration/declared-set.ts";
import { unsigned } from "../../../machines/isa/declaration/operand-kind.ts";
import { GNU_TOOLS, gnuBuild } from "../../references/gnu.ts";
import { describeWith } from "../../references/tools.ts";
import { ARM, gnuTarget, SETS } from "../../witness/cores.ts";
import { describeEncoding, encodingsMissedBy } from "../../witness/coverage.ts";
import { Dice } from "../../witness/random/dice.ts";
import { CODE } from "../../witness/random/memory.ts";
import { drawSamples, FORMS, sourceOf } from "../../witness/random/samples.ts";
import { openNotebook } from "../notebook/session.ts";
import { tableOf, wordsOf } from "./drawing.ts";

const { features } = TEACHING_ARM;
const shown = async (cell: string) => (await openNotebook().pass(cell)).text;
const nthTable = (html: string, index: number) => tableOf(`<table${html.split("<table")[index + 1]}`);

describeWith(GNU_TOOLS, "the fields of what GNU as assembles", () => {
  it.each(SETS)("cover each bit once and make its word again, in every %s encoding", (name) => {
    const set = { arm: A32, thumb: THUMB }[name];
    const setting = { set: name, syntax: "unified", version: name === "arm" ? 7 : 6 } as const;
    const forms = FORMS[name].filter(({ since }) => since <= setting.version);
    const drawn = drawSamples(new Dice(`fields ${name}`), setting, forms, name === "arm" ? 40_000 : 6000);
    // Too rare to be drawn; and GNU as writes Thumb's hint `nop` only for a core with Thumb-2.
    const rare = name === "arm" ? "stc2l p1, c2, [r3], #8" : ".inst.n 0xbf00";
    const samples = [...drawn, { lines: [rare], address: drawn[drawn.length - 1].end, size: set.unit }];
    const source = sourceOf(
      setting,
      samples.flatMap(({ lines }) => lines),
    );
    const { bytes } = gnuBuild(source, { target: gnuTarget(ARM, name), base: CODE });
    const faults: string[] = [];
    const missed = encodingsMissedBy(name, () => {
      for (const { lines, address, size } of samples) {
        for (const [index, line] of lines.entries()) {
          const at = address + index * size;
          const units = Array.from({ length: size / set.unit }, (_, unit) =>
            bytes.readUIntLE(at - CODE + unit * set.unit, set.unit),
          );
          const { fields } = set.dissect(set.decode(units[0], units[1], features), features, at);
          const ours = fields.map(({ value, width }) => value.toString(2).padStart(width, "0")).join("");
          const theirs = units.map((unit) => unit.toString(2).padStart(8 * set.unit, "0")).join("");
          const tile = fields.every(
            ({ shift }, next) => shift === (fields[next + 1] ? fields[next + 1].shift + fields[next + 1].width : 0),
          );
          const explained = fields.every(
            ({ name, meaning }) => !name || (meaning && !/undefined|NaN|\[object/.test(meaning.text)),
          );
          if (ours !== theirs || !tile || !explained) faults.push(line);
        }
      }
    });
    expect(faults.slice(0, 10)).toEqual([]);
    // An alias has no words of its own.
    expect(missed.filter(({ encoding }) => !encoding.alias).map(describeEncoding)).toEqual([]);
  });

  it.each([
    ["arm", "addeq r0, r1, #0x3f0"],
    ["arm", "mov r0, #-1"],
    ["arm", "cmp r0, #-5"],
    ["arm", "ldr r0, =255"],
    ["arm", "ldr r0, =0x12345678"],
    ["arm", "adr r0, .-100"],
    ["arm", "beq .+16"],
    ["arm", "stmfd sp!, {r4, lr}"],
    ["thumb", "bne .-10"],
    ["thumb", "bl .+0x12344"],
    ["thumb", "nop"],
  ] as const)("are drawn in the view of %s `%s`", async (set, line) => {
    const { bytes } = gnuBuild(sourceOf({ set, syntax: "unified" }, [line]), {
      target: "-mcpu=arm926ej-s",
      base: CODE,
    });
    const units =
      set === "arm"
        ? [bytes.readUInt32LE(0)]
        : line.startsWith("bl")
          ? [0, 2].map((at) => bytes.readUInt16LE(at))
          : [bytes.readUInt16LE(0)];
    const digits = (radix: number, each: number) =>
      units.map((unit) => unit.toString(radix).padStart(each * (set === "arm" ? 2 : 1), "0")).join("");
    const { html } = await openNotebook().pass(`%encode ${line} ${set} at ${CODE}`);
    const [hexRow, , bitRow] = tableOf(html.slice(html.indexOf("in memory, the bytes")));
    expect([hexRow.join(""), bitRow.join("")]).toEqual([digits(16, 4), digits(2, 16)]);
  });
});

// The positions and senses of the fields are those of the ARM Architecture Reference Manual (DDI 0100I), A3 to A7.
it.each<[string, Record<string, RegExp>]>([
  [
    "0x10912003",
    {
      "31-28": /ne.*Z = 0/,
      25: /register/,
      "24-21": /add/,
      20: /sets the flags/,
      "19-16": /r1.*first/,
      "15-12": /r2.*destination/,
      "3-0": /r3.*second/,
    },
  ],
  [
    "0xe3a004ff",
    {
      25: /constant/,
      "24-21": /mov/,
      20: /alone/,
      "19-16": /unused/,
      "11-8": /right by 2 × 4 = 8/,
      "7-0": /0xff000000/,
    },
  ],
  ["0xe1500251", { "24-21": /cmp/, "15-12": /no destination/, "11-8": /r2.*amount/, "6-5": /asr/, 4: /in a register/ }],
  ["0xe1a00021", { "24-21": /mov/, "11-7": /32 places/, "6-5": /lsr/ }],
  ["0xe1a00061", { "11-7": /rrx/, "6-5": /ror/ }],
  ["0xe1b0f00e", { 20: /SPSR to the CPSR/, "3-0": /lr/ }],
  [
    "0xe5710004",
    {
      25: /constant/,
      24: /before/,
      23: /subtracted/,
      22: /byte/,
      21: /^write-back/,
      20: /load/,
      "19-16": /r1.*base/,
      "11-0": /4 bytes/,
    },
  ],
  [
    "0xe6810102",
    {
      25: /register/,
      24: /after/,
      23: /added/,
      22: /word/,
      21: /always writes back/,
      20: /store/,
      "15-12": /r0.*stored/,
      "3-0": /r2.*offset/,
    },
  ],
  ["0xe4b10004", { 21: /User mode/ }],
  ["0xe1d101b2", { 22: /constant/, "6-5": /ldrh/, "3-0": /18 bytes/ }],
  ["0xe1c200d0", { 20: /loads/, "15-12": /r0.*register after/ }],
  ["0xe9210005", { 24: /before/, 23: /decreases/, 21: /^write-back/, 20: /store/, "15-0": /\{r0, r2\}/ }],
  ["0xe8d08001", { 24: /after/, 23: /increases/, 22: /SPSR/, 21: /no write-back/ }],
  ["0xe8d00001", { 22: /User mode/ }],
  ["0xebfffffe", { 24: /^link/, "23-0": /-2 words/ }],
  ["0xe0e10392", { 22: /^signed/, 21: /accumulate/, "19-16": /r1.*high/, "15-12": /r0.*low/ }],
  ["0xe1020051", { "19-16": /r2.*second/, "3-0": /r1.*first/ }],
  ["0xe6610f92", { "22-20": /^unsigned.*saturate/, "7-5": /add four/ }],
  ["0xe6a70011", { 22: /^signed/, "20-16": /7 \+ 1 = 8/ }],
  ["0xe169f000", { 22: /SPSR/, "19-16": /flags, control/ }],
  ["0x6848 thumb", { "10-6": /1 × 4 = 4 bytes/, "5-3": /r1.*base/, "2-0": /r0.*destination/ }],
  ["0x4488 thumb", { 7: /r8 to r15/, "6-3": /r1/, "2-0": /r8.*destination/ }],
  ["0xb510 thumb", { 11: /store/, 8: /lr is in/, "7-0": /\{r4\}/ }],
  ["0xdcfb thumb", { "11-8": /gt/, "7-0": /-5 halfwords/ }],
  ["0xb082 thumb", { 7: /sub/, "6-0": /2 × 4 = 8/ }],
])("says what the fields of %s mean", async (word, meanings) => {
  const rows = nthTable((await openNotebook().pass(`%decode ${word}`)).html, 1);
  const said = Object.fromEntries(rows.map((row) => [row[0], row.at(-1)]));
  for (const [bits, meaning] of Object.entries(meanings)) expect(said[bits], `bits ${bits}`).toMatch(meaning);
});

describe("the working", () => {
  it.each([
    ["0xeafffffd at 0x8010", /-3 × 4 += +-12\n.*0x00008010 \+ 8 += +0x00008018\n.*0x00008018 - 12 += +0x0000800c/],
    ["0xfb000001 at 0x8000", /0x00008008 \+ 6 += +0x0000800e/],
    ["0xd003 thumb at 0x8002", /0x00008002 \+ 4 += +0x00008006\n.*\+ 6 += +0x0000800c/],
    ["0x4801 thumb at 0x8002", /down to a word += +0x00008004\n.*\+ 4 += +0x00008008/],
    ["0xe24f0010 at 0x8000", /0x00008008 - 16 += +0x00007ff8/],
    ["0xe3a002ff", /1111 0000 0000 0000 0000 0000 0000 1111 {2}0xf000000f.*\n\^{4} {31}\^{4}/],
  ])("is shown for %s", async (word, working) => {
    expect(await shown(`%decode ${word}`)).toMatch(working);
  });

  it.each([
    ["add r0, r0, #0x101", /leaves out bit 8 .*ldr r3, =0x101/s],
    ["and r0, r0, #0x1fe", /from bit 1 would hold them all, but that is a rotation by 31/],
    ["cmp r0, #0x80000041", /from bit 31 would hold them all, but that is a rotation by 1\./],
    ["mov r0, #0x12345678", /ldr r0, =0x12345678/],
  ])("says why `%s` has no rotation, on a core with movw or without", async (line, why) => {
    for (const machine of ["arm", "arm7tdmi"]) {
      const text = await shown(`%machine ${machine}\n%encode ${line}`);
      expect(text).toContain("has no machine code");
      expect(text).toMatch(why);
    }
  });

  it("is drawn for a short constant that only a later core could move", async () => {
    expect(await shown("%machine arm7tdmi\n%encode mov r0, #0x101")).toMatch(/no machine code.*leaves out bit 8/s);
    expect(await shown("%encode mov r0, #0x101")).toMatch(/became `movw.*leaves out bit 8.*0xe3000101/s);
  });
});

describe("%encode and %decode", () => {
  it("show what a pseudo-instruction became", async () => {
    expect(await shown("%encode ldr r0, =0x12345678")).toMatch(
      /is ldr r0, \[pc, #-4\].*0x12345678, is a word of data/s,
    );
    expect(await shown("%encode mov32 r1, 0x12345678")).toContain("is movw r1, #0x5678 and movt r1, #0x1234");
    expect(await shown("%encode ADD R0, R1, #0x10")).not.toContain("As machine code");
  });

  it("say when a word is undefined, unpredictable or not this core's", async () => {
    expect(await shown("%decode 0xe6000010")).toContain("undefined instruction");
    expect(await shown("%decode 0xee300a00")).toContain("floating point");
    expect(await shown("%decode 0xe00f0091")).toContain("unpredictable");
    expect(await shown("%machine arm7tdmi\n%decode 0xe6610f92")).toMatch(/does not have `uqadd8`.*ARMv6/);
    expect((await openNotebook().run("%machine arm7tdmi\n%encode uqadd8 r0, r1, r2")).report).toContain("ARMv6");
  });

  it("know labels, even ones named like their own words, and the set of code in memory", async () => {
    const { pass } = openNotebook();
    await pass("%%at 0x8000\nthumb: nop\nat: nop\n.thumb\nshort: bl short");
    expect((await pass("%encode b thumb at 0x8008")).text).toContain("0xeafffffc");
    expect((await pass("%encode b at at 0x8008")).text).toContain("0xeafffffd");
    expect((await pass("%decode mem32[short]")).text).toMatch(/bl short.*0xf7fffffe Thumb/s);
    expect((await pass("%decode short")).text).toContain("%decode mem32[short]");
  });

  it("follow the current state and the byte order", async () => {
    expect(await shown("%set cpsr=cpsr|0x20\n%encode movs r0, #1")).toContain("0x2001 Thumb");
    expect(await shown("%machine arm926 endian=big\n%encode mov r0, #1")).toContain("bytes e3 a0 00 01");
    expect(await shown("%machine arm1136 endian=big\n%encode mov r0, #1")).toContain("bytes 01 00 a0 e3");
  });

  it("leave the machine as it was", async () => {
    const { pass, run } = openNotebook();
    await pass("mov r0, #7");
    const look = async () => (await pass("%regs\n%symbols\n%mem 0xf00000 64")).text;
    const before = await look();
    await pass("%encode here: ldr r0, =0x12345678\n%decode 0xe3a00001");
    expect(await look()).toBe(before);
    expect((await run("b here")).failure).toBeDefined();
  });

  it.each([
    ["%encode", "Expected an instruction"],
    ["%encode add r0, r1, nothing", "`nothing` is not defined"],
    ["%encode .word 5", "makes no instruction"],
    ["%encode nop at 0x8002", "multiple of 4"],
    ["%decode 0xe2810004 thumb", "not one `thumb` instruction"],
    ["%decode 1 mips", "`arm`, `thumb`, `at ADDRESS`"],
  ])("refuse `%s`", async (cell, message) => {
    expect((await openNotebook().run(cell)).report).toContain(message);
  });

  it("keep what was typed as text", async () => {
    const { html } = await openNotebook().pass("%encode ldr r0, =1<<2<<3");
    expect(wordsOf(html)).toContain("ldr r0, =1<<2<<3");
  });
});

it("explains a new instruction set from its declarations alone", () => {
  const operands = { count: unsigned({ what: "count", scale: 2 }) };
  const encodings = [{ set: "toy", bits: "1010 op=0011 count:8", syntax: "skip <count>", operands }];
  const operations = [{ name: "skip", title: "Skip", encodings }];
  const design = { name: "toy", unit: 2, baseline: "toy", operands: {}, keyMask: 0, operations, spell: (text) => text };
  const { fields } = new DeclaredSet(design as never).dissect({ word: 0xa305, size: 2 }, new Set(["toy"]), 0);
  expect(fields.map(({ meaning }) => meaning?.text)).toEqual([undefined, "selects `skip`", "the count: 5 × 2 = 10"]);
});
