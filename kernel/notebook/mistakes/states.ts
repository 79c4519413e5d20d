import type { Step } from "../../../machines/engine/events.ts";
import { notesOn } from "../../views/architectures.ts";
import type { Flow } from "../checking/control-flow.ts";
import type { Session } from "../session.ts";
import type { Check, Warn } from "./warnings.ts";

/** Jumps that reach code of one instruction set in the state of another. */
export class StateCheck implements Check {
  constructor(
    private readonly session: Session,
    private readonly warn: Warn,
  ) {}

  see({ address }: Step, flow: Flow): void {
    if (flow === "next") return;
    const { machine, scene } = this.session;
    const { model, instructionSet } = machine.core;
    const written = scene.sourceMap.itemAt(machine.pc)?.instructionSet;
    if (written === undefined || written === instructionSet.name) return;
    const [code, state] = [written, instructionSet.name].map(notesOn(model).stateName);
    this.warn({
      name: "wrong-state",
      address,
      message: `This goes to ${code} code in ${state} state, so the processor reads those bytes as quite other instructions.`,
      fix: "For `bx` and `blx`, bit 0 of the address must be 1 for Thumb code and 0 for ARM code.",
    });
  }
}
