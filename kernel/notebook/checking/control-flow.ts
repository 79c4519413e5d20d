import type { Event, Step } from "../../../machines/engine/events.ts";
import type { CallingConvention } from "../../../machines/isa/architecture.ts";

export type Flow =
  | "next"
  | "call"
  | "recursive call"
  | "return"
  | "forward branch"
  | "backward branch"
  | "exception"
  | "exception return";

interface Frame {
  readonly routine: number;
  readonly returnAddress: number;
  readonly pushedAtCall?: number;
  /** For an exception: the instruction that trapped, to which its handler may also return. */
  readonly trapped?: number;
}

const codeAddress = (value: number): number => value - (value % 2);

function readsAddress(events: readonly Event[], address: number): boolean {
  return events.some(
    (event) => (event.kind === "register-read" || event.kind === "load") && codeAddress(event.value) === address,
  );
}

/** Follows a run's calls and returns, and so tells them from its branches. */
export class ControlFlow {
  private readonly frames: Frame[];
  private readonly active = new Map<number, number>();
  /** Bytes pushed since the start. */
  private pushed = 0;

  constructor(
    private readonly convention: CallingConvention,
    start: number,
    returnAddress: number,
  ) {
    this.frames = [{ routine: start, returnAddress: codeAddress(returnAddress) }];
    this.active.set(start, 1);
  }

  follow({ address, instruction, events }: Step): Flow {
    for (const event of events) {
      if (event.kind === "register-write" && event.name === this.convention.stackPointer) {
        this.pushed += event.before - event.after;
      }
    }
    const jump = events.findLast((event) => event.kind === "jump" || event.kind === "exception");
    if (!jump) return "next";
    const next = address + instruction.size;
    if (jump.kind === "exception") {
      this.frames.push({ routine: jump.vector, returnAddress: next, trapped: address });
      return "exception";
    }
    const target = codeAddress(jump.target);
    const { returnAddress } = this.convention;
    const links = events.some(
      (event) => event.kind === "register-write" && event.name === returnAddress && codeAddress(event.after) === next,
    );
    const frame = this.frames.at(-1);
    if (frame?.trapped !== undefined && (target === frame.returnAddress || target === frame.trapped)) {
      this.frames.pop();
      return "exception return";
    }
    // A recursive routine may well branch to the instruction after its own call, with its registers still pushed.
    const isInside = this.pushed > (frame?.pushedAtCall ?? 0) && !readsAddress(events, target);
    if (frame && target === frame.returnAddress && !isInside && !(links && target !== next)) {
      this.frames.pop();
      this.count(frame.routine, -1);
      return "return";
    }
    if (!links) return target > address ? "forward branch" : "backward branch";
    this.frames.push({ routine: target, returnAddress: next, pushedAtCall: this.pushed });
    return this.count(target, 1) > 1 ? "recursive call" : "call";
  }

  private count(routine: number, change: number): number {
    const depth = (this.active.get(routine) ?? 0) + change;
    this.active.set(routine, depth);
    return depth;
  }
}
