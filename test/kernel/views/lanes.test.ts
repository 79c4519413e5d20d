import { describe, expect, it } from "vitest";
import { Dice } from "../../witness/random/dice.ts";
import { openNotebook } from "../notebook/session.ts";
import { hex } from "./drawing.ts";
import { explainer, field } from "./explaining.ts";

// Every expected number is worked out here with BigInt, from the definitions in the ARM architecture manual.

const explain = explainer();
const TRIALS = 12;
const clamp = (value: bigint, least: bigint, most: bigint) => (value < least ? least : value > most ? most : value);
const wrap = (value: bigint, bits: number, signed: boolean) => (signed ? BigInt.asIntN : BigInt.asUintN)(bits, value);
const rangeOf = (bits: number, signed: boolean) =>
  signed ? [-(1n << BigInt(bits - 1)), (1n << BigInt(bits - 1)) - 1n] : [0n, (1n << BigInt(bits)) - 1n];
const fatesIn = (text: string) => [...text.matchAll(/↓ (fits|wraps|clamped|halved)/g)].map(([, fate]) => fate);
const stickyState = (before: number, raised: boolean) => (!raised ? "not touched" : before ? "already set" : "set now");
const rotated = (word: number, by: number) => ((word >>> by) | (word << (32 - by))) >>> 0;

/** What each number line says was stored, after the exact value if that lies off it. */
const landingsIn = (text: string) =>
  [...text.matchAll(/(?:(\S+) → )?\S+ \|-*●-*\| \S+(?: ← (\S+))? +\((\S+) (?:stored|used)\)/g)].map(
    ([, below, above, stored]) => [below ?? above ?? stored, stored].join(" to "),
  );

function trials(name: string, count = TRIALS) {
  const dice = new Dice(name);
  return Array.from({ length: count }, () => ({
    dice,
    registers: { r0: dice.value(), r1: dice.value(), r2: dice.value(), r3: dice.value(), Q: dice.below(2) },
  }));
}

describe("packed arithmetic", () => {
  const patterns = { add8: "++++", sub8: "----", add16: "++", sub16: "--", asx: "+-", sax: "-+" };
  const cases = ["s", "q", "sh", "u", "uq", "uh"].flatMap((prefix) =>
    Object.entries(patterns).map(([suffix, signs]) => [prefix, suffix, signs]),
  );

  it.each(cases)("%s%s shows each lane", async (prefix, suffix, signs) => {
    const [bits, signed] = [32 / signs.length, !prefix.startsWith("u")];
    const [halves, saturates] = [prefix.endsWith("h"), prefix.endsWith("q")];
    for (const { registers } of trials(prefix + suffix)) {
      const { row, text, about } = await explain(`${prefix}${suffix} r0, r1, r2`, registers);
      const lanes = [...signs].map((sign, at) => {
        const lowest = 32 - bits * (at + 1);
        const a = field(registers.r1, lowest, bits, signed);
        const b = field(registers.r2, suffix.includes("x") ? 16 - lowest : lowest, bits, signed);
        const exact = sign === "+" ? a + b : a - b;
        const stored = wrap(
          halves ? exact >> 1n : saturates ? clamp(exact, ...rangeOf(bits, signed)) : exact,
          bits,
          signed,
        );
        const fate = halves ? "halved" : exact === stored ? "fits" : saturates ? "clamped" : "wraps";
        const ge = exact >= (signed || sign === "-" ? 0n : 1n << BigInt(bits));
        return { a, b, exact, stored, fate, ge: String(Number(ge)).repeat(bits / 8) };
      });
      const column = (name: string) => lanes.map((lane) => String(lane[name]));
      const second = suffix.includes("x") ? "r2 crossed" : "r2";
      expect(["r1", second, "exact", "r0"].map(row), about).toEqual(["a", "b", "exact", "stored"].map(column));
      expect(fatesIn(text), about).toEqual(column("fate"));
      const onLines = lanes.filter(({ fate }) => saturates || fate === "wraps");
      expect(landingsIn(text), about).toEqual(onLines.map(({ exact, stored }) => `${exact} to ${stored}`));
      if (saturates)
        expect(text).toContain(`Q is not touched, and stays ${registers.Q}: this instruction never sets it`);
      else if (halves) expect(text).not.toMatch(/\b(GE|Q)\b/);
      else expect(row("GE"), about).toEqual(column("ge"));
    }
  });

  it("explains a negative half in an unsigned lane", async () => {
    const { text } = await explain("uhsub8 r0, r1, r2", { r1: 0x10, r2: 0x20 });
    expect(text).toContain("-16 → -8 (whose bits read as 248 unsigned)");
  });

  it("is drawn under a short cell too, and when a source is the destination", async () => {
    const { pass } = openNotebook();
    const { text } = await pass("%set r1=0xf0 r2=0x20\nuqadd8 r1, r1, r2");
    expect(text).toContain("240 + 32 = 272");
    expect(text).toContain("272 in byte 0 is clamped to 255");
  });
});

