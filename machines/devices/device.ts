import type { Console } from "../host/console.ts";
import type { Part } from "../part.ts";

/** The core's interrupt inputs, as bits. */
export const Line = { irq: 1, fiq: 2 } as const;

/** What a device can reach. */
export interface Wiring {
  /** The machine's clock: instructions since reset, and the time that it has slept. */
  now(): number;
  readonly console: Console;
}

export interface RegisterField {
  readonly name: string;
  readonly shift: number;
  readonly width: number;
  readonly meaning: string;
}

/** One word of a device. Without `read` it reads as 0, and without `write` it ignores a write. */
export interface DeviceRegister {
  readonly name: string;
  readonly offset: number;
  readonly meaning: string;
  readonly fields?: readonly RegisterField[];
  /** Has no side effects, so that commands and views can call it. */
  read?(): number;
  /** What a load does beyond giving the value, such as clearing a flag. */
  afterRead?(): void;
  write?(value: number): void;
}

/**
 * A device keeps its state in one immutable value. It does not tick: it works out from the clock what has happened,
 * and says when its outputs will next change by themselves.
 */
export interface Device extends Part {
  /** In lower case, for commands: "timer". */
  readonly name: string;
  readonly title: string;
  /** None for something that has no registers. */
  readonly range?: { readonly start: number; readonly end: number };
  readonly registers: readonly DeviceRegister[];
  /** Called on every device, in the board's order, after an alarm, a load or store of any device, or a command. */
  update?(): void;
  /** The next time, later than the last update, at which an output changes. None if nothing is waiting to. */
  nextAlarm?(): number | undefined;
  /** The `Line`s that it asserts. */
  requests?(): number;
  /** The core has taken an interrupt on this line. */
  acknowledge?(line: number): void;
}
