import type { Device, Wiring } from "./device.ts";

export interface Request {
  readonly line: number;
  /** By the machine's clock. */
  readonly time: number;
}

/** Interrupts that the user raises by hand. Each holds its line from its time until the core takes it. */
export class Requests implements Device {
  readonly name = "requests";
  readonly title = "Interrupts raised by hand";
  readonly registers = [];
  private waiting: readonly Request[] = [];

  constructor(private readonly wiring: Wiring) {}

  raise(line: number, delay: number): void {
    this.waiting = [...this.waiting, { line, time: this.wiring.now() + delay }];
  }

  withdraw(): void {
    if (this.waiting.length > 0) this.waiting = [];
  }

  requests(): number {
    let lines = 0;
    for (const { line, time } of this.waiting) if (time <= this.wiring.now()) lines |= line;
    return lines;
  }

  nextAlarm(): number | undefined {
    let next: number | undefined;
    for (const { time } of this.waiting) if (time > this.wiring.now()) next = Math.min(time, next ?? time);
    return next;
  }

  /** A line cannot count: requests that have piled up on it are served as one. */
  acknowledge(taken: number): void {
    // The clock has already counted the entry, and a request that came during it is a new one.
    const left = this.waiting.filter(({ line, time }) => line !== taken || time >= this.wiring.now());
    if (left.length < this.waiting.length) this.waiting = left;
  }

  save(): readonly Request[] {
    return this.waiting;
  }

  restore(waiting: readonly Request[]): void {
    this.waiting = waiting;
  }
}
