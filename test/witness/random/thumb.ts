import { distance, jumpToRegister, someOf } from "./arm-control.ts";
import { registerMask } from "./arm-transfers.ts";
import { type Draft, type Form, LR, R15, SP } from "./draft.ts";
import { AREAS } from "./memory.ts";

const SIZES: Readonly<Record<string, number>> = { "": 4, b: 1, sb: 1, h: 2, sh: 2 };

/** The older syntax leaves out the S of operations that always set the flags. */
const setting = (d: Draft, names: string) => d.plain(d.dice.choose(names), d.unified ? "s" : "");
const named = (d: Draft, names: string) => d.plain(d.dice.choose(names));
const lows = (d: Draft, count: number) => d.names(...Array.from({ length: count }, () => d.low()));

function shift(d: Draft): string {
  const name = d.dice.choose("lsl lsr asr");
  return `${setting(d, name)} ${lows(d, d.dice.oneIn(4) ? 1 : 2)}, ${name === "lsl" ? d.immediate(0, 31) : d.immediate(1, 32)}`;
}

function twoRegisters(d: Draft): string {
  const [name, result] = [d.dice.choose("and eor lsl lsr asr adc sbc ror orr bic"), d.low()];
  return `${setting(d, name)} ${d.names(...(d.dice.oneIn(4) ? [result, result] : [result]), d.low())}`;
}

/** Spellings that the manual allows beside the usual ones. */
function respelt(d: Draft): string {
  const [result, other] = [d.low(), d.low()];
  const kind = d.dice.choose("lsl lsr asr");
  const high = 8 + d.dice.below(7);
  const spellings = [
    () => `${setting(d, "adc and orr eor")} ${d.names(result, other, result)}`,
    () => `${d.plain("add")} ${d.names(high, other, high)}`,
    () => `${setting(d, "mov")} ${d.names(result, other)}, ${kind} ${d.immediate(1, 31)}`,
    () => `${setting(d, "mov")} ${d.names(result, result)}, ${d.dice.pick([kind, "ror"])} ${d.name(other)}`,
  ];
  return d.dice.pick(d.unified ? spellings : spellings.slice(0, 2))();
}

function multiply(d: Draft): string {
  const result = d.low();
  const source = d.setting.version < 6 ? d.low(result) : d.low();
  return `${setting(d, "mul")} ${d.names(result, source, ...(d.dice.oneIn(2) ? [result] : []))}`;
}

function highRegisters(d: Draft): string {
  const name = d.dice.choose("add mov cmp");
  const high = () => 8 + d.dice.below(name === "cmp" ? 7 : 8);
  const [first, second] = d.dice.pick([
    [high(), d.low()],
    [d.low(), high()],
    [high(), d.any(0, 1, 2, 3, 4, 5, 6, 7)],
  ]);
  return `${d.plain(name)} ${d.names(first, second)}`;
}

function withImmediateOffset(d: Draft): string {
  const [suffix, base] = [d.dice.choose("- b h"), d.low()];
  const offset = SIZES[suffix] * d.dice.between(0, 31);
  d.aim(base, offset, SIZES[suffix]);
  const tail = offset === 0 && d.dice.oneIn(2) ? "" : `, ${d.immediate(offset)}`;
  return `${d.plain(d.dice.choose("ldr str"), suffix)} ${lows(d, 1)}, [${d.name(base)}${tail}]`;
}

function withRegisterOffset(d: Draft): string {
  const [name, base] = [d.dice.choose("ldr str"), d.low()];
  const [suffix, index] = [d.dice.choose(name === "ldr" ? "- b h sb sh" : "- b h"), d.low(base)];
  d.aim(base, d.get(index), SIZES[suffix]);
  return `${d.plain(name, suffix)} ${lows(d, 1)}, [${d.names(base, index)}]`;
}

function onStack(d: Draft): string {
  const offset = 4 * d.dice.between(0, 255);
  d.aim(SP, offset, 4);
  return `${named(d, "ldr str")} ${lows(d, 1)}, [sp, ${d.immediate(offset)}]`;
}

function relativeToPc(d: Draft): string {
  const offset = 4 * d.dice.between(0, 255);
  const label = d.here(4 - (d.address & 2) + offset);
  return d.dice.pick([
    () => `${d.plain("ldr")} ${lows(d, 1)}, [pc, ${d.immediate(offset)}]`,
    () => `${d.plain("add")} ${lows(d, 1)}, pc, ${d.immediate(offset)}`,
    () => `${named(d, "ldr adr")} ${lows(d, 1)}, ${label}`,
  ])();
}

function block(d: Draft): string {
  const [name, base] = [d.dice.choose("ldm stm"), d.low()];
  let mask = registerMask(d, 0xff);
  const hasBase = (mask & (1 << base)) !== 0;
  if (name === "stm" && hasBase) mask &= -(1 << base);
  d.aimAligned(base);
  const suffix = d.dice.choose(name === "ldm" ? "ia fd -" : "ia ea -");
  return `${d.plain(name, suffix)} ${d.name(base)}${name === "ldm" && hasBase ? "" : "!"}, ${d.list(mask)}`;
}

