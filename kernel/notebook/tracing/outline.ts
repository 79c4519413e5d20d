import type { Machine } from "../../../machines/machine.ts";

/** Deeper calls than this are never listed. */
const DEEPEST = 24;
const USUAL_PASSES = 2;
/** An outline with more rows than this stops following its deepest calls. */
const MOST_KEPT = 10_000;
/** How many of a run's last steps are listed whatever else is left out. */
const LAST_STEPS = 3;

/** An instruction that an interrupt or an abort has put off will come again, and that is no pass of a loop. */
export function outlineKey(address: number, { justEntered }: Machine): number {
  const kind = justEntered?.trap.kind;
  return kind === "interrupt" || kind === "memory" ? -1 - address : address;
}

/** `depth` counts the calls that are open before the step, and `nextDepth` those after it. */
export interface OutlineStep {
  readonly kind: "step";
  readonly time: number;
  readonly depth: number;
  readonly nextDepth: number;
  /** The pass of a loop that begins here, counting from 1. */
  readonly pass?: number;
}

/** What is left out: `count` instructions, which are so many passes of a loop, or lie in calls, or just did not fit. */
export interface Omission {
  readonly kind: "passes" | "calls" | "rest";
  readonly time: number;
  readonly count: number;
  readonly depth: number;
  readonly passes?: number;
}

export type OutlineRow = OutlineStep | Omission;

interface Visit {
  readonly time: number;
  readonly address: number;
  readonly nextDepth: number;
  /** The passes that led back to this instruction. */
  loop: Loop | undefined;
  /** What the call that it made did. */
  inside: Visit[] | undefined;
}

interface Loop {
  readonly first: Visit[][];
  last: Visit[];
  count: number;
}

/**
 * The shape of a run, in memory that does not grow with its length. Each open call has a path in which no address
 * comes twice: when one comes again, all that followed it is one pass of a loop, and is taken out of the path.
 */
export class Outline {
  private readonly paths: Visit[][] = [[]];
  /** For each depth, where in its path an address was last put. */
  private readonly positions = Array.from({ length: DEEPEST + 1 }, () => new Map<number, number>());
  private deepest = DEEPEST;
  /** The depth before each of the last few steps and after the last, as a ring. */
  private readonly depths = new Int32Array(LAST_STEPS + 1);
  private length = 0;

  /** `mostRows` bounds every list of rows that it will give. */
  constructor(private readonly mostRows: number) {}

  add(address: number, depth: number, nextDepth: number): void {
    const time = this.length++;
    this.depths[this.length % this.depths.length] = nextDepth;
    if (depth > this.deepest) return;
    const path = this.paths[depth];
    const position = this.positions[depth].get(address);
    const isRepeat = position !== undefined && position < path.length && path[position].address === address;
    const loop = isRepeat ? this.withPass(path.splice(position), time) : undefined;
    if (position !== path.length) this.positions[depth].set(address, path.length);
    const inside = nextDepth > depth ? [] : undefined;
    if (inside) this.paths[nextDepth] = inside;
    path.push({ time, address, nextDepth, loop, inside });
  }

  /** To be called now and then in a long run, since recursion has no loops to fold. */
  economise(): void {
    while (this.deepest > 0 && this.list(USUAL_PASSES, this.deepest, MOST_KEPT).length > MOST_KEPT) this.deepest--;
  }

  /**
   * The fullest account that fits. `total` may exceed the steps that were added. Unless `isGenerous`, a run that does not
   * fit whole shows only the usual first passes of its loops.
   */
  rows(total: number, isGenerous: boolean): OutlineRow[] {
    const { mostRows } = this;
    for (const [passes, deepest] of this.choices(total, isGenerous)) {
      const rows = this.completed(this.list(passes, deepest, mostRows), total);
      if (rows.length <= mostRows) return rows;
    }
    return clipped(this.completed(this.list(1, 0, Infinity), total), mostRows, total);
  }

  private *choices(total: number, isGenerous: boolean): Generator<readonly [passes: number, deepest: number]> {
    const most = isGenerous || total <= this.mostRows ? this.mostRows : USUAL_PASSES;
    for (let passes = most; passes > 1; passes = Math.floor(passes * 0.9)) yield [passes, this.deepest];
    for (let deepest = this.deepest; deepest >= 0; deepest--) yield [1, deepest];
  }

