import { describe, expect, it } from "vitest";
import { Dice } from "../../witness/random/dice.ts";
import { wordsOf } from "./drawing.ts";
import { explainer, field } from "./explaining.ts";

const explain = explainer();

/** A shifter that moves a string of bits one place at a time. */
function byHand(type: string, word: number, amount: number, carryIn: number) {
  let [bits, carry] = [word.toString(2).padStart(32, "0"), String(carryIn)];
  for (let step = 0; step < amount; step++) {
    const entering = { lsr: "0", asr: bits[0], ror: bits[31], rrx: carry }[type];
    [bits, carry] = type === "lsl" ? [`${bits.slice(1)}0`, bits[0]] : [entering + bits.slice(0, 31), bits[31]];
  }
  return { result: Number.parseInt(bits, 2), carry };
}

describe("the barrel shifter", () => {
  it.each(["lsl", "lsr", "asr", "ror"])("draws %s by a register, with its carry", async (type) => {
    const dice = new Dice(type);
    for (const r2 of [0, 1, 2, 15, 31, 32, 33, 64, 255, 256, 0x121].flatMap((amount) => [amount, amount, amount])) {
      const [r1, C] = [dice.word(), dice.below(2)];
      const { bits, html, text, about } = await explain(`${type}s r0, r1, r2`, { r1, r2, C });
      const { result, carry } = byHand(type, r1, r2 % 256, C);
      expect([bits("r1"), bits("shifted")], about).toEqual([r1, result]);
      expect(text, about).toMatch(new RegExp(`^shifted .*\\[ ${carry} +\\]`, "m"));
      expect(wordsOf(html), about).toContain(` ${carry} C `);
      expect(text.includes("only its low byte counts"), about).toBe(r2 > 255);
      expect(text.includes("No bit moves"), about).toBe(r2 % 256 === 0);
      if (r2 % 256 === 0) continue;
      // The bit that is blamed for the carry must be the one that decides it.
      const blamed = /is bit (\d+), so/.exec(text)?.[1];
      const flipped = blamed === undefined ? ~r1 : r1 ^ (1 << Number(blamed));
      expect(byHand(type, flipped >>> 0, r2 % 256, C).carry !== carry, about).toBe(blamed !== undefined);
    }
  });

  it.each([0, 1])("takes a carry of %d through rrx", async (C) => {
    const { bits, text } = await explain("rrxs r0, r1", { r1: 0x12345679 - C, C });
    expect(bits("shifted")).toBe(C ? 0x891a2b3c : 0x091a2b3c);
    expect(text).toContain(
      `The old C, ${C}, comes in at the top. The last bit out is bit 0, so the shifter's carry is ${1 - C}`,
    );
  });

  it("says where its carry goes", async () => {
    expect((await explain("ands r0, r1, r2, lsr #32")).text).toContain("It goes to the C flag");
    expect((await explain("adds r0, r1, r2, lsl #1")).text).toContain("C comes from the adder");
    expect((await explain("and r0, r1, r2, lsl #1")).text).toContain("does not keep it");
  });

  it("takes C from a rotated constant, and from no other", async () => {
    expect((await explain("movs r0, #0xf000000f")).text).toMatch(/C = 1.*0xff, rotated right by 4 bits/s);
    expect((await explain("tst r0, #0x3fc", { C: 1 })).text).toMatch(/C = 0.*0xff, rotated right by 30 bits/s);
    expect((await explain("movs r0, #0xff")).text).toMatch(/^C +carry +not touched/m);
    expect((await explain("adds r0, r0, #0xf000000f")).text).not.toContain("rotated right");
  });
});

it.each(["adds", "adcs", "subs", "sbcs", "rsbs", "rscs"])("gives the sums behind the flags of %s", async (name) => {
  const dice = new Dice(name);
  for (let trial = 0; trial < 40; trial++) {
    const [r1, r2, C] = [dice.value(), dice.value(), dice.below(2)];
    const { text, about } = await explain(`${name} r0, r1, r2`, { r1, r2, C });
    const [unsigned, signed] = [false, true].map((isSigned) => {
      const [a, b, c] = [field(r1, 0, 32, isSigned), field(r2, 0, 32, isSigned), BigInt(C)];
      return { adds: a + b, adcs: a + b + c, subs: a - b, sbcs: a - b - 1n + c, rsbs: b - a, rscs: b - a - 1n + c }[
        name
      ];
    });
    const carry = name.startsWith("a") ? unsigned >= 2n ** 32n : unsigned >= 0n;
    const why = name.startsWith("a") ? ["fits", "does not fit"] : ["is below 0", "is not below 0"];
    const overflow = signed !== BigInt.asIntN(32, signed);
    expect(text, about).toMatch(new RegExp(`^C = ${Number(carry)} .* = ${unsigned}, which ${why[Number(carry)]}`, "m"));
    expect(text, about).toMatch(
      new RegExp(`^V = ${Number(overflow)} .* = ${signed}, which ${overflow ? "does not fit" : "fits"}`, "m"),
    );
  }
});

it("judges each clause of a condition, for every setting of the flags", async () => {
  for (let flags = 0; flags < 16; flags++) {
    const [N, Z, C, V] = [3, 2, 1, 0].map((bit) => (flags >> bit) & 1);
    const clauses = {
      hi: [C === 1, Z === 0],
      ls: [C === 0, Z === 1],
      ge: [N === V],
      lt: [N !== V],
      gt: [Z === 0, N === V],
      le: [Z === 1, N !== V],
    };
    for (const [name, truths] of Object.entries(clauses)) {
      const { text, about } = await explain(`mov${name} r0, #1`, { N, Z, C, V });
      const holds = name === "ls" || name === "le" ? truths.includes(true) : !truths.includes(false);
      expect(text.match(/\b(true|false)\b/g), about).toEqual(truths.map(String));
      expect(text, about).toContain(holds ? ") holds:" : ") fails:");
      const order =
        name === "hi" || name === "ls" ? `a ${C ? "≥" : "<"} b, as unsigned` : `a ${N === V ? "≥" : "<"} b, as signed`;
      expect(text, about).toContain(order);
    }
  }
});
