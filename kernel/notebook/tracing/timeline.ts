import { Line } from "../../../machines/devices/device.ts";
import type { Machine } from "../../../machines/machine.ts";
import { ASLEEP, PROGRAM, type Service, type Spell, type Timeline } from "../../views/interrupts/timeline-view.ts";
import type { CellContext } from "../context.ts";
import { type Past, Revisit } from "./past.ts";

const MOST_FOLLOWED = 1_000_000;
const MOST_SERVICES = 200;
const SLICE = 2 ** 14;
const LINES: ReadonlyMap<number, string> = new Map([
  [Line.irq, "IRQ"],
  [Line.fiq, "FIQ"],
]);

type Draft<Shape> = { -readonly [Key in keyof Shape]: Shape[Key] };

/** Goes over a run, and notes who had the processor when. */
export async function timelineOf(cell: CellContext, past: Past): Promise<Timeline> {
  const revisit = new Revisit(cell, past);
  try {
    const watcher = new Watcher(revisit.machine);
    while (revisit.time < Math.min(past.length, MOST_FOLLOWED) && !watcher.isFull) {
      revisit.prepare();
      watcher.follow(() => revisit.pass());
      if (revisit.time % SLICE === 0) await cell.breathe();
    }
    return watcher.timeline(past.length - revisit.time, past.isCut);
  } finally {
    revisit.close();
  }
}

class Watcher {
  private readonly start: number;
  private readonly spells: Draft<Spell>[] = [];
  private readonly services: Service[] = [];
  private readonly open: Draft<Service>[] = [];
  /** When each line that is waiting to be served was raised. */
  private readonly requested = new Map<number, number>();
  /** The lines that have been up ever since they were last noted. */
  private held = 0;

  constructor(private readonly machine: Machine) {
    this.start = machine.time;
  }

  get isFull(): boolean {
    return this.services.length >= MOST_SERVICES;
  }

  private get now(): number {
    return this.machine.time - this.start;
  }

  follow(step: () => void): void {
    const { machine, now, open } = this;
    const { pc, core } = machine;
    const { exceptionReturns } = core;
    const lane = open.at(-1)?.name ?? PROGRAM;
    this.noteRequests();
    step();
    const entry = machine.justEntered;
    const line = entry?.trap.kind === "interrupt" ? entry.trap.line : undefined;
    this.spend(entry && line ? entry.name : lane, now, now + 1);
    if (this.now > now + 1) this.spend(ASLEEP, now + 1, this.now);
    if (entry) {
      const request = line && this.requested.get(line);
      if (line) this.requested.delete(line);
      open.push({ name: entry.name, address: pc, request, entry: this.now });
      this.services.push(open[open.length - 1]);
    } else if (core.exceptionReturns !== exceptionReturns && open.length > 0) open.splice(-1)[0].exit = this.now;
  }

  timeline(leftOut: number, isCut = false): Timeline {
    this.noteRequests();
    const waiting = [...this.requested].map(([line, request]) => ({ name: LINES.get(line) ?? "", request }));
    return { length: this.now, spells: this.spells, services: this.services, waiting, leftOut, isCut };
  }

  /** A line that stays up from an entry is the same request, until its handler is done or lets it in again. */
  private noteRequests(): void {
    const { machine, requested } = this;
    for (const [line, name] of LINES) {
      if (!(machine.peripherals.requests & line)) {
        requested.delete(line);
        this.held &= ~line;
      } else if (!requested.has(line)) {
        const isServed = this.held & line && this.open.some((service) => service.name === name);
        if (!isServed || machine.dueLine === line) requested.set(line, this.now);
        this.held |= line;
      }
    }
  }

  private spend(lane: string, from: number, to: number): void {
    const last = this.spells.at(-1);
    if (last?.lane === lane) last.to = to;
    else this.spells.push({ lane, from, to });
  }
}