describe("saturation", () => {
  it.each(["qadd", "qsub", "qdadd", "qdsub"])("%s shows each step and Q", async (name) => {
    for (const { registers } of trials(name, 40)) {
      const { text, about } = await explain(`${name} r0, r1, r2`, registers);
      const [a, b] = [registers.r1, registers.r2].map((word) => field(word, 0, 32, true));
      const limited = (exact: bigint) => clamp(exact, ...rangeOf(32, true));
      const doubles = name.startsWith("qd");
      const second = doubles ? limited(2n * b) : b;
      const exacts = [...(doubles ? [2n * b] : []), name.endsWith("add") ? a + second : a - second];
      expect(landingsIn(text), about).toEqual(exacts.map((exact) => `${exact} to ${limited(exact)}`));
      expect(text, about).toContain(
        stickyState(
          registers.Q,
          exacts.some((exact) => exact !== limited(exact)),
        ),
      );
    }
  });

  it.each(["ssat", "usat", "ssat16", "usat16"])("%s shows its range and Q", async (name) => {
    const [signed, bits] = [name.startsWith("s"), name.endsWith("16") ? 16 : 32];
    for (const { dice, registers } of trials(name, 40)) {
      const width = dice.below(bits) + Number(signed);
      const amount = dice.between(1, 31);
      const shifts = [
        ["", registers.r1],
        [`, lsl #${amount}`, registers.r1 << amount],
        [`, asr #${amount}`, registers.r1 >> amount],
      ];
      const [shift, word] = bits === 32 ? dice.pick(shifts) : shifts[0];
      const { text, about, row } = await explain(`${name} r0, #${width}, r1${shift}`, registers);
      const range = rangeOf(width, signed);
      const values = (bits === 32 ? [0] : [16, 0]).map((lowest) => field(word, lowest, bits, true));
      const stored = values.map((value) => clamp(value, ...range));
      expect(row("r0"), about).toEqual(stored.map(String));
      expect(landingsIn(text), about).toEqual(values.map((value, at) => `${value} to ${stored[at]}`));
      expect(text, about).toContain(`range is ${range.join(" to ")}`);
      expect(text, about).toContain(
        stickyState(
          registers.Q,
          values.some((value, at) => value !== stored[at]),
        ),
      );
    }
  });
});

