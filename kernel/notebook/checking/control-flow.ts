import type { Step } from "../../../machines/engine/events.ts";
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
  /** For an exception: the instruction that trapped, to which its handler may also return. */
  readonly trapped?: number;
}

const codeAddress = (value: number): number => value - (value % 2);

/** Follows a run's calls and returns, and so tells them from its branches. */
export class ControlFlow {
  private readonly frames: Frame[];
  private readonly active = new Map<number, number>();

  constructor(
    private readonly convention: CallingConvention,
    start: number,
    returnAddress: number,
  ) {
    this.frames = [{ routine: start, returnAddress: codeAddress(returnAddress) }];
    this.active.set(start, 1);
  }

  follow({ address, instruction, events }: Step): Flow {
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
    if (frame && target === frame.returnAddress && !(links && target !== next)) {
      this.frames.pop();
      this.count(frame.routine, -1);
      return "return";
    }
    if (!links) return target > address ? "forward branch" : "backward branch";
    this.frames.push({ routine: target, returnAddress: next });
    return this.count(target, 1) > 1 ? "recursive call" : "call";
  }

  private count(routine: number, change: number): number {
    const depth = (this.active.get(routine) ?? 0) + change;
    this.active.set(routine, depth);
    return depth;
  }
}
