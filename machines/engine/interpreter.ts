import type { Core } from "../isa/architecture.ts";
import type { Instruction, InstructionSet } from "../isa/instruction-set.ts";
import { Trapped } from "../isa/traps.ts";
import type { AddressSpace } from "../memory/address-space.ts";
import { hex } from "../numbers.ts";
import { type CodeMap, NO_CODE_MAP } from "./code-map.ts";
import type { ComputingCpu } from "./computing-cpu.ts";
import { instructionAt } from "./fetch.ts";

const CACHE_SIZE = 1 << 14;

/** It holds for as long as `bytes` are still at `offset` in RAM, so nothing has to watch for stores into code. */
interface Decoded {
  readonly address: number;
  readonly set: InstructionSet;
  readonly offset: number;
  readonly bytes: number;
  readonly instruction: Instruction;
  readonly size: number;
  marked: boolean;
  mapVersion: number;
}

/** Why the interpreter came back. With a trap, the program counter is still at the instruction that trapped. */
export type Pause = "budget" | "mark" | "branch-to-self" | Trapped;

/** Fetches, decodes and executes. What a trap or a mark means is for the machine to decide. */
export class Interpreter {
  /** The machine's clock: instructions since it was new. */
  instructions = 0;
  /** The address of the last instruction that completed. */
  previous = 0;
  private map = NO_CODE_MAP;
  private mapVersion = 0;
  private readonly cache = new Array<Decoded | undefined>(CACHE_SIZE).fill(undefined);

  constructor(
    private readonly core: Core,
    private readonly memory: AddressSpace,
  ) {}

  get codeMap(): CodeMap {
    return this.map;
  }

  set codeMap(map: CodeMap) {
    this.map = map;
    this.mapVersion++;
  }

  /** Runs up to `budget` instructions. `overMark` lets the first one run though it is marked. */
  run(cpu: ComputingCpu, budget: number, overMark: boolean): Pause {
    const { core, cache, mapVersion } = this;
    const { state, pcSlot } = core;
    const { view } = this.memory.bus.ram;
    let executed = 0;
    let previous = this.previous | 0;
    try {
      while (executed < budget) {
        const address = state[pcSlot];
        let decoded = cache[(address >>> 1) & (CACHE_SIZE - 1)];
        if (
          decoded === undefined ||
          decoded.address !== address ||
          decoded.set !== core.instructionSet ||
          decoded.bytes !== view.getInt32(decoded.offset, true)
        ) {
          decoded = this.decode(address);
        }
        if (decoded.mapVersion !== mapVersion) {
          decoded.marked = this.map.isMarked(address >>> 0);
          decoded.mapVersion = mapVersion;
        }
        if (decoded.marked && !(overMark && executed === 0)) return "mark";
        cpu.address = address;
        cpu.size = decoded.size;
        cpu.next = (address + decoded.size) | 0;
        decoded.instruction.execute(cpu);
        state[pcSlot] = cpu.next;
        previous = address;
        executed++;
        if (cpu.next === address) return "branch-to-self";
      }
      return "budget";
    } catch (thrown) {
      if (thrown instanceof Trapped) return thrown;
      throw thrown;
    } finally {
      this.instructions += executed;
      this.previous = previous >>> 0;
    }
  }

  private decode(address: number): Decoded {
    const { core, memory } = this;
    const set = core.instructionSet;
    if (address % set.unit !== 0) {
      const reason = `The program counter is ${hex(address)}, but in ${set.name} state it must be a multiple of ${set.unit}.`;
      throw new Trapped({ kind: "unpredictable", reason });
    }
    const { view } = memory.bus.ram;
    const offset = Math.min(memory.locateCode(address, set.unit), view.byteLength - 4);
    const instruction = instructionAt(memory, core.model, set, address >>> 0) as Instruction;
    const bytes = view.getInt32(offset, true);
    const decoded = { address, set, offset, bytes, instruction, size: instruction.size, marked: false, mapVersion: -1 };
    this.cache[(address >>> 1) & (CACHE_SIZE - 1)] = decoded;
    return decoded;
  }
}
