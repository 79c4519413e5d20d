import { type Device, type DeviceRegister, field, Line, Stateful, type Wiring } from "./device.ts";

const ENABLE = 1;
const RELOAD = 2;
const INTERRUPT = 4;
const CONTROL_BITS = 0xff07;

interface State {
  readonly load: number;
  readonly control: number;
  /** `count` and `hasExpired` are as they were at this time. */
  readonly since: number;
  readonly count: number;
  readonly hasExpired: boolean;
}

/** Laid out like the Cortex-A9's private timer. With reloading, its period is (LOAD + 1) × (PRESCALER + 1). */
export class Timer extends Stateful<State> implements Device {
  readonly name = "timer";
  readonly title = "Timer that counts instructions down";
  readonly range = { start: 0xfffec600, end: 0xfffec610 };
  readonly registers: readonly DeviceRegister[] = [
    {
      name: "TIMER_LOAD",
      offset: 0,
      meaning: "Where the count starts; a store also sets the count",
      read: () => this.state.load,
      write: (value) => this.amend({ load: value, count: value, since: this.wiring.now() }),
    },
    {
      name: "TIMER_COUNT",
      offset: 4,
      meaning: "The count now",
      read: () => this.present().count,
      write: (value) => this.amend({ count: value, since: this.wiring.now() }),
    },
    {
      name: "TIMER_CONTROL",
      offset: 8,
      meaning: "How it counts",
      fields: [
        field("PRESCALER", 8, 8, "count once in PRESCALER + 1 instructions"),
        field("I", 2, 1, "request an IRQ while F is 1"),
        field("A", 1, 1, "after 0, start again from TIMER_LOAD"),
        field("E", 0, 1, "count"),
      ],
      read: () => this.state.control,
      write: (value) => {
        const keepsPace = ((value ^ this.state.control) & CONTROL_BITS & ~(INTERRUPT | RELOAD)) === 0;
        this.amend({ control: value & CONTROL_BITS, ...(!keepsPace && { since: this.wiring.now() }) });
      },
    },
    {
      name: "TIMER_STATUS",
      offset: 12,
      meaning: "Whether time is up",
      fields: [field("F", 0, 1, "the count has reached 0; write 1 to clear it")],
      read: () => Number(this.present().hasExpired),
      write: (value) => this.amend(value & 1 ? { hasExpired: false } : {}),
    },
  ];

  constructor(private readonly wiring: Wiring) {
    super({ load: 0, control: 0, since: 0, count: 0, hasExpired: false });
  }

  requests(): number {
    return this.state.control & INTERRUPT && this.present().hasExpired ? Line.irq : 0;
  }

  nextAlarm(): number | undefined {
    const { control, since } = this.state;
    if (!(control & INTERRUPT) || this.present().hasExpired) return undefined;
    return since + this.ticksToZero * this.tick;
  }

  private get tick(): number {
    return (this.state.control >>> 8) + 1;
  }

  private get ticksToZero(): number {
    const { control, count, load } = this.state;
    if (!(control & ENABLE)) return Infinity;
    if (count > 0) return count;
    return control & RELOAD && load > 0 ? load + 1 : Infinity;
  }

  /** The state as of the last tick. */
  private present(): State {
    const { state, tick, ticksToZero } = this;
    if (!(state.control & ENABLE)) return state;
    const ticks = Math.floor((this.wiring.now() - state.since) / tick);
    const pastZero = ticks - state.count;
    const reloaded = state.control & RELOAD ? state.load - ((pastZero - 1) % (state.load + 1)) : 0;
    return {
      ...state,
      since: state.since + ticks * tick,
      count: pastZero > 0 ? reloaded : state.count - ticks,
      hasExpired: state.hasExpired || ticks >= ticksToZero,
    };
  }

  private amend(changes: Partial<State>): void {
    this.change({ ...this.present(), ...changes });
  }
}
