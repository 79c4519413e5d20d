import type { Step } from "../../../machines/engine/events.ts";
import type { Machine } from "../../../machines/machine.ts";

const LONGEST_PERIOD = 64;

/**
 * If the machine is in a loop that brings it back to exactly this state, counts as many whole passes as fit in `budget`
 * without running them. It ends where it would have ended anyway, only sooner.
 */
export function skipRepeats(machine: Machine, budget: number): void {
  if (Number.isFinite(machine.peripherals.alarm)) return;
  const start = machine.snapshot();
  let [period, isOpen] = [0, true];
  machine.replay(start, LONGEST_PERIOD, (step) => {
    isOpen &&= period === 0 && leavesNoTrace(machine, step);
    if (!isOpen || !start.core.every((value, slot) => value === machine.core.state[slot])) return;
    const isSame = machine.snapshot().parts.every((state, index) => state === start.parts[index]);
    if (isSame) period = machine.instructions - start.instructions;
  });
  if (period > 0) machine.restore({ ...start, instructions: start.instructions + budget - (budget % period) });
}

/** A device or the host may answer differently as time goes by. */
function leavesNoTrace({ codeMap, peripherals }: Machine, { address, events }: Step): boolean {
  return (
    !codeMap.isMarked(address) &&
    events.every((event) => {
      if (event.kind !== "load" && event.kind !== "store") return event.kind !== "host-call";
      return event.value === event.before && !peripherals.holds(event.physical ?? event.address);
    })
  );
}
