import type { View } from "../views/view.ts";
import type { CellRequest, Output } from "./outputs.ts";
import { GuestOutput } from "./running/guest-output.ts";
import type { Session, Start } from "./session.ts";

/** One cell while it runs: its session, and the way to its user. */
export class CellContext {
  readonly guestOutput: GuestOutput;
  hasShown = false;
  /** Code that this cell has loaded, and that has not run. */
  loaded?: Start;
  private held?: Output[];

  constructor(
    readonly session: Session,
    readonly request: CellRequest,
  ) {
    this.guestOutput = new GuestOutput((text) => this.emit({ kind: "stream", text }), request.writeBytes);
  }

  /** Work that only a view needs is skipped where nobody is looking. */
  get isWatched(): boolean {
    return this.request.emit !== undefined;
  }

  show(draw: () => View): void {
    if (this.isWatched) this.emit({ kind: "display", view: draw() });
  }

  /** Remembers code for `%run` to start. */
  leaveWaiting(start: Start): void {
    this.loaded = start;
    this.session.update({ waiting: start });
  }

  /** Shows the outputs of some work only if all of it succeeds. */
  async quietlyIfFailing<Result>(work: () => Promise<Result>): Promise<Result> {
    const held: Output[] = [];
    this.held = held;
    const result = await work().finally(() => {
      this.held = undefined;
    });
    for (const output of held) this.emit(output);
    return result;
  }

  private emit(output: Output): void {
    this.hasShown = true;
    if (this.held) this.held.push(output);
    else this.request.emit?.(output);
  }
}
