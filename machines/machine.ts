import type { Board } from "./boards/board.ts";
import type { CodeMap } from "./engine/code-map.ts";
import { ComputingCpu } from "./engine/computing-cpu.ts";
import type { Event, Step } from "./engine/events.ts";
import { instructionAt } from "./engine/fetch.ts";
import { Interpreter } from "./engine/interpreter.ts";
import { RecordingCpu } from "./engine/recording-cpu.ts";
import type { Stop } from "./engine/stops.ts";
import { Console, type ConsoleState, InputNeeded } from "./host/console.ts";
import type { Guest } from "./host/guest.ts";
import type { Core, Register } from "./isa/architecture.ts";
import type { Instruction, InstructionSet } from "./isa/instruction-set.ts";
import { type Trap, Trapped } from "./isa/traps.ts";
import { AddressSpace } from "./memory/address-space.ts";
import { type AddressRange, Bus } from "./memory/bus.ts";
import type { RamImage } from "./memory/ram.ts";

/** A run pauses with this much output waiting, so that a flood cannot fill the host's memory. */
const OUTPUT_BATCH = 1 << 16;
const PAUSED: Stop = { kind: "paused" };

/** The whole state of a machine. It never changes, and shares with its neighbours what they have in common. */
export interface Snapshot {
  readonly core: Int32Array;
  readonly ram: RamImage;
  readonly instructions: number;
  readonly previous: number;
  readonly writtenVectors: ReadonlySet<number>;
  readonly console: ConsoleState;
  readonly heapUsed: number;
  readonly codeMap: CodeMap;
}

export interface RunOptions {
  /** Go on from a mark that the machine has stopped at. */
  readonly overMark?: boolean;
  /** Records every instruction, which is far slower. */
  readonly observe?: (step: Step) => void;
}

/** A core and its memory, on a clock that counts instructions. The same state and input always give the same run. */
export class Machine implements Guest {
  readonly core: Core;
  readonly memory: AddressSpace;
  readonly console = new Console();
  readonly heap: AddressRange;
  /** The machine as it was when new. */
  readonly initial: Snapshot;
  heapUsed = 0;
  private readonly interpreter: Interpreter;
  private readonly cpu: ComputingCpu;
  private readonly recorder: RecordingCpu;
  private writtenVectors: ReadonlySet<number> = new Set();

  constructor(readonly board: Board) {
    this.core = board.createCore();
    this.memory = new AddressSpace(new Bus(board.regions));
    this.heap = board.heap;
    this.interpreter = new Interpreter(this.core, this.memory);
    this.cpu = new ComputingCpu(this.core, this.memory);
    this.recorder = new RecordingCpu(this.core, this.memory);
    for (const table of this.core.vectorTables) {
      this.memory.bus.watchWrites(table, (address) => this.noticeVector(address - (address % 4)));
    }
    this.stackPointer.set(board.cellArea.stackTop);
    this.linkRegister.set(board.cellArea.returnAddress);
    this.initial = this.snapshot();
  }

  get pc(): number {
    return this.core.state[this.core.pcSlot] >>> 0;
  }

  /** The address of the last instruction that completed. */
  get previousPc(): number {
    return this.interpreter.previous;
  }

  get instructions(): number {
    return this.interpreter.instructions;
  }

  get codeMap(): CodeMap {
    return this.interpreter.codeMap;
  }

  set codeMap(map: CodeMap) {
    this.interpreter.codeMap = map;
  }

  get stackPointer(): Register {
    return this.register(this.core.convention.stackPointer);
  }

  get linkRegister(): Register {
    return this.register(this.core.convention.returnAddress);
  }

  /** For a name that the core is known to have. */
  register(name: string): Register {
    const register = this.core.register(name);
    if (!register) throw new Error(`${this.board.name} has no register ${name}`);
    return register;
  }

  /** In the current byte order, with no side effects; undefined where nothing is mapped. */
  peek(size: number, address: number): number | undefined {
    return this.memory.peek(size, address, this.core.dataOrder);
  }

  instructionAt(address: number, set: InstructionSet = this.core.instructionSet): Instruction | undefined {
    return instructionAt(this.memory, this.core.model, set, address);
  }

  /** Runs up to `budget` instructions. One that traps counts if a handler or the host deals with it. */
  run(budget: number, { overMark = false, observe }: RunOptions = {}): Stop {
    const start = this.instructions;
    for (let left = budget; left > 0; left = start + budget - this.instructions) {
      const over = overMark && this.instructions === start;
      const stop = observe ? this.recordStep(over, observe) : this.advance(this.cpu, left, over);
      if (stop) return stop;
      if (this.console.pendingOutput >= OUTPUT_BATCH) return PAUSED;
    }
    // Reaching a mark costs nothing, so a program that ends on its last allowed instruction has ended.
    return this.codeMap.isMarked(this.pc) ? { kind: "mark" } : PAUSED;
  }

