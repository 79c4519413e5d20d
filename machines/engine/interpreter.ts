import type { Core } from "../isa/architecture.ts";
import type { Instruction } from "../isa/instruction-set.ts";
import { specialise } from "../isa/specialiser.ts";
import { Trapped } from "../isa/traps.ts";
import type { AddressSpace } from "../memory/address-space.ts";
import { hex } from "../numbers.ts";
import { type CodeMap, NO_CODE_MAP } from "./code-map.ts";
import type { ComputingCpu } from "./computing-cpu.ts";
import { instructionAt } from "./fetch.ts";

const CACHE_SIZE = 1 << 14;
/** An instruction that has run this often repays the time that it takes to specialise it. */
const HOT = 2000;

/** It holds for as long as `bytes` are still at `offset` in RAM, so nothing has to watch for stores into code. */
interface Decoded {
  readonly address: number;
  readonly setIndex: number;
  readonly offset: number;
  readonly bytes: number;
  readonly instruction: Instruction;
  execute: Instruction["execute"];
  runs: number;
  readonly size: number;
  /** The last code map that was asked about it, and had no mark here. */
  unmarkedIn: CodeMap | undefined;
}

/** Why the interpreter came back. With a trap, the program counter is still at the instruction that trapped. */
export type Pause = "budget" | "mark" | "branch-to-self" | Trapped;

/** Fetches, decodes and executes. What a trap or a mark means is for the machine to decide. */
export class Interpreter {
  /** The machine's clock: instructions since it was new. */
  instructions = 0;
  /** The address of the last instruction that completed. */
  previous = 0;
  codeMap = NO_CODE_MAP;
  private readonly cache = new Array<Decoded | undefined>(CACHE_SIZE).fill(undefined);

  constructor(
    private readonly core: Core,
    private readonly memory: AddressSpace,
  ) {}

  /** Runs up to `budget` instructions. `overMark` lets the first one run though it is marked. */
  run(cpu: ComputingCpu, budget: number, overMark: boolean): Pause {
    const { core, cache, codeMap } = this;
    const { state, pcSlot, instructionSetSlot } = core;
    const { view } = this.memory.bus.ram;
    let executed = 0;
    let previous = this.previous | 0;
    let address = state[pcSlot];
    try {
      while (executed < budget) {
        let decoded = cache[(address >>> 1) & (CACHE_SIZE - 1)];
        if (
          decoded === undefined ||
          decoded.address !== address ||
          decoded.setIndex !== state[instructionSetSlot] ||
          decoded.bytes !== view.getInt32(decoded.offset, true)
        ) {
          decoded = this.decode(address);
        }
        if (decoded.unmarkedIn !== codeMap) {
          if (!codeMap.isMarked(address >>> 0)) decoded.unmarkedIn = codeMap;
          else if (!overMark || executed > 0) return "mark";
        }
        cpu.address = address;
        cpu.size = decoded.size;
        cpu.next = (address + decoded.size) | 0;
        if (decoded.runs < HOT && ++decoded.runs === HOT) decoded.execute = specialise(decoded.execute, cpu);
        decoded.execute(cpu);
        previous = address;
        address = cpu.next;
        executed++;
        if (address === previous) return "branch-to-self";
      }
      return "budget";
    } catch (thrown) {
      if (thrown instanceof Trapped) return thrown;
      throw thrown;
    } finally {
      state[pcSlot] = address;
      this.instructions += executed;
      this.previous = previous >>> 0;
    }
  }

  /** The instruction at an address, if it has been decoded and is still there. */
  cachedAt(address: number): Instruction | undefined {
    const decoded = this.cache[(address >>> 1) & (CACHE_SIZE - 1)];
    const { state, instructionSetSlot } = this.core;
    if (decoded?.address !== (address | 0) || decoded.setIndex !== state[instructionSetSlot]) return undefined;
    return decoded.bytes === this.memory.bus.ram.view.getInt32(decoded.offset, true) ? decoded.instruction : undefined;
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
    const { execute, size } = instruction;
    const setIndex = core.state[core.instructionSetSlot];
    const decoded = { address, setIndex, offset, bytes, instruction, execute, runs: 0, size, unmarkedIn: undefined };
    this.cache[(address >>> 1) & (CACHE_SIZE - 1)] = decoded;
    return decoded;
  }
}