describe("sums of products", () => {
  const s = (word: number) => field(word, 0, 32, true);
  const u = (word: number) => field(word, 0, 32);
  const half = (word: number, which: string) => field(word, which === "t" ? 16 : 0, 16, true);
  const pair = ({ r0, r3 }, read) => (read(r3) << 32n) + u(r0);
  const [PLAIN, ADDING, LONG] = ["r0, r1, r2", "r0, r1, r2, r3", "r0, r3, r1, r2"];
  /** The instruction, its products from the left, its exact total, the bits that it drops, and whether it may set Q. */
  const cases = [];
  const add = (name, operands, products, total, { dropped = 0n, q = false } = {}) =>
    cases.push({ name, operands, products, total, dropped, q });

  const [signedWords, unsignedWords] = [s, u].map((read) => ({ r1, r2 }) => [read(r1) * read(r2)]);
  add("mul", PLAIN, signedWords, ([p]) => p);
  add("mla", ADDING, signedWords, ([p], { r3 }) => s(r3) + p);
  add("mls", ADDING, signedWords, ([p], { r3 }) => s(r3) - p);
  add("smull", LONG, signedWords, ([p]) => p);
  add("umull", LONG, unsignedWords, ([p]) => p);
  add("smlal", LONG, signedWords, ([p], r) => p + pair(r, s));
  add("umlal", LONG, unsignedWords, ([p], r) => p + pair(r, u));
  add("umaal", LONG, unsignedWords, ([p], { r0, r3 }) => p + u(r0) + u(r3));
  for (const [r, round] of [
    ["", 0n],
    ["r", 1n << 31n],
  ]) {
    add(`smmul${r}`, PLAIN, signedWords, ([p]) => p + round, { dropped: 32n });
    add(`smmla${r}`, ADDING, signedWords, ([p], { r3 }) => (s(r3) << 32n) + p + round, { dropped: 32n });
    add(`smmls${r}`, ADDING, signedWords, ([p], { r3 }) => (s(r3) << 32n) - p + round, { dropped: 32n });
  }
  for (const y of "bt") {
    const byWord = ({ r1, r2 }) => [s(r1) * half(r2, y)];
    add(`smulw${y}`, PLAIN, byWord, ([p]) => p, { dropped: 16n });
    add(`smlaw${y}`, ADDING, byWord, ([p], { r3 }) => p + (s(r3) << 16n), { dropped: 16n, q: true });
    for (const x of "bt") {
      const halves = ({ r1, r2 }) => [half(r1, x) * half(r2, y)];
      add(`smul${x}${y}`, PLAIN, halves, ([p]) => p);
      add(`smla${x}${y}`, ADDING, halves, ([p], { r3 }) => p + s(r3), { q: true });
      add(`smlal${x}${y}`, LONG, halves, ([p], r) => p + pair(r, s));
    }
  }
  for (const x of ["", "x"]) {
    const both = ({ r1, r2 }) => [half(r1, "t") * half(r2, x ? "b" : "t"), half(r1, "b") * half(r2, x ? "t" : "b")];
    for (const [letter, sign] of [
      ["a", 1n],
      ["s", -1n],
    ]) {
      add(`smu${letter}d${x}`, PLAIN, both, ([top, low]) => low + sign * top, { q: true });
      add(`sml${letter}d${x}`, ADDING, both, ([top, low], { r3 }) => low + sign * top + s(r3), { q: true });
      add(`sml${letter}ld${x}`, LONG, both, ([top, low], r) => low + sign * top + pair(r, s));
    }
  }
  const distances = ({ r1, r2 }) =>
    [24, 16, 8, 0].map((at) => BigInt(Math.abs(Number(field(r1, at, 8) - field(r2, at, 8)))));
  add("usad8", PLAIN, distances, (all) => all.reduce((a, b) => a + b));
  add("usada8", ADDING, distances, (all, { r3 }) => all.reduce((a, b) => a + b, u(r3)));

  it.each(cases)(
    "$name shows its terms, their exact total and what is kept",
    async ({ name, operands, products, total, dropped, q }) => {
      for (const { registers } of trials(name)) {
        const { row, text, about } = await explain(`${name} ${operands}`, registers);
        const terms = products(registers);
        const exact = total(terms, registers);
        const [kept, bits] = [exact >> dropped, operands === LONG ? 64 : 32];
        expect(row(name.startsWith("usad") ? "distance" : "product"), about).toEqual(terms.map(String));
        expect(text, about).toContain(` = ${exact}.`);
        const signed = /^m/.test(name) ? kept < 0n : name.startsWith("s");
        const stored = wrap(kept, bits, signed);
        const words = [kept >> 32n, kept].map((word) => hex(Number(wrap(word, 32, false))));
        expect(row(bits === 64 ? "r3:r0" : "r0"), about).toEqual(bits === 64 ? words : [String(stored)]);
        expect(text.includes("wraps round to"), about).toBe(stored !== kept);
        if (q) expect(text, about).toContain(stickyState(registers.Q, stored !== kept));
        else expect(text).not.toMatch(/\bQ\b/);
      }
    },
  );
});

