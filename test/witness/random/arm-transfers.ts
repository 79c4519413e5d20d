import { constantShift } from "./arm-arithmetic.ts";
import { type Draft, type Form, LR, R15, SP } from "./draft.ts";
import { AREAS } from "./memory.ts";
import { C_BIT } from "./status.ts";

interface Transfer {
  /** Those that it loads or stores. */
  readonly registers: readonly number[];
  readonly size: number;
  /** Words and unsigned bytes have long offsets and shifts. */
  readonly isWide: boolean;
  readonly indexing?: string;
  readonly area?: number;
}

const SIZES: Readonly<Record<string, number>> = { "": 4, b: 1, sb: 1, h: 2, sh: 2 };

function shifted(value: number, kind: string, amount: number): number {
  if (kind === "lsl") return value << amount;
  if (kind === "lsr") return amount === 32 ? 0 : value >>> amount;
  return kind === "asr" ? value >> Math.min(amount, 31) : (value >>> amount) | (value << -amount);
}

function offsetFrom(d: Draft, taken: number[], isWide: boolean): { text: string; value: number } {
  if (d.dice.oneIn(2)) {
    const limit = isWide ? 4095 : 255;
    const value = d.dice.between(-limit, limit);
    return d.dice.oneIn(20) ? { text: d.dice.choose("#0 #-0"), value: 0 } : { text: d.immediate(value), value };
  }
  const index = d.any(...taken);
  const minus = d.dice.oneIn(2);
  const { kind, amount } = constantShift(d);
  const unshifted = { shift: "", value: d.get(index) };
  const { shift, value } = isWide
    ? d.dice.pick([
        unshifted,
        { shift: ", rrx", value: (d.get(index) >>> 1) | (d.cpsr & C_BIT ? 1 << 31 : 0) },
        ...Array(4).fill({ shift: `, ${kind} #${amount}`, value: shifted(d.get(index), kind, amount) }),
      ])
    : unshifted;
  return { text: `${minus ? "-" : d.dice.choose("- - +")}${d.name(index)}${shift}`, value: minus ? -value : value };
}

/** Any addressing mode, with registers that make it reach the wanted area. */
function address(d: Draft, { registers, size, isWide, area, indexing = "offset offset pre post" }: Transfer): string {
  const mode = d.dice.choose(indexing);
  const base = mode === "offset" ? d.any() : d.any(...registers);
  if (mode === "offset" && d.dice.oneIn(6)) {
    d.aim(base, 0, size, area);
    return `[${d.name(base)}]`;
  }
  const { text, value } = offsetFrom(d, size === 8 ? [base, ...registers] : [base], isWide);
  d.aim(base, mode === "post" ? 0 : value, size, area);
  return mode === "post" ? `[${d.name(base)}], ${text}` : `[${d.name(base)}, ${text}]${mode === "pre" ? "!" : ""}`;
}

function single(d: Draft, name: string, suffixes: string, indexing?: string): string {
  const suffix = d.dice.choose(suffixes);
  const kind = suffix.replace(/t$/, "");
  const register = d.any();
  const transfer = { registers: [register], size: SIZES[kind], isWide: kind === "" || kind === "b", indexing };
  return `${d.op(name, suffix)} ${d.name(register)}, ${address(d, transfer)}`;
}

function relativeToPc(d: Draft): string {
  const name = d.dice.choose("ldr ldr str");
  const suffix = d.dice.choose(name === "ldr" ? "- b h sb sh" : "- b h");
  const size = SIZES[suffix];
  const reach = Math.floor((suffix === "" || suffix === "b" ? 4095 : 255) / size);
  // A store stays clear of itself and of what has been fetched already.
  const offset =
    size * (name === "ldr" ? d.dice.between(-reach, reach) : d.dice.pick([1, -1]) * d.dice.between(16, reach));
  return `${d.op(name, suffix)} ${d.some(1)}, ${d.dice.oneIn(2) ? `[pc, ${d.immediate(offset)}]` : d.here(8 + offset)}`;
}

function double(d: Draft): string {
  const first = 2 * d.dice.below(7);
  const registers = [first, first + 1];
  const named = d.dice.oneIn(2) ? d.name(first) : d.names(...registers);
  if (d.dice.oneIn(10)) {
    const offset = 8 * d.dice.pick([1, -1]) * d.dice.between(4, 30) - (d.address % 8);
    return `${d.op(d.dice.choose("ldr str"), "d")} ${named}, ${d.here(8 + offset)}`;
  }
  return `${d.op(d.dice.choose("ldr str"), "d")} ${named}, ${address(d, { registers, size: 8, isWide: false })}`;
}

/** At least one of the registers in `allowed`. */
export function registerMask({ dice }: Draft, allowed: number): number {
  for (;;) {
    const mask = allowed & dice.pick([dice.word(), dice.word() & dice.word(), 1 << dice.below(16), 0xffff]);
    if (mask !== 0) return mask;
  }
}

const BLOCK_MODES = "- ia ib da db fd fa ed ea";
const BELOW_PC = 0x7fff;

