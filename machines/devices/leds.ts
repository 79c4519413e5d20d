import { bitsField, type Device, type DeviceRegister, type Indicator, Stateful } from "./device.ts";

const COUNT = 10;

export class Leds extends Stateful<{ readonly lit: number }> implements Device {
  readonly name = "leds";
  readonly title = "Ten LEDs";
  readonly range = { start: 0xff200000, end: 0xff200010 };
  readonly registers: readonly DeviceRegister[] = [
    {
      name: "LED_DATA",
      offset: 0,
      meaning: "The LEDs",
      fields: [bitsField("LIT", COUNT, "bit n lights LED n")],
      read: () => this.state.lit,
      write: (value) => this.change({ lit: value % 2 ** COUNT }),
    },
  ];

  constructor() {
    super({ lit: 0 });
  }

  indicators(): Indicator[] {
    return indicatorsOf("led", COUNT, this.state.lit);
  }
}

export function indicatorsOf(kind: Indicator["kind"], count: number, bits: number): Indicator[] {
  return Array.from({ length: count }, (_, bit) => ({
    name: `${kind}${bit}`,
    kind,
    isOn: ((bits >>> bit) & 1) === 1,
  })).reverse();
}
