import type { ConsoleState } from "../../../machines/host/console.ts";
import type { Machine, Snapshot } from "../../../machines/machine.ts";
import { differingPages, PAGE_SIZE } from "../../../machines/memory/ram.ts";
import type { LastRun, SessionState } from "../session.ts";

/** An estimate of what a snapshot and the notebook's state take, beyond their pages. */
const OVERHEAD = 8192;
/** The gap between two checkpoints may grow to this part of their age. */
const GAP_FOR_AGE = 1 / 4;

/** Instructions that ran with nothing done to the machine in between. Times count instructions since the kernel began. */
export interface RecordedRun {
  /** "cell 3". */
  readonly origin: string;
  readonly machine: Machine;
  readonly state: SessionState;
  readonly start: number;
  end: number;
  /** All input up to its end. */
  received: ConsoleState["received"];
  ending?: LastRun;
}

export interface Checkpoint {
  readonly time: number;
  readonly run: RecordedRun;
  readonly snapshot: Snapshot;
}

/** The memory that one of two snapshots does not share with the other. */
export function bytesBetween(earlier: Snapshot | undefined, later: Snapshot): number {
  return OVERHEAD + (earlier ? PAGE_SIZE * differingPages(earlier.ram, later.ram).length : 0);
}

/** Snapshots in order of time, within a cap on memory. Any moment between two is reached by running from the first. */
export class Checkpoints {
  /** Whether the cap has cost any history. */
  hasDropped = false;
  private readonly list: Checkpoint[] = [];
  /** For each, what it adds to the one before. */
  private readonly sizes: number[] = [];
  private bytes = 0;

  constructor(private readonly cap: number) {}

  get all(): readonly Checkpoint[] {
    return this.list;
  }

  add(checkpoint: Checkpoint): void {
    const at = this.list.findLastIndex(({ time }) => time <= checkpoint.time) + 1;
    this.list.splice(at, 0, checkpoint);
    this.sizes.splice(at, 0, 0);
    this.measure(at);
    this.measure(at + 1);
    while (this.bytes > this.cap && this.list.length > 1) this.makeRoom(checkpoint.time);
  }

  /** Leaves them closer together the nearer they are to `now`. */
  thin(now: number): void {
    const { list } = this;
    for (let at = list.length - 2; at > 0; at--) {
      const [before, after] = [list[at - 1], list[at + 1]];
      if (before.run === list[at].run && after.time - before.time <= (now - after.time) * GAP_FOR_AGE) this.remove(at);
    }
  }

  /** Forgets all that happened from `time` on. */
  cutAt(time: number): void {
    while ((this.list.at(-1)?.time ?? -1) >= time) this.remove(this.list.length - 1);
    const run = this.list.at(-1)?.run;
    if (run && run.end > time) [run.end, run.ending] = [time, undefined];
  }

  /**
   * A checkpoint in the middle of a run only saves time, so those go first: the one that leaves the shortest gap for
   * its distance from `focus`, near which the next step back is likely to be. The newest is always kept.
   */
  private makeRoom(focus: number): void {
    const { list } = this;
    let [spare, least] = [0, Infinity];
    for (let at = 1; at < list.length - 2; at++) {
      const loss = (list[at + 1].time - list[at - 1].time) / (Math.abs(list[at].time - focus) + 1);
      if (list[at - 1].run === list[at].run && loss < least) [spare, least] = [at, loss];
    }
    this.hasDropped ||= spare === 0;
    this.remove(spare);
  }

  private remove(at: number): void {
    this.list.splice(at, 1);
    this.bytes -= this.sizes.splice(at, 1)[0];
    this.measure(at);
  }

  private measure(at: number): void {
    if (at >= this.list.length) return;
    const size = bytesBetween(this.list[at - 1]?.snapshot, this.list[at].snapshot);
    this.bytes += size - this.sizes[at];
    this.sizes[at] = size;
  }
}
