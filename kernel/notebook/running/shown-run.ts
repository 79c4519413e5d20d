import type { Item } from "../../../machines/assembler/program.ts";
import { changesView } from "../../views/changes-view.ts";
import { stepView } from "../../views/step-view.ts";
import { stack, type View } from "../../views/view.ts";
import type { CellContext } from "../context.ts";
import type { Session } from "../session.ts";
import { Before } from "./changes.ts";
import { type Ending, prepare, type RunPlan, runToEnd } from "./runner.ts";

/** Runs, and shows what changed and why the run stopped. Each of `explained` that runs first gets its diagram. */
export async function runAndShow(cell: CellContext, plan: RunPlan, explained: readonly Item[] = []): Promise<void> {
  const { session } = cell;
  prepare(session, plan);
  if (!cell.isWatched) return void (await runToEnd(cell, plan));
  const before = new Before(session.machine);
  const home = session.layout.residentAt(session.machine.pc)?.identity;
  const summary = (stop: string): View =>
    changesView(session.scene, before.changes(), { instructions: session.state.lastRun.instructions, stop });
  const ending = await runToEnd(cell, plan).catch((error: unknown) => {
    if (session.state.lastRun.instructions > 0) cell.show(() => summary("Then the run stopped, for the reason below."));
    throw error;
  });
  const pictures = diagrams(session, before, explained);
  cell.hasShownDiagram ||= pictures.length > 0;
  cell.show(() => stack(...pictures, summary(describeEnding(ending, home))));
}

function diagrams({ machine, scene, state }: Session, before: Before, explained: readonly Item[]): View[] {
  const count = Math.min(explained.length, state.lastRun.instructions);
  const views: View[] = [];
  const isExplained = (at: number): boolean =>
    explained.some(({ address, size }) => at >= address && at < address + size);
  if (count > 0) {
    machine.replay(before.snapshot, count, (step) => {
      if (isExplained(step.address)) views.push(stepView(scene, step, { isFresh: true }));
    });
  }
  return views;
}

/** `home` is the identity of the cell in which the run began. */
export function describeEnding(ending: Ending, home?: string): string {
  switch (ending.kind) {
    case "boundary":
      return "Stopped at the next command.";
    case "end":
      return ending.resident.identity === home
        ? "Stopped at the end of the code."
        : `Ran off the end of the code in ${ending.resident.origin}. If that is a routine, it needs a return such as \`bx lr\`.`;
    case "return":
      return "Returned to the notebook.";
    case "stop":
      return "Stopped at `END`.";
    case "branch-to-self":
      return "Stopped at a branch to itself, which would repeat for ever.";
    case "asleep":
      return "Stopped to wait for an interrupt, which nothing will raise.";
    case "exit":
      return `The program exited with status ${ending.status}.`;
    case "breakpoint":
      return "Stopped at a breakpoint. `%run` goes on.";
    case "count":
      return "Paused. `%run` goes on.";
    case "until":
      return `Paused, because \`${ending.text}\` holds. \`%run\` goes on.`;
  }
}
