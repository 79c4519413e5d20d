import type { Machine } from "../../../machines/machine.ts";
import type { CellContext } from "../context.ts";

/** Stands between a run and its machine while a debugger is on. */
export interface Follower extends Pick<Machine, "run"> {
  /** While it is set, `run` does nothing. */
  readonly isHaltDue: boolean;
  /** Waits for the user. Gives false if they end the run. */
  halt(): Promise<boolean>;
  /** Lets the user look at the machine before an error ends the run, if they have asked to. */
  haltFor(error: unknown): Promise<void>;
}

/** `isNew` is false for a run that goes on from the program counter. */
export type Follow = (cell: CellContext, isNew: boolean) => Follower;