function stack(d: Draft): string {
  const name = d.dice.choose("push pop");
  const mask = registerMask(d, 0xff | (1 << (name === "push" ? LR : R15)));
  d.aimAligned(SP, 4, mask & (1 << R15) ? AREAS.jumpTargets : AREAS.data);
  return `${d.plain(name)} ${d.list(mask)}`;
}

function call(d: Draft, name: string): string {
  // Unicorn counts the halves as two instructions when they lie in different pages.
  if (d.address % 1024 === 1022) return d.plain("nop");
  d.size = 4;
  const offset = name === "bl" ? distance(d, 22, 2) : distance(d, 21, 4) - (d.address & 2);
  return `${d.plain(name)} ${d.here(4 + offset)}`;
}

export const THUMB_FORMS: readonly Form[] = [
  { since: 4, weight: 6, write: shift },
  { since: 4, weight: 4, write: (d) => `${setting(d, "add sub")} ${lows(d, 3)}` },
  { since: 4, weight: 1, write: (d) => `${setting(d, "add sub mov")} ${lows(d, 2)}` },
  { since: 4, weight: 3, write: (d) => `${setting(d, "add sub")} ${lows(d, 2)}, ${d.immediate(-7, 7)}` },
  { since: 4, weight: 3, write: (d) => `${setting(d, "add sub")} ${lows(d, 1)}, ${d.immediate(-255, 255)}` },
  { since: 4, weight: 1, write: (d) => `${setting(d, "mov")} ${lows(d, 1)}, ${d.immediate(0, 255)}` },
  { since: 4, weight: 2, write: (d) => `${d.plain("cmp")} ${lows(d, 1)}, ${d.immediate(0, 255)}` },
  { since: 4, weight: 16, write: twoRegisters },
  { since: 4, weight: 2, write: (d) => `${setting(d, "mvn neg")} ${lows(d, 2)}` },
  { since: 4, weight: 1, write: (d) => (d.unified ? `${setting(d, "rsb")} ${lows(d, 2)}, #0` : d.plain("nop")) },
  { since: 4, weight: 4, write: (d) => `${named(d, "tst cmp cmn")} ${lows(d, 2)}` },
  { since: 4, weight: 2, write: multiply },
  { since: 4, weight: 4, write: respelt },
  { since: 4, weight: 6, write: highRegisters },
  { since: 4, weight: 1, write: (d) => `${d.plain("add")} ${lows(d, 1)}, sp, ${d.immediate(0, 1020, 4)}` },
  {
    since: 4,
    weight: 2,
    write: (d) => `${named(d, "add sub")} sp, ${d.dice.pick(["", "sp, "])}${d.immediate(-508, 508, 4)}`,
  },
  { since: 4, weight: 6, write: withImmediateOffset },
  { since: 4, weight: 8, write: withRegisterOffset },
  { since: 4, weight: 2, write: onStack },
  { since: 4, weight: 4, write: relativeToPc },
  { since: 4, weight: 4, write: block },
  { since: 4, weight: 4, write: stack },
  {
    since: 4,
    weight: 5,
    write: (d) =>
      `${d.plain("b")}${d.dice.choose("eq ne cs hs cc lo mi pl vs vc hi ls ge lt gt le")} ${d.here(4 + distance(d, 8, 2))}`,
  },
  { since: 4, weight: 2, write: (d) => `${d.plain("b")} ${d.here(4 + distance(d, 11, 2))}` },
  { since: 4, weight: 2, write: (d) => call(d, "bl") },
  {
    since: 4,
    weight: 2,
    write: (d) => (d.address % 4 === 0 && d.dice.oneIn(8) ? `${d.plain("bx")} pc` : jumpToRegister(d, d.plain("bx"))),
  },
  { since: 4, weight: 1, bytesOnly: true, write: (d) => `${named(d, "svc swi udf")} ${d.immediate(0, 255)}` },
  { since: 5, weight: 2, write: (d) => call(d, "blx") },
  { since: 5, weight: 2, write: (d) => jumpToRegister(d, d.plain("blx")) },
  { since: 5, weight: 1, bytesOnly: true, write: (d) => `${d.plain("bkpt")} ${d.immediate(0, 255)}` },
  { since: 6, weight: 7, write: (d) => `${named(d, "sxtb sxth uxtb uxth rev rev16 revsh")} ${lows(d, 2)}` },
  { since: 6, weight: 1, write: (d) => `${named(d, d.unified ? "cpy mov" : "cpy")} ${d.some(2)}` },
  { since: 6, weight: 1, write: (d) => `${d.plain("cps", d.dice.choose("ie id"))} ${someOf(d, "aif")}` },
  { since: 6, weight: 1, write: (d) => `${d.plain("setend")} ${d.dice.choose("be le")}` },
  { since: 6, weight: 1, bytesOnly: true, write: (d) => named(d, "yield wfe wfi") },
  { since: 6, weight: 1, write: (d) => d.plain("sev") },
];
