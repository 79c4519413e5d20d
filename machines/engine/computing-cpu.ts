import type { Core } from "../isa/architecture.ts";
import type { AccessSize, Cpu, Routine } from "../isa/cpu.ts";
import type { Explanation } from "../isa/explanations.ts";
import { type Trap, Trapped } from "../isa/traps.ts";
import type { AddressSpace } from "../memory/address-space.ts";

/** The Cpu whose words are numbers: behaviour run on it takes effect at once. */
export class ComputingCpu implements Cpu {
  address = 0;
  size = 0;
  /** Where the next instruction is. */
  next = 0;
  explain: Cpu["explain"] = undefined;
  /** Specialised instructions use it directly. */
  readonly state: Int32Array;

  constructor(
    protected readonly core: Core,
    protected readonly memory: AddressSpace,
  ) {
    this.state = core.state;
  }

  protected explainTo(listener: (explanation: Explanation) => void): void {
    // Every word that this Cpu hands out is a number.
    this.explain = listener as Cpu["explain"];
  }

  read(slot: number): number {
    return this.state[slot];
  }

  write(slot: number, value: number): void {
    this.state[slot] = value;
  }

  setting(slot: number): number {
    return this.state[slot];
  }

  load(size: AccessSize, address: number, access: number): number {
    return this.memory.load(size, address, access);
  }

  store(size: AccessSize, address: number, value: number, access: number): void {
    this.memory.store(size, address, value, access);
  }

  jump(target: number): void {
    this.next = target | 0;
  }

  when(condition: number, then: () => void, otherwise?: () => void): void {
    if (condition !== 0) then();
    else otherwise?.();
  }

  trap(trap: Trap): void {
    throw new Trapped(trap);
  }

  call<C extends Core>(routine: Routine<C>, first: number = 0, second: number = 0): number {
    // An instruction set is only ever run on the kind of core that it belongs to.
    return routine(this.core as C, first | 0, second | 0) | 0;
  }

  add(a: number, b: number): number {
    return (a + b) | 0;
  }

  subtract(a: number, b: number): number {
    return (a - b) | 0;
  }

  multiply(a: number, b: number): number {
    return Math.imul(a, b);
  }

  multiplyHighSigned(a: number, b: number): number {
    return (this.multiplyHighUnsigned(a, b) - ((a >> 31) & b) - ((b >> 31) & a)) | 0;
  }

  multiplyHighUnsigned(a: number, b: number): number {
    // Each partial product stays below 2^48, so a double holds it exactly.
    const low = Math.floor(((a >>> 0) * (b & 0xffff)) / 0x10000);
    return Math.floor(((a >>> 0) * (b >>> 16) + low) / 0x10000) | 0;
  }

  divideSigned(a: number, b: number): number {
    return ((a | 0) / (b | 0)) | 0;
  }

  divideUnsigned(a: number, b: number): number {
    return ((a >>> 0) / (b >>> 0)) | 0;
  }

  and(a: number, b: number): number {
    return a & b;
  }

  or(a: number, b: number): number {
    return a | b;
  }

  xor(a: number, b: number): number {
    return a ^ b;
  }

  shiftLeft(value: number, amount: number): number {
    return value << amount;
  }

  shiftRight(value: number, amount: number): number {
    return (value >>> amount) | 0;
  }

  shiftRightSigned(value: number, amount: number): number {
    return value >> amount;
  }

  rotateRight(value: number, amount: number): number {
    return (value >>> amount) | (value << -amount);
  }

  countLeadingZeros(value: number): number {
    return Math.clz32(value);
  }

  equal(a: number, b: number): number {
    return (a | 0) === (b | 0) ? 1 : 0;
  }

  lessSigned(a: number, b: number): number {
    return (a | 0) < (b | 0) ? 1 : 0;
  }

  lessUnsigned(a: number, b: number): number {
    return a >>> 0 < b >>> 0 ? 1 : 0;
  }

  select(condition: number, ifTrue: number, ifFalse: number): number {
    return (condition !== 0 ? ifTrue : ifFalse) | 0;
  }
}
