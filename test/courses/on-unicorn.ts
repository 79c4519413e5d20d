import { gnuBuild } from "../references/gnu.ts";
import { CPSR, PC, type Result, runOnUnicorn, STATE_NAMES } from "../references/unicorn.ts";

/** Gives the unsigned value of a register, a flag or `memN[ADDRESS]`. */
export type Reader = (place: string) => number;

const CODE = 0x100000;
const ROOM = 0x400;
const MEMORY_SIZE = 0x140000;
const AFTER_RESET = 0x1d3;
const MOST_STEPS = 1_000_000;
const FIELDS: Readonly<Record<string, readonly [shift: number, bits: number]>> = {
  N: [31, 1],
  Z: [30, 1],
  C: [29, 1],
  V: [28, 1],
  NZCV: [28, 4],
  Q: [27, 1],
  GE: [16, 4],
};
const STORES: Readonly<Record<number, string>> = { 1: "strb", 2: "strh", 4: "str" };

export function settingsIn(text: string): [place: string, value: number][] {
  return Array.from(text.matchAll(/(\S+)=(\S+)/g), ([, place, value]) => {
    if (!Number.isInteger(Number(value))) throw new Error(`${value} is not a plain number`);
    return [place, Number(value) >>> 0];
  });
}

function inMemory(place: string): { size: number; address: number } | undefined {
  const match = /^mem(\d+)\[(\w+)\]$/.exec(place);
  return match ? { size: Number(match[1]) / 8, address: Number(match[2]) } : undefined;
}

/** Instructions that bring a new core to the state `before`. */
function preamble(before: string): string[] {
  const [stores, loads]: string[][] = [[], []];
  let status = AFTER_RESET;
  for (const [place, value] of settingsIn(before)) {
    const target = inMemory(place);
    if (target) stores.push(`ldr r0, =${target.address}`, `ldr r1, =${value}`, `${STORES[target.size]} r1, [r0]`);
    else if (place === "cpsr") status = value;
    else if (place in FIELDS) status = (status | (value << FIELDS[place][0])) >>> 0;
    else loads.push(`ldr ${place}, =${value}`);
  }
  return [...stores, `ldr r0, =${status}`, "msr cpsr_fsxc, r0", "mov r0, #0", "mov r1, #0", ...loads];
}

function readerOf({ outcome, state, stores }: Result, end: number): Reader {
  if (outcome !== "completed" || state[PC] !== end) throw new Error("An example did not reach its end on Unicorn.");
  return (place) => {
    const target = inMemory(place);
    if (target) {
      const at = stores.findIndex((word, index) => index % 2 === 0 && word === (target.address & ~3));
      return ((at < 0 ? 0 : stores[at + 1]) >>> (8 * (target.address & 3))) % 2 ** (8 * target.size);
    }
    if (place in FIELDS) return (state[CPSR] >>> FIELDS[place][0]) % 2 ** FIELDS[place][1];
    if (!STATE_NAMES.includes(place)) throw new Error(`Unicorn's state has no ${place}`);
    return state[STATE_NAMES.indexOf(place)];
  };
}

/** Assembles each example with GNU as, and runs it on an ARM1136 with empty memory. */
export function runExamples(examples: readonly { before: string; source: string }[]): Reader[] {
  const memory = new Uint8Array(MEMORY_SIZE);
  const runs = examples.map(({ before, source }, index) => {
    const base = CODE + index * ROOM;
    const lines = ["b __begin", "__stop: nop", "__begin:", ...preamble(before), source.replace(/;.*/g, ""), "b __stop"];
    memory.set(gnuBuild(lines.join("\n"), { target: "-march=armv6k", base }).bytes, base);
    const state = new Uint32Array(STATE_NAMES.length);
    state[PC] = base;
    state[CPSR] = AFTER_RESET;
    return { state, steps: MOST_STEPS, end: base + 4 };
  });
  return runOnUnicorn(memory, runs, { cpu: "1136" }).map((result, index) => readerOf(result, runs[index].end));
}
