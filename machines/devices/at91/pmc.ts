import { type Device, type DeviceRegister, Stateful } from "../device.ts";
import { switchRegisters } from "./switch-registers.ts";

/** Of the power management controller, only what a PIO needs in order to see its pins. */
export class Pmc extends Stateful<{ readonly clocked: number }> implements Device {
  readonly name = "pmc";
  readonly title = "Power Management Controller: peripheral clocks only";
  readonly range = { start: 0xfffffc00, end: 0xfffffd00 };
  readonly registers: readonly DeviceRegister[] = switchRegisters(
    ["PMC_PCER", "PMC_PCDR", "PMC_PCSR"],
    0x10,
    "Peripherals that have a clock, each at the bit of its source",
    { get: () => this.state.clocked, set: (bits) => this.change({ clocked: bits & ~3 }) },
  );

  constructor() {
    super({ clocked: 0 });
  }

  isClocked(source: number): boolean {
    return ((this.state.clocked >>> source) & 1) === 1;
  }
}
