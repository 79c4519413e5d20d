import type { Core } from "./architecture.ts";
import type { Explanation } from "./explanations.ts";
import type { Trap } from "./traps.ts";

/** A value that is known only when the guest runs. A Cpu that emits code hands these out. */
export interface RuntimeWord {
  readonly runtime: true;
}

/**
 * A 32-bit value. Behaviour may pass a word to the Cpu and nothing else: no `if`, no JavaScript arithmetic.
 * A plain number is a constant. The interpreter's own words are signed 32-bit numbers, but it accepts unsigned ones.
 */
export type Word = number | RuntimeWord;

export type AccessSize = 1 | 2 | 4;

/** Bits that qualify a load or store. */
export const Access = {
  plain: 0,
  bigEndian: 1,
  /** Checked as a user-mode access, as LDRT is. */
  unprivileged: 2,
  /** An address that is not a multiple of the size takes an alignment fault. */
  aligned: 4,
} as const;

/** Rare, stateful work, such as a change of mode. It runs as ordinary code on every engine. */
export type Routine<C extends Core> = (core: C, first: number, second: number) => number;

/** All that an operation's behaviour can do. An implementation computes, records or emits code. */
export interface Cpu {
  /** The address of this instruction, as a signed 32-bit number. */
  readonly address: number;
  /** The size of this instruction in bytes. */
  readonly size: number;

  /** A slot of the core's state: a register or a flag. The program counter is `address` and `jump` instead. */
  read(slot: number): Word;
  write(slot: number, value: Word): void;
  /** A slot that seldom changes, such as the byte order. Behaviour may branch on it; a translator specialises on it. */
  setting(slot: number): number;

  /** Zero-extends. An operation loads before it writes registers, so that a fault can restart it. */
  load(size: AccessSize, address: Word, access: number): Word;
  store(size: AccessSize, address: Word, value: Word, access: number): void;

  /** Sets the address of the next instruction. The rest of the behaviour still runs. */
  jump(target: Word): void;
  /** Words made inside a branch must not be used outside it. */
  when(condition: Word, then: () => void, otherwise?: () => void): void;
  /** Abandons the instruction. Nothing may follow it in the behaviour, or in its branch of `when`. */
  trap(trap: Trap): void;
  call<C extends Core>(routine: Routine<C>, first?: Word, second?: Word): Word;

  /** Present only while recording, so `cpu.explain?.(…)` costs nothing in a fast run. */
  readonly explain: ((explanation: Explanation<Word>) => void) | undefined;

  add(a: Word, b: Word): Word;
  subtract(a: Word, b: Word): Word;
  multiply(a: Word, b: Word): Word;
  multiplyHighSigned(a: Word, b: Word): Word;
  multiplyHighUnsigned(a: Word, b: Word): Word;
  /** Rounds towards zero. Division by zero gives 0, and the most negative number over -1 gives itself. */
  divideSigned(a: Word, b: Word): Word;
  divideUnsigned(a: Word, b: Word): Word;
  and(a: Word, b: Word): Word;
  or(a: Word, b: Word): Word;
  xor(a: Word, b: Word): Word;
  /** Shifts and rotations take their amount modulo 32. */
  shiftLeft(value: Word, amount: Word): Word;
  shiftRight(value: Word, amount: Word): Word;
  shiftRightSigned(value: Word, amount: Word): Word;
  rotateRight(value: Word, amount: Word): Word;
  countLeadingZeros(value: Word): Word;
  /** Comparisons give 1 or 0. */
  equal(a: Word, b: Word): Word;
  lessSigned(a: Word, b: Word): Word;
  lessUnsigned(a: Word, b: Word): Word;
  /** Any condition but 0 chooses `ifTrue`. */
  select(condition: Word, ifTrue: Word, ifFalse: Word): Word;
}