  private withPass(pass: Visit[], time: number): Loop {
    const loop = pass[0].loop ?? { first: [], last: pass, count: 0 };
    pass[0].loop = undefined;
    if (loop.count < USUAL_PASSES || time - loop.first[0][0].time <= this.mostRows) loop.first.push(pass);
    loop.last = pass;
    loop.count++;
    return loop;
  }

  /** It gives up soon after it has more than `most` rows. */
  private list(passes: number, deepest: number, most: number): OutlineRow[] {
    const rows: OutlineRow[] = [];
    const listPath = (path: readonly Visit[], depth: number, firstPass?: number): void => {
      for (const [at, { time, nextDepth, loop, inside }] of path.entries()) {
        if (rows.length > most) return;
        let pass = at === 0 ? firstPass : undefined;
        if (loop) {
          // A loop that tests at its top leaves by a part of a pass, which is not counted as one.
          const closing = loop.last[loop.last.length - 1].address;
          const isPass = path.some(({ address }, later) => later >= at && address === closing);
          listLoop(loop, depth, time, isPass);
          pass = isPass ? loop.count + 1 : undefined;
        }
        rows.push({ kind: "step", time, depth, nextDepth, pass });
        if (inside && depth < deepest) listPath(inside, depth + 1);
      }
    };
    const listLoop = ({ first, last, count }: Loop, depth: number, end: number, isFollowedByPass: boolean): void => {
      const shown = first.slice(0, passes);
      for (const [index, pass] of shown.entries()) listPath(pass, depth, index + 1);
      if (shown.length === count) return;
      const hidden = count - shown.length - (isFollowedByPass ? 0 : 1);
      const time = isFollowedByPass ? end : last[0].time;
      if (hidden > 0) rows.push({ kind: "passes", time, count: 0, depth, passes: hidden });
      if (!isFollowedByPass) listPath(last, depth, count);
    };
    listPath(this.paths[0], 0);
    return this.measured(rows);
  }

  /** Gives each fold its length, and marks the calls that are not listed. */
  private measured(rows: readonly OutlineRow[]): OutlineRow[] {
    return rows.flatMap((row, at): OutlineRow[] => {
      const before = rows[at - 1];
      if (before?.kind !== "step") return [row];
      const [time, count] = [before.time + 1, row.time - before.time - 1];
      if (row.kind === "passes") return [{ ...row, time, count }];
      return count > 0 ? [{ kind: "calls", time, count, depth: before.nextDepth }, row] : [row];
    });
  }

  /** Adds the last steps, for a run that ended deep in calls or was not followed to its end. */
  private completed(rows: readonly OutlineRow[], total: number): OutlineRow[] {
    const last = rows.at(-1);
    const time = last ? last.time + (last.kind === "step" ? 1 : last.count) : 0;
    const resumed = Math.max(time, total - LAST_STEPS);
    const isFollowed = total === this.length;
    const depthAt = (at: number): number => (isFollowed ? this.depths[at % this.depths.length] : 0);
    const depth = isFollowed && last?.kind === "step" ? last.nextDepth : 0;
    const gap: Omission = { kind: isFollowed ? "calls" : "rest", time, count: resumed - time, depth };
    const ending = Array.from({ length: total - resumed }, (_, index): OutlineStep => {
      return {
        kind: "step",
        time: resumed + index,
        depth: depthAt(resumed + index),
        nextDepth: depthAt(resumed + index + 1),
      };
    });
    return [...rows, ...(gap.count > 0 ? [gap] : []), ...ending];
  }
}

/** Keeps the beginning and the end. */
function clipped(rows: OutlineRow[], most: number, total: number): OutlineRow[] {
  if (rows.length <= most) return rows;
  const head = Math.ceil((most - 1) / 2);
  const tail = rows.slice(rows.length - (most - 1 - head));
  const { time } = rows[head];
  return [...rows.slice(0, head), { kind: "rest", time, count: (tail[0]?.time ?? total) - time, depth: 0 }, ...tail];
}
