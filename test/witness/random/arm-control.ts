import { CPSR, MODES, STATE_NAMES } from "../../references/unicorn.ts";
import { type Draft, type Form, R15, SP } from "./draft.ts";
import { AREAS, addressIn } from "./memory.ts";
import { ALL_MODES, E_BIT, statusWord, T_BIT } from "./status.ts";

/** Near as often as far. `bits` is the width of the signed field, which counts steps. */
export function distance({ dice }: Draft, bits: number, step: number): number {
  const reach = 2 ** (dice.between(3, bits) - 1);
  return step * dice.between(-reach, reach - 1);
}

export function jumpToRegister(d: Draft, mnemonic: string): string {
  const register = d.any();
  d.aimAtCode(register);
  return `${mnemonic} ${d.name(register)}`;
}

/** At least one of the letters. */
export function someOf({ dice }: Draft, letters: string): string {
  const mask = 1 + dice.below(2 ** letters.length - 1);
  const chosen = [...letters].filter((_, index) => mask & (1 << index));
  return (dice.oneIn(2) ? chosen : chosen.reverse()).join("");
}

function statusRegister(d: Draft): string {
  if (!d.dice.oneIn(3)) return "cpsr";
  d.inHandler();
  return "spsr";
}

function writeStatus(d: Draft): string {
  const register = statusRegister(d);
  const fields = d.dice.oneIn(5) ? d.dice.choose("- _all _flg _ctl") : `_${someOf(d, "fsxc")}`;
  // To change T this way is unpredictable.
  const value = statusWord(d.dice, d.setting.version) & (register === "cpsr" ? ~T_BIT : -1);
  if (d.dice.oneIn(4)) {
    const [field, mask] = d.dice.pick([["f", 0xff000000] as const, ["c", 0xff] as const, ["s", 0xff0000] as const]);
    return `${d.op("msr")} ${register}_${field}, ${d.immediate((value & mask) >>> 0)}`;
  }
  const source = d.any();
  d.set(source, value);
  // The manual lets User mode write E, but Unicorn does not; the tests on QEMU cover that.
  if ((d.cpsr & MODES.sys) === MODES.usr) d.state[CPSR] = (d.cpsr & ~E_BIT) | (value & E_BIT);
  return `${d.op("msr")} ${register}${fields}, ${d.name(source)}`;
}

function writeFlags(d: Draft): string {
  const source = d.any();
  d.set(source, statusWord(d.dice, d.setting.version));
  return `${d.op("msr")} ${d.dice.choose("APSR_nzcvq APSR_g APSR_nzcvqg")}, ${d.name(source)}`;
}

function changeState(d: Draft): string {
  const mode = d.immediate(d.dice.pick(ALL_MODES));
  if (d.dice.oneIn(3)) return `${d.plain("cps")} ${mode}`;
  return `${d.plain("cps", d.dice.choose("ie id"))} ${someOf(d, "aif")}${d.dice.oneIn(2) ? `, ${mode}` : ""}`;
}

const RETURN_MODES = "- ia ib da db fd fa ed ea";

function storeReturnState(d: Draft): string {
  d.inHandler();
  for (const [index, name] of STATE_NAMES.entries()) {
    if (name.startsWith("sp_")) d.state[index] = addressIn(d.dice, AREAS.data, 4);
  }
  d.aimAligned(SP);
  const [mode, mark] = [d.immediate(d.dice.pick(ALL_MODES)), d.dice.choose("- !")];
  return `${d.plain("srs", d.dice.choose(RETURN_MODES))} ${d.dice.oneIn(2) ? `sp${mark}, ${mode}` : mode + mark}`;
}

function returnFromException(d: Draft): string {
  const base = d.any();
  d.inHandler();
  d.aimAligned(base, 4, d.cpsr & E_BIT ? AREAS.bigStatus : AREAS.littleStatus);
  return `${d.plain("rfe", d.dice.choose(RETURN_MODES))} ${d.name(base)}${d.dice.choose("- !")}`;
}