function block(d: Draft): string {
  const [name, base, writesBack] = [d.dice.choose("ldm stm"), d.any(), d.dice.oneIn(2)];
  let mask = registerMask(d, writesBack ? BELOW_PC & ~(1 << base) : BELOW_PC);
  // A base that is written back may be stored only as the first of the list.
  if (name === "stm" && writesBack && d.dice.oneIn(6)) mask = (mask | (1 << base)) & -(1 << base);
  const jumps = name === "ldm" && d.dice.oneIn(4);
  const returns = jumps && d.dice.oneIn(2);
  if (returns) d.inHandler();
  d.aimAligned(base, 4, jumps ? AREAS.jumpTargets : AREAS.data);
  const list = d.list(jumps ? mask | (1 << R15) : mask);
  return `${d.op(name, d.dice.choose(BLOCK_MODES))} ${d.name(base)}${writesBack ? "!" : ""}, ${list}${returns ? "^" : ""}`;
}

function userBlock(d: Draft): string {
  const base = d.any();
  d.inHandler();
  d.aimAligned(base);
  return `${d.op(d.dice.choose("ldm stm"), d.dice.choose(BLOCK_MODES))} ${d.name(base)}, ${d.list(registerMask(d, BELOW_PC))}^`;
}

function stack(d: Draft): string {
  const name = d.dice.choose("push pop");
  const jumps = name === "pop" && d.dice.oneIn(3);
  const mask = registerMask(d, BELOW_PC & ~(1 << SP));
  d.aimAligned(SP, 4, jumps ? AREAS.jumpTargets : AREAS.data);
  return `${d.op(name)} ${d.list(jumps ? d.dice.pick([mask, 0]) | (1 << R15) : mask)}`;
}

/** How far ahead a stored pc points is left to each core. Unicorn stores the address plus 8, as ARMv6 cores do. */
function storePc(d: Draft): string {
  if (d.dice.oneIn(2)) return `${d.op("str")} pc, ${address(d, { registers: [], size: 4, isWide: true })}`;
  const base = d.any();
  d.aimAligned(base);
  return `${d.op("stm", d.dice.choose(BLOCK_MODES))} ${d.name(base)}, ${d.list(registerMask(d, BELOW_PC) | (1 << R15))}`;
}

function swap(d: Draft): string {
  const [base, suffix] = [d.any(), d.dice.choose("- b")];
  d.aimAligned(base, SIZES[suffix]);
  return `${d.op("swp", suffix)} ${d.names(d.any(base), d.any(base))}, [${d.name(base)}]`;
}

/** Starts and ends with the monitor open to no address, so that no run depends on the one before. */
function exclusive(d: Draft): string[] {
  const suffix = d.dice.choose("- - b h d");
  const pair = (first: number) => (suffix === "d" ? [first & ~1, first | 1] : [first]);
  const [loaded, stored] = [pair(d.any(LR)), pair(d.any(LR))];
  const base = d.any(...loaded);
  d.aimAligned(base, SIZES[suffix] ?? 8);
  const load = () => `${d.op(`ldrex${suffix}`)} ${d.names(...loaded)}, [${d.name(base)}]`;
  const store = () => `${d.op(`strex${suffix}`)} ${d.names(d.any(base, ...stored), ...stored)}, [${d.name(base)}]`;
  const clear = () => d.plain("clrex");
  const steps = d.dice.pick([[load, store], [load, store], [store], [load, clear, store], [load, store, store]]);
  return [...steps, clear].map((step) => step());
}

function preload(d: Draft, name: string): string {
  if (d.dice.oneIn(6)) return `${d.plain(name)} ${d.here(8 + d.dice.between(-4095, 4095))}`;
  return `${d.plain(name)} ${address(d, { registers: [], size: 1, isWide: true, indexing: "offset" })}`;
}

export const ARM_TRANSFERS: readonly Form[] = [
  { since: 4, weight: 30, write: (d) => single(d, "ldr", "- - b h sb sh") },
  { since: 4, weight: 20, write: (d) => single(d, "str", "- b h") },
  { since: 4, weight: 4, write: (d) => single(d, d.dice.choose("ldr str"), "t bt", "post") },
  { since: 4, weight: 5, write: relativeToPc },
  {
    since: 4,
    weight: 4,
    write: (d) => `${d.op("ldr")} pc, ${address(d, { registers: [], size: 4, isWide: true, area: AREAS.jumpTargets })}`,
  },
  { since: 4, weight: 20, write: block },
  { since: 4, weight: 4, write: userBlock },
  { since: 4, weight: 5, write: stack },
  { since: 4, weight: 2, write: swap },
  { since: 5, weight: 8, write: double },
  { since: 5, weight: 1, write: (d) => preload(d, "pld") },
  { since: 6, weight: 2, write: storePc },
  { since: 6, weight: 4, write: exclusive },
  { since: 7, weight: 1, write: (d) => preload(d, d.dice.choose("pli pldw")) },
  { since: 7, weight: 2, write: (d) => single(d, "ldr", "ht sbt sht", "post") },
  { since: 7, weight: 1, write: (d) => single(d, "str", "ht", "post") },
];