describe("bits that are moved", () => {
  const bytesOf = (word: number) => [24, 16, 8, 0].map((at) => hex(word >>> at, 1));

  it("sel takes each byte from the register that its GE flag names", async () => {
    for (let GE = 0; GE < 16; GE++) {
      const { row, text } = await explain("sel r0, r1, r2", { r1: 0x11223344, r2: 0xaabbccdd, GE });
      const flags = [...GE.toString(2).padStart(4, "0")];
      expect(row("GE")).toEqual(flags);
      expect(row("r0")).toEqual(flags.map((flag, at) => bytesOf(flag === "1" ? 0x11223344 : 0xaabbccdd)[at]));
      expect(text.match(/take r\d/g)).toEqual(flags.map((flag) => (flag === "1" ? "take r1" : "take r2")));
    }
  });

  it("reversals and packs show where each part came from", async () => {
    for (const { dice, registers } of trials("moves")) {
      const { r0, r1, r2 } = registers;
      const [a, b, c, d] = bytesOf(r1);
      const by = dice.between(1, 31);
      const expected = {
        "rev r0, r1": [d, c, b, a],
        "rev16 r0, r1": [b, a, d, c],
        [`pkhbt r0, r1, r2, lsl #${by}`]: [hex((r2 << by) >>> 16, 2), hex(r1, 2)],
        [`pkhtb r0, r1, r2, asr #${by}`]: [hex(r1 >>> 16, 2), hex(r2 >> by, 2)],
        [`movt r0, #${r2 >>> 16}`]: [hex(r2 >>> 16, 2), hex(r0, 2)],
      };
      for (const [instruction, cells] of Object.entries(expected)) {
        const { row, text, about } = await explain(instruction, registers);
        expect(row("r0"), about).toEqual(cells);
        // The sentence takes its values from the inputs, so it agrees only if the routes are right.
        expect(/result is .*/.exec(text)?.[0].match(/0x\w+/g), about).toEqual(cells);
      }
    }
  });

  it("extensions and bit fields show the bits that they take and make", async () => {
    for (const { dice, registers } of trials("fields", 30)) {
      const { r0, r1 } = registers;
      const lowest = dice.below(32);
      const width = dice.between(1, 32 - lowest);
      const turn = 8 * dice.below(4);
      const cleared = field(r0, 0, 32) - (field(r0, lowest, width) << BigInt(lowest));
      const expected = {
        [`ubfx r0, r1, #${lowest}, #${width}`]: field(r1, lowest, width),
        [`sbfx r0, r1, #${lowest}, #${width}`]: field(r1, lowest, width, true),
        [`bfi r0, r1, #${lowest}, #${width}`]: cleared + (field(r1, 0, width) << BigInt(lowest)),
        [`bfc r0, #${lowest}, #${width}`]: cleared,
        [`sxtb r0, r1, ror #${turn}`]: field(rotated(r1, turn), 0, 8, true),
        [`uxth r0, r1, ror #${turn}`]: field(rotated(r1, turn), 0, 16),
        "sxtb16 r0, r1": (field(r1, 16, 8, true) << 16n) + wrap(field(r1, 0, 8, true), 16, false),
        "revsh r0, r1": (field(r1, 0, 8, true) << 8n) + field(r1, 8, 8),
        "rbit r0, r1": BigInt(`0b${[...(r1 >>> 0).toString(2).padStart(32, "0")].reverse().join("")}`),
      };
      for (const [instruction, value] of Object.entries(expected)) {
        const { bits, about } = await explain(instruction, registers);
        expect(bits("r0"), about).toBe(Number(wrap(value, 32, false)));
      }
    }
  });

  it.each(["sxtab", "uxtab", "sxtah", "uxtah", "sxtab16", "uxtab16"])("%s widens, then adds", async (name) => {
    const [signed, lane] = [name.startsWith("s"), name.endsWith("16") ? 16 : 32];
    for (const { dice, registers } of trials(name)) {
      const turn = 8 * dice.below(4);
      const { row, about } = await explain(`${name} r0, r1, r2, ror #${turn}`, registers);
      const places = lane === 32 ? [0] : [16, 0];
      const widened = places.map((at) => field(rotated(registers.r2, turn), at, name[4] === "h" ? 16 : 8, signed));
      const exact = places.map((at, index) => field(registers.r1, at, lane, signed) + widened[index]);
      const expected = [widened, exact, exact.map((value) => wrap(value, lane, signed))];
      expect(["r2 widened", "exact", "r0"].map(row), about).toEqual(expected.map((values) => values.map(String)));
    }
  });
});
