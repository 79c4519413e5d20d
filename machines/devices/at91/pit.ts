import { type Device, type DeviceRegister, field, Stateful, type Wiring } from "../device.ts";

/** The PIT counts at a sixteenth of the master clock, which here ticks once an instruction. */
const DIVIDER = 16;
const VALUE = 0xfffff;
const ENABLE = 1 << 24;
const INTERRUPT = 1 << 25;
const COUNT_FIELDS = [
  field("PICNT", 20, 12, "periods since PIT_PIVR was last read"),
  field("CPIV", 0, 20, "the count, from 0 up to PIV"),
];

interface State {
  readonly mode: number;
  /** The rest is as it was at this time. */
  readonly since: number;
  readonly count: number;
  readonly periods: number;
  readonly hasElapsed: boolean;
}

export class Pit extends Stateful<State> implements Device {
  readonly name = "pit";
  readonly title = "Periodic Interval Timer";
  readonly range = { start: 0xfffffd30, end: 0xfffffd40 };
  readonly registers: readonly DeviceRegister[] = [
    {
      name: "PIT_MR",
      offset: 0,
      meaning: "Mode",
      fields: [
        field("PITIEN", 25, 1, "assert source 1 while PITS is 1"),
        field("PITEN", 24, 1, "count; once it is cleared, the period still runs to its end"),
        field("PIV", 0, 20, "a period is 16 × (PIV + 1) instructions"),
      ],
      read: () => this.state.mode,
      write: (value) => {
        const present = this.present();
        const since = isRunning(present) ? present.since : this.wiring.now();
        this.change({ ...present, since, mode: value & (VALUE | ENABLE | INTERRUPT) });
      },
    },
    {
      name: "PIT_SR",
      offset: 4,
      meaning: "Status",
      fields: [field("PITS", 0, 1, "a period has ended")],
      read: () => Number(this.present().hasElapsed),
    },
    {
      name: "PIT_PIVR",
      offset: 8,
      meaning: "The counts; a load clears PICNT and PITS",
      fields: COUNT_FIELDS,
      read: () => this.counts(),
      afterRead: () => this.change({ ...this.present(), periods: 0, hasElapsed: false }),
    },
    { name: "PIT_PIIR", offset: 12, meaning: "The same, but a load clears nothing", read: () => this.counts() },
  ];

  constructor(private readonly wiring: Wiring) {
    super({ mode: VALUE, since: 0, count: 0, periods: 0, hasElapsed: false });
  }

  get isAsserting(): boolean {
    return (this.state.mode & INTERRUPT) !== 0 && this.present().hasElapsed;
  }

  nextAlarm(): number | undefined {
    const { state } = this;
    if (!(state.mode & INTERRUPT) || !isRunning(state) || this.present().hasElapsed) return undefined;
    return state.since + ticksLeft(state) * DIVIDER;
  }

  private counts(): number {
    const { periods, count } = this.present();
    return (periods << 20) | count;
  }

  /** The state as of the last tick. */
  private present(): State {
    const { state } = this;
    if (!isRunning(state)) return state;
    const ticks = Math.floor((this.wiring.now() - state.since) / DIVIDER);
    const since = state.since + ticks * DIVIDER;
    if (ticks < ticksLeft(state)) return { ...state, since, count: (state.count + ticks) & VALUE };
    const beyond = state.mode & ENABLE ? ticks - ticksLeft(state) : 0;
    const period = (state.mode & VALUE) + 1;
    const periods = (state.periods + 1 + Math.floor(beyond / period)) % 4096;
    return { mode: state.mode, since, count: beyond % period, periods, hasElapsed: true };
  }
}

function isRunning({ mode, count }: State): boolean {
  return (mode & ENABLE) !== 0 || count !== 0;
}

/** A count that is already past a new PIV goes all the way round. */
function ticksLeft({ mode, count }: State): number {
  return (((mode & VALUE) - count) & VALUE) + 1;
}
