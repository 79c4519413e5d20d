import type { Step } from "../../../machines/engine/events.ts";
import type { Snapshot } from "../../../machines/machine.ts";
import type { CellContext } from "../context.ts";

const STRETCH = 2 ** 14;

/** A replay that is long enough to need interrupting. `observe` sees the machine as each step left it. */
export async function replayRun(
  cell: CellContext,
  from: Snapshot,
  count: number,
  observe: (step: Step) => void,
): Promise<void> {
  const { machine } = cell.session;
  let next = from;
  for (let done = 0; done < count; done += STRETCH) {
    if (done > 0) await cell.breathe();
    const end = from.instructions + done + STRETCH;
    machine.replay(next, Math.min(STRETCH, count - done), (step) => {
      observe(step);
      if (machine.instructions === end) next = machine.snapshot();
    });
  }
}
