import type { Step } from "../../../machines/engine/events.ts";
import type { Machine } from "../../../machines/machine.ts";
import type { CellContext } from "../context.ts";
import type { Moment, Session } from "../session.ts";
import type { Checkpoint } from "../time/checkpoints.ts";
import { runAgain } from "../time/travel.ts";

/** Instructions that ran one after another from a known moment. `first` counts those of the past before them. */
export interface Stretch {
  readonly first: number;
  readonly count: number;
  readonly moment: Moment;
}

/** What has run, up to the point at which the machine stands. Commands may have changed it between two stretches. */
export interface Past {
  readonly stretches: readonly Stretch[];
  readonly length: number;
  /** The cell in which it began. */
  readonly origin?: string;
  /** The history no longer reaches back to its beginning. */
  readonly isCut?: boolean;
}

/** The code that was started last, through all its pauses. In a test, only that cell's last run is known. */
export function lastRunOf(cell: CellContext): Past | undefined {
  const { launch, lastRun } = cell.session.state;
  if (!cell.history) return currentRun(cell);
  if (!launch && lastRun.instructions === 0) return undefined;
  return recorded(cell, ({ run }) => run.state.launch === launch);
}

/** The last run, and as many before it as keep the whole within `most` instructions. */
export function recentRunsOf(cell: CellContext, most: number): Past | undefined {
  const { history, session } = cell;
  if (!history) return currentRun(cell);
  const now = history.now();
  return recorded(cell, ({ run }) => run.state.launch === session.state.launch || now - run.start <= most);
}

/** The run that this cell has just made. */
export function currentRun({ session: { machine, state }, runStart }: CellContext): Past | undefined {
  const count = state.lastRun.instructions;
  if (!runStart || count === 0) return undefined;
  const snapshot = {
    ...runStart.snapshot,
    console: { ...runStart.snapshot.console, received: machine.console.state.received },
  };
  return { stretches: [{ first: 0, count, moment: { machine, state, snapshot } }], length: count };
}

function recorded({ history, session }: CellContext, isWanted: (checkpoint: Checkpoint) => boolean): Past | undefined {
  if (!history) return undefined;
  const now = history.now();
  const all = history.checkpoints.all.filter(({ time }) => time < now);
  const endOf = (at: number): number => all[at + 1]?.time ?? now;
  // A reset starts the machine's own clock again.
  const leadsOn = ({ run, snapshot, time }: Checkpoint, at: number): boolean =>
    run.machine === session.machine &&
    snapshot.instructions + endOf(at) - time === (all[at + 1]?.snapshot ?? session.machine).instructions;
  const from = all.findLastIndex((checkpoint, at) => !isWanted(checkpoint) || !leadsOn(checkpoint, at)) + 1;
  if (from === all.length) return undefined;
  const start = all[from];
  const stretches = all.slice(from).map(({ time, run: { machine, state, received }, snapshot }, at) => ({
    first: time - start.time,
    count: endOf(from + at) - time,
    moment: { machine, state, snapshot: { ...snapshot, console: { ...snapshot.console, received } } },
  }));
  const isCut = from === 0 && history.checkpoints.hasDropped && start.run.state.launch === session.state.launch;
  return { stretches, length: now - start.time, origin: start.run.origin, isCut };
}

/** Takes a session through its past, until `close` brings it back. */
export class Revisit {
  /** How many of the past's instructions have run. */
  time = 0;
  readonly machine: Machine;
  private readonly session: Session;
  private readonly present: Moment;
  private index = 0;
  private stretchEnd = 0;

  constructor(
    private readonly cell: CellContext,
    private readonly past: Past,
  ) {
    this.session = cell.session;
    this.machine = cell.session.machine;
    this.present = cell.session.save();
    this.enter(0);
  }

  /** Makes the changes that commands made before the next instruction. Call it before looking at the machine. */
  prepare(): void {
    if (this.time === this.stretchEnd && this.time < this.past.length) this.enter(this.index + 1);
  }

  /** Runs one instruction, with no record of it. */
  pass(): void {
    this.machine.run(1, OVER_MARK);
    this.finishStep();
  }

  record(): Step {
    let recorded: Step | undefined;
    this.machine.run(1, { overMark: true, observe: (step) => (recorded = step) });
    if (!recorded) throw new Error("a run went differently when it was repeated");
    this.finishStep();
    return recorded;
  }

  rewind(): void {
    this.enter(0);
  }

  async goTo(time: number): Promise<void> {
    const index = this.past.stretches.findLastIndex(({ first }) => first <= time);
    if (index !== this.index || time < this.time) this.enter(index);
    await runAgain(this.cell, time - this.time);
    this.time = time;
  }

  close(): void {
    this.session.restore(this.present);
  }

  private finishStep(): void {
    this.time++;
    if (this.machine.console.pendingOutput > 0) this.machine.console.takeOutput();
  }

  private enter(index: number): void {
    const { first, count, moment } = this.past.stretches[index];
    this.session.restore(moment);
    this.index = index;
    this.time = first;
    this.stretchEnd = first + count;
  }
}

const OVER_MARK = { overMark: true } as const;
