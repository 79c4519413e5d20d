import type { Span } from "../../../machines/assembler/program.ts";
import type { Snapshot } from "../../../machines/machine.ts";
import { stepView } from "../../views/step-view.ts";
import type { View } from "../../views/view.ts";
import { lastWriteIn, type Place } from "../checking/blame.ts";
import type { CellContext } from "../context.ts";
import type { Session } from "../session.ts";
import { historyOf, restoreCheckpoint, runAgain } from "./travel.ts";

const STRETCH = 2 ** 15;
/** Further back than this, only stretches over which the value changed are looked at one instruction at a time. */
const MOST_STEPS_EXAMINED = 1_000_000;

/** `ago` counts the instructions that have run since. `isExact` is false if a write of the same value may lie between. */
export type LastWrite = { readonly ago: number; readonly isExact: boolean } & (
  | {
      readonly kind: "instruction";
      readonly address: number;
      readonly isInterrupt: boolean;
      readonly span?: Span;
      readonly view: View;
    }
  /** A command, the loading of a cell or a host call, during or after the run of `origin`. */
  | { readonly kind: "outside"; readonly origin: string }
  | { readonly kind: "none" }
);

function contentsAt({ machine }: Session, place: Place): string {
  if (typeof place === "string") return String(machine.core.register(place)?.get());
  const size = place.end - place.start;
  return machine.memory.bus.holds(place.start, size) ? machine.memory.peekPhysical(place.start, size).join() : "";
}

/** Searches the history backwards, and leaves the session as it was. */
export async function findLastWrite(cell: CellContext, place: Place): Promise<LastWrite> {
  const { session } = cell;
  const history = historyOf(cell);
  const now = history.now();
  const departure = session.save();
  const value = contentsAt(session, place);
  let isExact = true;
  let end = now;
  try {
    for (const checkpoint of history.checkpoints.all.filter(({ time }) => time < now).reverse()) {
      restoreCheckpoint(session, checkpoint);
      const { machine } = session;
      const isRunEnd = end === checkpoint.run.end || end === now;
      const isFar = (time: number): boolean => now - time > MOST_STEPS_EXAMINED;
      const stretches: { time: number; count: number; snapshot: Snapshot; isSame: boolean }[] = [];
      const canSkip = isFar(end) && !isRunEnd && contentsAt(session, place) === value;
      for (let time = checkpoint.time; time < end && !canSkip; time += STRETCH) {
        const count = Math.min(STRETCH, end - time);
        const isSame = contentsAt(session, place) === value;
        // Only the last far stretch that starts with another value can matter.
        if (!isSame && isFar(time)) stretches.length = 0;
        if (!isSame || !isFar(time)) stretches.push({ time, count, snapshot: machine.snapshot(), isSame });
        await runAgain(cell, count);
      }
      if (contentsAt(session, place) !== value)
        return { kind: "outside", origin: checkpoint.run.origin, ago: now - end, isExact };
      for (const { time, count, snapshot, isSame } of stretches.reverse()) {
        isExact &&= !isFar(time + STRETCH) || time + count === end;
        const found = lastWriteIn(machine, snapshot, count, place, (step) => ({
          address: step.address,
          isInterrupt: step.instruction.name === "interrupt",
          span: session.scene.sourceMap.itemAt(step.address)?.span,
          view: stepView(session.scene, step, { isFresh: true }),
        }));
        if (found) return { kind: "instruction", ...found.result, ago: now - time - found.position, isExact };
        if (!isSame) return { kind: "outside", origin: checkpoint.run.origin, ago: now - time - count, isExact };
        await cell.breathe();
      }
      isExact &&= !isFar(checkpoint.time);
      end = checkpoint.time;
    }
    return { kind: "none", ago: now - end, isExact };
  } finally {
    session.restore(departure);
  }
}
