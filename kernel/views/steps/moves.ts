import type { MemoryEvent } from "../../../machines/engine/events.ts";
import type { TransferExplanation } from "../../../machines/isa/explanations.ts";
import type { Story } from "./story.ts";

/** A register's journey to or from memory, as the bus saw it and as the operation tells it. */
export interface Move {
  readonly access: MemoryEvent;
  readonly transfer: TransferExplanation;
}

/** In the order of the accesses. The nth load belongs to the nth transfer that loads, and likewise for stores. */
export function movesOf(story: Story): Move[] {
  const waiting = story.all("transfer");
  // What an aborted instruction has loaded never reaches a register.
  const accesses = story.accesses().filter(({ kind }) => kind === "store" || !story.wasRefused);
  return accesses.flatMap((access) => {
    const index = waiting.findIndex(({ direction }) => direction === access.kind);
    return index < 0 ? [] : [{ access, transfer: waiting.splice(index, 1)[0] }];
  });
}