/** The forms that end in 2 take no condition. Coprocessors 9 to 11 are floating point, which has its own syntax. */
function coprocessor(d: Draft, names: string): string {
  const name = d.dice.choose(names);
  const suffix = /^(ldc|stc)/.test(name) ? d.dice.choose("- l") : "";
  const head = `${name.endsWith("2") ? d.plain(name, suffix) : d.op(name, suffix)} p${d.dice.pick([0, 3, 4, 5, 6, 7, 14, 15])}`;
  const c = () => `c${d.dice.below(16)}`;
  const [base, offset] = [d.any(), d.immediate(-1020, 1020, 4)];
  if (name.startsWith("cdp")) return `${head}, ${d.dice.below(16)}, ${c()}, ${c()}, ${c()}, ${d.dice.below(8)}`;
  if (/^(mcrr|mrrc)/.test(name)) return `${head}, ${d.dice.below(16)}, ${d.names(base, d.any(base))}, ${c()}`;
  if (name.startsWith("m")) {
    return `${head}, ${d.dice.below(8)}, ${d.some(1)}, ${c()}, ${c()}${d.dice.oneIn(4) ? "" : `, ${d.dice.below(8)}`}`;
  }
  const tails = ["]", `, ${offset}]`, `, ${offset}]!`, `], ${offset}`, `], {${d.dice.below(256)}}`];
  return `${head}, ${c()}, [${d.name(base)}${d.dice.pick(tails)}`;
}

export const ARM_CONTROL: readonly Form[] = [
  { since: 4, weight: 10, write: (d) => `${d.op(d.dice.choose("b bl"))} ${d.here(8 + distance(d, 24, 4))}` },
  {
    since: 4,
    weight: 3,
    write: (d) => (d.dice.oneIn(20) ? `${d.op("bx")} ${d.name(R15)}` : jumpToRegister(d, d.op("bx"))),
  },
  { since: 4, weight: 3, write: (d) => `${d.op("mrs")} ${d.some(1)}, ${statusRegister(d)}` },
  { since: 4, weight: 10, write: writeStatus },
  { since: 4, weight: 1, write: (d) => d.op("nop") },
  {
    since: 4,
    weight: 1,
    bytesOnly: true,
    write: (d) => `${d.op(d.dice.choose("svc swi"))} ${d.dice.choose("- #")}${d.number(d.dice.between(0, 0xffffff))}`,
  },
  { since: 4, weight: 1, bytesOnly: true, write: (d) => `${d.plain("udf")} ${d.immediate(0, 0xffff)}` },
  { since: 4, weight: 3, bytesOnly: true, write: (d) => coprocessor(d, "cdp mcr mrc ldc stc") },
  { since: 5, weight: 2, write: (d) => `${d.plain("blx")} ${d.here(8 + distance(d, 25, 2))}` },
  { since: 5, weight: 3, write: (d) => jumpToRegister(d, d.op(d.dice.choose("blx blx bxj"))) },
  { since: 5, weight: 1, bytesOnly: true, write: (d) => `${d.plain("bkpt")} ${d.immediate(0, 0xffff)}` },
  { since: 5, weight: 2, bytesOnly: true, write: (d) => coprocessor(d, "cdp2 mcr2 mrc2 ldc2 stc2 mcrr mrrc") },
  { since: 6, weight: 1, bytesOnly: true, write: (d) => coprocessor(d, "mcrr2 mrrc2") },
  { since: 6, weight: 4, write: changeState },
  { since: 6, weight: 1, write: (d) => `${d.plain("setend")} ${d.dice.choose("be le")}` },
  { since: 6, weight: 3, write: storeReturnState },
  { since: 6, weight: 3, write: returnFromException },
  { since: 6, weight: 1, write: (d) => d.op("sev") },
  { since: 6, weight: 1, bytesOnly: true, write: (d) => d.op(d.dice.choose("wfi wfe yield")) },
  {
    since: 7,
    weight: 1,
    write: (d) => `${d.plain(d.dice.choose("dmb dsb"))} ${d.dice.choose("- sy st ish ishst nsh nshst osh oshst")}`,
  },
  { since: 7, weight: 1, write: writeFlags },
  { since: 7, weight: 1, write: (d) => `${d.plain("isb")} ${d.dice.choose("- sy")}` },
  { since: 7, weight: 1, write: (d) => `${d.op("dbg")} ${d.immediate(0, 15)}` },
];