  /** Records `count` instructions from an earlier moment, and leaves the machine as it is now. */
  replay(from: Snapshot, count: number, observe: (step: Step) => void): void {
    const now = this.snapshot();
    const unread = this.console.takeOutput();
    this.restore({ ...from, console: { ...from.console, received: now.console.received } });
    try {
      for (let index = 0; index < count; index++) this.recordStep(true, observe);
    } finally {
      this.restore(now);
      this.console.takeOutput();
      this.console.write(unread);
    }
  }

  snapshot(): Snapshot {
    return {
      core: this.core.state.slice(),
      ram: this.memory.capture(),
      instructions: this.instructions,
      previous: this.previousPc,
      writtenVectors: this.writtenVectors,
      console: this.console.state,
      heapUsed: this.heapUsed,
      codeMap: this.codeMap,
    };
  }

  restore(snapshot: Snapshot): void {
    this.core.state.set(snapshot.core);
    this.memory.restore(snapshot.ram);
    this.interpreter.instructions = snapshot.instructions;
    this.interpreter.previous = snapshot.previous;
    this.writtenVectors = snapshot.writtenVectors;
    this.console.state = snapshot.console;
    this.heapUsed = snapshot.heapUsed;
    this.codeMap = snapshot.codeMap;
  }

  private recordStep(overMark: boolean, observe: (step: Step) => void): Stop | undefined {
    const { pc: address, instructions } = this;
    const instruction = this.interpreter.cachedAt(address) ?? this.instructionAt(address);
    const events: Event[] = [];
    this.recorder.events = events;
    const stop = this.advance(this.recorder, 1, overMark);
    const wasTried = this.instructions > instructions || stop?.kind === "fault";
    if (instruction && wasTried) observe({ address, instruction, events });
    return stop;
  }

  private advance(cpu: ComputingCpu, budget: number, overMark: boolean): Stop | undefined {
    const pause = this.interpreter.run(cpu, budget, overMark);
    if (pause === "budget") return undefined;
    if (pause === "mark") return { kind: "mark" };
    if (pause === "branch-to-self") return this.isSpinning() ? { kind: "branch-to-self" } : undefined;
    if (cpu !== this.recorder) return this.take(pause.trap, cpu.size);
    return this.recorder.recordChanges(() => this.take(pause.trap, cpu.size, this.recorder.events));
  }

  /** A jump to itself need not be endless: a recursive function's `pop {pc}` returns to that same `pop`. */
  private isSpinning(): boolean {
    const { state } = this.core;
    const before = state.slice();
    const { instructions } = this;
    const jumpsAgain = this.interpreter.run(this.cpu, 1, true) === "branch-to-self";
    const unchanged = before.every((value, slot) => value === state[slot]);
    state.set(before);
    this.interpreter.instructions = instructions;
    return jumpsAgain && unchanged;
  }

  private take(trap: Trap, size: number, events?: Event[]): Stop | undefined {
    const exception = this.core.exceptionFor(trap);
    const handled = exception !== undefined && this.writtenVectors.has(exception.vector);
    if (trap.kind === "system-call") {
      const served = this.callHost(trap.number, handled, size, events);
      if (served !== "no such call") return served;
    }
    if (handled) {
      events?.push({ kind: "exception", name: exception.name, vector: exception.vector });
      this.complete(() => exception.enter(this.pc, size));
      return undefined;
    }
    if (trap.kind === "breakpoint") return { kind: "breakpoint", size };
    if (trap.kind !== "wait-for-interrupt") return { kind: "fault", trap, exception };
    this.complete(() => this.skip(size));
    return { kind: "asleep" };
  }

  private callHost(
    number: number,
    handled: boolean,
    size: number,
    events?: Event[],
  ): Stop | undefined | "no such call" {
    const unread = this.console.state;
    try {
      const call = this.board.findHostCall(this, number, handled);
      if (!call) return "no such call";
      const status = call.run(this);
      events?.push({ kind: "host-call", name: call.name });
      this.complete(() => this.skip(size));
      return status === undefined ? undefined : { kind: "exit", status };
    } catch (thrown) {
      this.console.state = unread;
      if (thrown instanceof InputNeeded) return { kind: "input" };
      if (thrown instanceof Trapped) return { kind: "fault", trap: thrown.trap };
      throw thrown;
    }
  }

  /** Counts a trapping instruction as done. */
  private complete(moveOn: () => void): void {
    this.interpreter.previous = this.pc;
    this.interpreter.instructions++;
    moveOn();
  }

  /** Moves the program counter past an instruction without running it. */
  skip(size: number): void {
    this.core.state[this.core.pcSlot] += size;
  }

  private noticeVector(vector: number): void {
    if (!this.writtenVectors.has(vector)) this.writtenVectors = new Set([...this.writtenVectors, vector]);
  }
}
