import type { Event, Step } from "../../../machines/engine/events.ts";
import type { Machine, Snapshot } from "../../../machines/machine.ts";
import type { AddressRange } from "../../../machines/memory/bus.ts";
import { stepView } from "../../views/step-view.ts";
import type { CellContext } from "../context.ts";
import { evaluateNumber } from "../expressions/evaluate.ts";
import { registerNamed } from "../expressions/names.ts";
import type { Expression } from "../expressions/parser.ts";
import type { Culprit } from "../outputs.ts";
import type { Session } from "../session.ts";

/** Beyond this a replay would keep a student waiting. */
const MOST_STEPS_REPLAYED = 200_000;
const MOST_COPIES_FOLLOWED = 2;

/** A register's or flag's name, or bytes of memory. */
export type Place = string | AddressRange;

/** The place that an expression is, if events tell of writes to it. */
export function placeNamed(session: Session, expression: Expression): Place | undefined {
  if (expression.kind === "memory") {
    const start = evaluateNumber(session, expression.address);
    return { start, end: start + expression.size };
  }
  const register = expression.kind === "name" ? registerNamed(session, expression.name) : undefined;
  const isRecorded = register?.role === "general" || (register?.role === "flag" && register.name !== "NZCV");
  return isRecorded ? register.name : undefined;
}

function writes(event: Event, place: Place): boolean {
  if (typeof place === "string") return event.kind === "register-write" && event.name === place;
  return event.kind === "store" && event.address < place.end && event.address + event.size > place.start;
}

interface LastStep<Result> {
  readonly position: number;
  readonly result: Result;
}

/** Finds the last of some steps to write a place, and looks at it with the machine as it left it. The first is at position 1. */
export function lastWriteIn<Result>(
  machine: Machine,
  from: Snapshot,
  count: number,
  place: Place,
  look: (step: Step) => Result,
): LastStep<Result> | undefined {
  let [seen, position] = [0, 0];
  machine.replay(from, count, ({ events }) => {
    seen++;
    if (events.some((event) => writes(event, place))) position = seen;
  });
  let found: LastStep<Result> | undefined;
  let left = position;
  machine.replay(from, position, (step) => {
    if (--left === 0) found = { position, result: look(step) };
  });
  return found;
}

/** The instruction of the cell's last run that made a place's value, or "none" if the run never wrote it. */
export function culpritFor({ session, runStart }: CellContext, place: Place): Culprit | "none" | undefined {
  const { machine, layout, state, scene } = session;
  if (!runStart || state.lastRun.instructions > MOST_STEPS_REPLAYED) return undefined;
  const isRegister = typeof place === "string" && machine.core.register(place)?.role === "general";
  let culprit: Culprit | "none" | undefined = "none";
  let [source, count]: [Place | undefined, number] = [place, state.lastRun.instructions];
  for (let copies = 0; source && copies <= MOST_COPIES_FOLLOWED; copies++) {
    const found: LastStep<{ copied?: string; culprit?: Culprit }> | undefined = lastWriteIn(
      machine,
      runStart.snapshot,
      count,
      source,
      (step) => {
        const span = layout.itemAt(step.address)?.span;
        return {
          copied: copiedRegister(step),
          culprit: span && { span, view: stepView(scene, step, { isFresh: true }) },
        };
      },
    );
    if (!found) break;
    culprit = found.result.culprit;
    [source, count] = [isRegister ? found.result.copied : undefined, found.position - 1];
  }
  return culprit;
}

/** A plain move only passes on a value that something else made. */
function copiedRegister({ events }: Step): string | undefined {
  if (events.some(({ kind }) => kind === "shift")) return undefined;
  const alu = events.find((event) => event.kind === "alu");
  return alu?.operator === "move" ? alu.inputs[0].register : undefined;
}
