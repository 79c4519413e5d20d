import { describe, expect, it } from "vitest";
import { Dice } from "../../witness/random/dice.ts";
import { hex, openEasel, overlapping, tableOf } from "./drawing.ts";

// Addresses and values are worked out here from the ARM manual's rules, on a copy of the memory.
const [START, BASE, LENGTH] = [0x4000, 0x4100, 0x200];
const MACHINES = ["arm", "arm endian=big", "arm926", "arm926 endian=big"];

async function openFilled(machineLine: string, dice: Dice) {
  const easel = await openEasel(machineLine);
  const bytes = Uint8Array.from({ length: LENGTH }, () => dice.below(256));
  await easel.pass(`%%at ${START}\n.byte ${bytes.join(", ")}`);
  const [view, little] = [new DataView(bytes.buffer), !machineLine.includes("big")];
  const read = (size: number, address: number) => view[`getUint${8 * size}`](address - START, little);
  const write = (size: number, address: number, value: number) =>
    view[`setUint${8 * size}`](address - START, value, little);
  return { ...easel, read, write };
}

function randomOffset(dice: Dice, step: number, canShift: boolean) {
  const [sign, bytes] = [dice.oneIn(2) ? -1 : 1, step * dice.between(1, 12)];
  const minus = sign < 0 ? "-" : "";
  const forms = [
    { text: `#${minus}${bytes}`, r2: 0 },
    { text: `${minus}r2`, r2: bytes },
    { text: `${sign < 0 ? "" : "-"}r2`, r2: -bytes },
    ...(canShift ? [{ text: `${minus}r2, lsr #3`, r2: bytes * 8 }] : []),
    ...(canShift && bytes % 4 === 0 ? [{ text: `${minus}r2, lsl #2`, r2: bytes / 4 }] : []),
  ];
  return { ...dice.pick(forms), distance: sign * bytes };
}

describe.each(MACHINES)("on %s", (machineLine) => {
  it("a single transfer is drawn with its true base, address, value, write-back and neighbours", async () => {
    const dice = new Dice(`single ${machineLine}`);
    const { pass, draw, value, read, write } = await openFilled(machineLine, dice);
    const rotates = machineLine.startsWith("arm926");
    for (let count = 0; count < 120; count++) {
      const name = dice.choose("ldr ldrb ldrh ldrsb ldrsh str strb strh");
      const size = name.endsWith("b") ? 1 : name.endsWith("h") ? 2 : 4;
      const step = dice.oneIn(3) && (size === 4 || !rotates) ? 1 : size;
      const { text, r2, distance } = randomOffset(dice, step, /^(ldr|str)b?$/.test(name));
      const mode = dice.choose("offset pre post");
      const source = `${name} r0, ${{ offset: `[r1, ${text}]`, pre: `[r1, ${text}]!`, post: `[r1], ${text}` }[mode]}`;
      const [base, r0] = [BASE + step * dice.below(8), dice.value()];
      const address = mode === "post" ? base : base + distance;
      const accessed = rotates ? address - (address % size) : address;
      if (name.startsWith("str")) write(size, accessed, r0);
      const held = read(size, accessed);
      const [spare, turn] = [32 - 8 * size, 8 * (address - accessed)];
      const loaded = name.startsWith("ldrs") ? (held << spare) >> spare : (held >>> turn) | (held << (32 - turn));
      const register = name.startsWith("str") ? r0 : loaded;

      await pass(`%set r0=${r0} r1=${base} r2=${r2}`);
      const { boxes, html, text: words } = await draw(source);
      const shown = (caption: string) => boxes.find((box) => box.words.startsWith(`${caption} `))?.words;
      expect(hex(value("r0")), source).toBe(hex(register));
      expect(shown("r0"), source).toContain(`r0 ${hex(register)}`);
      expect(shown("r1 base"), source).toBe(`r1 base ${hex(base)}`);
      expect(shown("address"), source).toBe(`address ${hex(address)}`);
      expect(shown("memory"), source).toContain(`memory ${turn ? `at ${hex(accessed)} ` : ""}${hex(held, size)} `);
      const writeBack = `r1 write-back ${hex(base + distance)} was ${hex(base)}`;
      expect(shown("r1 write-back"), source).toBe(mode === "offset" ? undefined : writeBack);
      expect(words, source).toContain(` at ${hex(accessed)}`);
      expect(words.includes("rounds it down"), source).toBe(turn !== 0);
      expect(overlapping(boxes), source).toEqual([]);

      const strip = /Memory nearby.*/s.exec(html)[0];
      const [addresses, values, ...below] = tableOf(strip);
      const notes = addresses.map((_, at) => below.map((row) => row[at]).join(" "));
      const pointers = { "r1 before": base, "r1 after": base + distance, r1: base };
      let moved = 0;
      addresses.forEach((text, at) => {
        if (text === "") return;
        const [cell, unit] = [Number(text), (values[at].length - 2) / 2];
        expect(values[at], source).toBe(hex(read(unit, cell), unit));
        expect(/loaded|stored/.test(notes[at]), source).toBe(cell >= accessed && cell < accessed + size);
        if (/loaded|stored/.test(notes[at])) moved += unit;
        for (const pointer of notes[at].match(/r1( before| after)?/g) ?? [])
          expect(cell, source).toBe(pointers[pointer]);
      });
      expect(moved, source).toBe(size);
    }
  });

  it("a block transfer is drawn with each register beside its own word", async () => {
    const dice = new Dice(`block ${machineLine}`);
    const { pass, draw, value, read, write } = await openFilled(machineLine, dice);
    for (let count = 0; count < 60; count++) {
      const [name, order, bang] = [dice.choose("ldm stm"), dice.choose("ia ib da db"), dice.choose("! -")];
      const others = [2, 3, 4, 5, 6, 7, 8, 9, 10, 11].filter(() => dice.oneIn(2));
      const registers = [0, ...others, 12].map((number) => ({ name: `r${number}`, held: dice.word() }));
      const source = `${name}${order} r1${bang}, {${registers.map(({ name }) => name).join(", ")}}`;
      const bytes = 4 * registers.length;
      const lowest = BASE + { ia: 0, ib: 4, da: 4 - bytes, db: -bytes }[order];
      const end = BASE + (order.startsWith("i") ? bytes : -bytes);
      if (name === "stm") for (const [at, { held }] of registers.entries()) write(4, lowest + 4 * at, held);

      await pass(`%set r1=${BASE} ${registers.map(({ name, held }) => `${name}=${held}`).join(" ")}`);
      const rows = tableOf((await draw(source)).html).slice(1);
      const arrow = name === "ldm" ? "→" : "←";
      for (const [, address, word] of rows) expect(word, source).toBe(hex(read(4, Number(address))));
      const journeys = rows.filter((row) => row[3] !== "").map((row) => row.slice(1, 5));
      const expected = registers.map(({ name }, at) => [hex(lowest + 4 * at), hex(value(name)), arrow, name]);
      expect(journeys, source).toEqual(expected.toReversed());
      const marks = Object.fromEntries(rows.filter(([mark]) => mark !== "").map((row) => row.slice(0, 2)));
      expect(marks, source).toEqual(
        bang ? { "r1 before →": hex(BASE), "r1 after →": hex(end) } : { "r1 →": hex(BASE) },
      );
    }
  });
});
