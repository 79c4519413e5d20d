import type { Core } from "../isa/architecture.ts";
import { Access, type AccessSize, type Routine } from "../isa/cpu.ts";
import type { AddressSpace } from "../memory/address-space.ts";
import { ComputingCpu } from "./computing-cpu.ts";
import type { Event, Status } from "./events.ts";

export function statusOf({ status, mode }: Core): Status {
  return { word: status >>> 0, mode };
}

/** Computes as the plain Cpu does, and keeps an event for everything that an instruction touches. */
export class RecordingCpu extends ComputingCpu {
  events: Event[] = [];

  constructor(core: Core, memory: AddressSpace) {
    super(core, memory);
    this.explainTo((explanation) => this.events.push(explanation));
  }

  override read(slot: number): number {
    const name = this.core.slotName(slot);
    if (name) this.events.push({ kind: "register-read", name, value: this.state[slot] >>> 0 });
    return super.read(slot);
  }

  override write(slot: number, value: number): void {
    this.recordWrite(slot, this.state[slot], value);
    super.write(slot, value);
  }

  override load(size: AccessSize, address: number, access: number): number {
    const loaded = super.load(size, address, access);
    const value = loaded >>> 0;
    const bigEndian = (access & Access.bigEndian) !== 0;
    const physical = this.movedTo(address >>> 0);
    this.events.push({ kind: "load", address: address >>> 0, physical, size, value, before: value, bigEndian });
    return loaded;
  }

  override store(size: AccessSize, address: number, word: number, access: number): void {
    const bigEndian = (access & Access.bigEndian) !== 0;
    const before = this.memory.peek(size, address >>> 0, bigEndian ? "big" : "little") ?? 0;
    super.store(size, address, word, access);
    const value = (word >>> 0) % 2 ** (8 * size);
    const physical = this.movedTo(address >>> 0);
    this.events.push({ kind: "store", address: address >>> 0, physical, size, value, before, bigEndian });
  }

  override jump(target: number): void {
    this.events.push({ kind: "jump", target: target >>> 0 });
    super.jump(target);
  }

  override call<C extends Core>(routine: Routine<C>, first?: number, second?: number): number {
    const { core } = this;
    const [returns, before] = [core.exceptionReturns, statusOf(core)];
    const result = this.recordChanges(() => super.call(routine, first, second));
    if (core.exceptionReturns !== returns)
      this.events.push({ kind: "exception-return", before, after: statusOf(core) });
    return result;
  }

  /** For work that writes the core's state directly. */
  recordChanges<Result>(work: () => Result): Result {
    const before = this.state.slice();
    const result = work();
    before.forEach((value, slot) => {
      if (value !== this.state[slot]) this.recordWrite(slot, value, this.state[slot]);
    });
    return result;
  }

  private movedTo(address: number): number | undefined {
    const physical = this.memory.physicalOf(address);
    return physical === address ? undefined : physical;
  }

  private recordWrite(slot: number, before: number, after: number): void {
    const name = this.core.slotName(slot);
    if (name) this.events.push({ kind: "register-write", name, before: before >>> 0, after: after >>> 0 });
  }
}
