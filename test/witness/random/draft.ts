import { CPSR, PC, R0, STATE_NAMES } from "../../references/unicorn.ts";
import type { Dice } from "./dice.ts";
import { AREAS, addressIn } from "./memory.ts";
import { EXCEPTION_MODES, MODE_BITS, statusWord, T_BIT, type Version } from "./status.ts";

export interface Setting {
  readonly set: "arm" | "thumb";
  readonly syntax: "unified" | "divided";
  readonly version: Version;
  /** Whether words and halfwords may lie at any address. */
  readonly unaligned: boolean;
}

/** A family of instructions. It writes only those whose result the architecture manual defines. */
export interface Form {
  readonly since: Version;
  /** How often it is drawn, beside the others. */
  readonly weight: number;
  /** It traps, waits or needs a coprocessor, so only its bytes are compared. */
  readonly bytesOnly?: boolean;
  write(draft: Draft): string | string[];
}

export const SP = 13;
export const LR = 14;
export const R15 = 15;
const CONDITIONS = "eq ne cs hs cc lo mi pl vs vc hi ls ge lt gt le al";
const OTHER_NAMES = "a1 a2 a3 a4 v1 v2 v3 v4 v5 sb sl fp ip sp lr pc".split(" ");
const IS_STATUS = STATE_NAMES.map((name) => name.includes("psr"));

/** One random instruction in the making, with the state that it will start from. */
export class Draft {
  readonly state = new Uint32Array(STATE_NAMES.length);
  /** Without suffixes. */
  readonly mnemonics: string[] = [];
  /** Of each line. */
  size: number;

  constructor(
    readonly dice: Dice,
    readonly setting: Setting,
    readonly address: number,
  ) {
    for (let index = 0; index < this.state.length; index++) {
      this.state[index] = IS_STATUS[index] ? statusWord(dice, setting.version) : dice.value();
    }
    // Equal and opposite operands are where Z and C change.
    if (dice.oneIn(8)) this.state.fill(dice.value(), R0, PC);
    if (dice.oneIn(8)) for (let index = R0 + 1; index < PC; index += 2) this.state[index] = -this.state[index - 1];
    this.state[PC] = address;
    this.state[CPSR] = (this.state[CPSR] & ~T_BIT) | (setting.set === "thumb" ? T_BIT : 0);
    this.size = setting.set === "thumb" ? 2 : 4;
  }

  get cpsr(): number {
    return this.state[CPSR];
  }

  get unified(): boolean {
    return this.setting.syntax === "unified";
  }

  /** A mnemonic that takes no condition. */
  plain(name: string, suffix = ""): string {
    this.mnemonics.push(name, name + suffix);
    return name + suffix;
  }

  /** A mnemonic, perhaps with a condition, which the older syntax puts before the suffix. */
  op(name: string, suffix = ""): string {
    const condition = this.dice.oneIn(4) ? this.dice.choose(CONDITIONS) : "";
    this.plain(name, suffix);
    return this.unified ? name + suffix + condition : name + condition + suffix;
  }

  /** The number of any register but pc and these. */
  any(...except: number[]): number {
    for (;;) {
      const register = this.dice.below(R15);
      if (!except.includes(register)) return register;
    }
  }

  low(...except: number[]): number {
    return this.any(8, 9, 10, 11, 12, SP, LR, ...except);
  }

  name(register: number): string {
    return this.dice.oneIn(register >= SP ? 2 : 8) ? OTHER_NAMES[register] : `r${register}`;
  }

  names(...registers: number[]): string {
    return registers.map((register) => this.name(register)).join(this.dice.oneIn(8) ? "," : ", ");
  }

  /** The names of so many registers other than pc. */
  some(count: number): string {
    return this.names(...Array.from({ length: count }, () => this.any()));
  }

  /** In braces, with some runs written as ranges. */
  list(mask: number): string {
    const parts: string[] = [];
    for (let first = 0; first <= R15; first++) {
      if (!(mask & (1 << first))) continue;
      let last = first;
      if (this.dice.oneIn(2)) while (mask & (2 << last)) last++;
      parts.push(last > first ? `r${first}-r${last}` : this.name(first));
      first = last;
    }
    return `{${parts.join(", ")}}`;
  }

  number(value: number): string {
    const size = Math.abs(value);
    return `${value < 0 ? "-" : ""}${this.dice.oneIn(2) ? size : `0x${size.toString(16)}`}`;
  }

  immediate(low: number, high = low, step = 1): string {
    return `#${this.number(step * this.dice.between(low / step, high / step))}`;
  }

  /** An address as a distance from this instruction. */
  here(distance: number): string {
    return `.${distance < 0 ? "" : "+"}${this.number(distance)}`;
  }

  get(register: number): number {
    return this.state[R0 + register];
  }

  set(register: number, value: number): void {
    this.state[R0 + register] = value;
  }

  /** Makes `base + offset` an address at which so many bytes may be moved. */
  aim(base: number, offset: number, size: number, area: number = AREAS.data): void {
    const anywhere = this.setting.unaligned && size <= 4 && area === AREAS.data && this.dice.oneIn(3);
    this.set(base, addressIn(this.dice, area, anywhere ? 1 : size) - offset);
  }

  /** For transfers that must be aligned on every core. */
  aimAligned(base: number, alignment = 4, area: number = AREAS.data): void {
    this.set(base, addressIn(this.dice, area, alignment));
  }

  /** Puts an address of ARM or Thumb code in a register, as `bx` takes it. */
  aimAtCode(register: number): void {
    this.set(register, (this.dice.word() & ~3) | this.dice.pick([0, 0, 1, 3]));
  }

  /** Starts in a mode that has an SPSR. */
  inHandler(): void {
    this.state[CPSR] = (this.cpsr & ~MODE_BITS) | this.dice.pick(EXCEPTION_MODES);
  }
}
