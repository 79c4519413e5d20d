import type { Board } from "./boards/board.ts";
import { Line } from "./devices/device.ts";
import { Peripherals } from "./devices/peripherals.ts";
import type { CodeMap } from "./engine/code-map.ts";
import { ComputingCpu } from "./engine/computing-cpu.ts";
import type { Event, Step } from "./engine/events.ts";
import { instructionAt } from "./engine/fetch.ts";
import { Interpreter } from "./engine/interpreter.ts";
import { noInstruction } from "./engine/no-instruction.ts";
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
import type { Part } from "./part.ts";

/** A run pauses with this much output waiting, so that a flood cannot fill the host's memory. */
const OUTPUT_BATCH = 1 << 16;
const MOST_ALARMS_SLEPT_THROUGH = 1000;
const PAUSED: Stop = { kind: "paused" };

/** The whole state of a machine. It never changes, and shares with its neighbours what they have in common. */
export interface Snapshot {
  readonly core: Int32Array;
  readonly ram: RamImage;
  readonly parts: readonly unknown[];
  readonly instructions: number;
  readonly slept: number;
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
  readonly peripherals: Peripherals;
  readonly heap: AddressRange;
  /** The machine as it was when new. */
  readonly initial: Snapshot;
  heapUsed = 0;
  private slept = 0;
  private readonly parts: readonly Part[];
  private readonly interpreter: Interpreter;
  private readonly cpu: ComputingCpu;
  private readonly recorder: RecordingCpu;
  private writtenVectors: ReadonlySet<number> = new Set();

  constructor(readonly board: Board) {
    this.memory = new AddressSpace(new Bus(board.regions));
    this.core = board.createCore(this.memory);
    this.heap = board.heap;
    this.interpreter = new Interpreter(this.core, this.memory);
    const devices = board.createDevices({ now: () => this.time, console: this.console });
    this.peripherals = new Peripherals(devices, () => this.interpreter.endStretch());
    this.peripherals.refresh();
    this.memory.ports = this.peripherals;
    this.parts = [...this.core.parts, ...devices];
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

  /** The taking of an interrupt counts as one. */
  get instructions(): number {
    return this.interpreter.instructions;
  }

  /** The clock of the devices, which goes on while the core sleeps. */
  get time(): number {
    return this.interpreter.instructions + this.interpreter.executed + this.slept;
  }

  /** The line of an interrupt that comes before the next instruction, or 0. */
  get dueLine(): number {
    const { requests } = this.peripherals;
    return requests && this.core.acceptedLine(requests);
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
    return !this.dueLine && this.codeMap.isMarked(this.pc) ? { kind: "mark" } : PAUSED;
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
      parts: this.parts.map((part) => part.save()),
      instructions: this.instructions,
      slept: this.slept,
      previous: this.previousPc,
      writtenVectors: this.writtenVectors,
      console: this.console.state,
      heapUsed: this.heapUsed,
      codeMap: this.codeMap,
    };
  }

  restore(snapshot: Snapshot): void {
    this.core.state.set(snapshot.core);
    this.core.stateChanged();
    for (const [index, part] of this.parts.entries()) part.restore(snapshot.parts[index]);
    this.memory.restore(snapshot.ram);
    this.slept = snapshot.slept;
    this.interpreter.instructions = snapshot.instructions;
    this.interpreter.previous = snapshot.previous;
    this.writtenVectors = snapshot.writtenVectors;
    this.console.state = snapshot.console;
    this.heapUsed = snapshot.heapUsed;
    this.codeMap = snapshot.codeMap;
    this.peripherals.refresh();
  }

  private recordStep(overMark: boolean, observe: (step: Step) => void): Stop | undefined {
    const { pc: address, instructions, dueLine, interpreter } = this;
    const events: Event[] = [];
    this.recorder.events = events;
    interpreter.watchNextFetch(address);
    this.memory.observe(this.noteEvent);
    const stop = this.advance(this.recorder, 1, overMark);
    this.memory.observe(undefined);
    const hasCompleted = this.instructions > instructions;
    const instruction =
      interpreter.fetched ?? (hasCompleted ? noInstruction(dueLine ? "interrupt" : "aborted fetch") : undefined);
    if (instruction && (hasCompleted || stop?.kind === "fault")) observe({ address, instruction, events });
    return stop;
  }

