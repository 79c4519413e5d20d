import type { Event } from "../../../machines/engine/events.ts";
import type { AddressRange } from "../../../machines/memory/bus.ts";
import { stepView } from "../../views/step-view.ts";
import type { CellContext } from "../context.ts";
import type { Culprit } from "../outputs.ts";

/** Beyond this a replay would keep a student waiting. */
const MOST_STEPS_REPLAYED = 200_000;

/** A register's or flag's name, or bytes of memory. */
export type Place = string | AddressRange;

export function writes(event: Event, place: Place): boolean {
  if (typeof place === "string") return event.kind === "register-write" && event.name === place;
  return event.kind === "store" && event.address < place.end && event.address + event.size > place.start;
}

/** The instruction of the cell's last run that gave a place its value, or "none" if the run never wrote it. */
export function culpritFor({ session, runStart }: CellContext, place: Place): Culprit | "none" | undefined {
  const { machine, layout, state, scene } = session;
  if (!runStart || state.lastRun.instructions > MOST_STEPS_REPLAYED) return undefined;
  let [count, last] = [0, 0];
  machine.replay(runStart.snapshot, state.lastRun.instructions, ({ events }) => {
    count++;
    if (events.some((event) => writes(event, place))) last = count;
  });
  if (last === 0) return "none";
  let culprit: Culprit | undefined;
  machine.replay(runStart.snapshot, last, (step) => {
    const span = --last === 0 ? layout.itemAt(step.address)?.span : undefined;
    if (span) culprit = { span, view: stepView(scene, step, { isFresh: true }) };
  });
  return culprit;
}