  private readonly noteEvent = (event: Event): void => void this.recorder.events.push(event);

  private advance(cpu: ComputingCpu, budget: number, overMark: boolean): Stop | undefined {
    const { peripherals, dueLine, instructions } = this;
    // A request that is masked may be let in by any instruction.
    const stretch = peripherals.requests ? 1 : Math.max(1, Math.min(budget, peripherals.alarm - this.time));
    const pause = dueLine
      ? new Trapped({ kind: "interrupt", line: dueLine })
      : this.interpreter.run(cpu, stretch, overMark);
    let stop: Stop | undefined;
    if (pause === "mark") stop = { kind: "mark" };
    else if (pause === "branch-to-self") stop = this.spin(stretch - (this.instructions - instructions));
    else if (pause !== "budget" && cpu !== this.recorder) stop = this.take(pause.trap, cpu.size);
    else if (pause !== "budget")
      stop = this.recorder.recordChanges(() => this.take(pause.trap, cpu.size, this.recorder.events));
    if (this.time >= peripherals.alarm) peripherals.update();
    return stop;
  }

  /** After a branch to itself. If an interrupt may yet end it, the passes until the next alarm need not be run. */
  private spin(passesLeft: number): Stop | undefined {
    const { peripherals, core } = this;
    if (this.dueLine || !this.isSpinning()) return undefined;
    if (!Number.isFinite(peripherals.alarm) || !core.acceptedLine(Line.irq | Line.fiq))
      return { kind: "branch-to-self" };
    if (this.memory.isFetchPlain) this.interpreter.instructions += passesLeft;
    return undefined;
  }

  /** A jump to itself need not be endless: a recursive function's `pop {pc}` returns to that same `pop`. */
  private isSpinning(): boolean {
    const { interpreter, core, parts } = this;
    const { fetched, instructions } = interpreter;
    const [before, states] = [core.state.slice(), parts.map((part) => part.save())];
    this.memory.observe(undefined);
    const jumpsAgain = interpreter.run(this.cpu, 1, true) === "branch-to-self";
    const unchanged = before.every((value, slot) => value === core.state[slot]);
    core.state.set(before);
    core.stateChanged();
    const changed = parts.filter((part, index) => part.save() !== states[index]);
    for (const part of changed) part.restore(states[parts.indexOf(part)]);
    if (changed.length > 0) this.memory.forget();
    Object.assign(interpreter, { fetched, instructions });
    return jumpsAgain && unchanged;
  }

  private take(trap: Trap, size: number, events?: Event[]): Stop | undefined {
    const exception = this.core.exceptionFor(trap);
    const handled = exception !== undefined && this.hasHandler(exception.vector);
    if (trap.kind === "system-call") {
      const served = this.callHost(trap.number, handled, size, events);
      if (served !== "no such call") return served;
    }
    // The handler of a fetch that aborts must itself be fetched.
    if (handled && !(trap.kind === "memory" && trap.access === "fetch" && this.pc === exception.vector)) {
      events?.push({ kind: "exception", name: exception.name, vector: exception.vector });
      this.complete(() => exception.enter(this.pc, size));
      if (trap.kind === "interrupt") this.peripherals.acknowledge(trap.line);
      return undefined;
    }
    if (trap.kind === "breakpoint") return { kind: "breakpoint", size };
    if (trap.kind !== "wait-for-interrupt") return { kind: "fault", trap, exception };
    this.complete(() => this.skip(size));
    return this.sleep();
  }

  /** Any request wakes the core, even one that is masked. */
  private sleep(): Stop | undefined {
    const { peripherals } = this;
    for (let alarms = 0; !peripherals.requests; alarms++) {
      if (!Number.isFinite(peripherals.alarm) || alarms > MOST_ALARMS_SLEPT_THROUGH) return { kind: "asleep" };
      this.slept += Math.max(0, peripherals.alarm - this.time);
      peripherals.update();
    }
    return undefined;
  }

  /** A vector that an MMU has moved is known only by not being zero. */
  private hasHandler(vector: number): boolean {
    return this.writtenVectors.has(this.memory.physicalOf(vector) ?? -1) || Boolean(this.peek(4, vector));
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
