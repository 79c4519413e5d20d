import { type Device, type DeviceRegister, field, Line, type Wiring } from "./device.ts";
import { SerialPort, type SerialState } from "./serial-port.ts";

const READ_ENABLE = 1;
const WRITE_ENABLE = 2;
const VALID = 1 << 15;
const WRITE_SPACE = 64;

/** Laid out like the JTAG UART of the DE1-SoC. */
export class ConsolePort extends SerialPort<SerialState & { readonly enabled: number }> implements Device {
  readonly name = "console";
  readonly title = "Keyboard and text output";
  readonly range = { start: 0xff201000, end: 0xff201008 };
  readonly registers: readonly DeviceRegister[] = [
    {
      name: "CONSOLE_DATA",
      offset: 0,
      meaning: "A load takes the next key; a store prints a character",
      fields: [
        field("RAVAIL", 16, 16, "how many more keys are waiting"),
        field("RVALID", 15, 1, "DATA holds a key"),
        field("DATA", 0, 8, "the character"),
      ],
      read: () => {
        const key = this.nextKey;
        return key === undefined ? 0 : (Math.min(this.state.waiting - 1, 0xffff) << 16) | VALID | key;
      },
      afterRead: () => this.takeKey(),
      write: (value) => this.send(value),
    },
    {
      name: "CONSOLE_CONTROL",
      offset: 4,
      meaning: "Interrupts",
      fields: [
        field("WSPACE", 16, 16, "room for output, which never runs out"),
        field("WI", 9, 1, "requesting an IRQ because there is room"),
        field("RI", 8, 1, "requesting an IRQ because a key is waiting"),
        field("WE", 1, 1, "request an IRQ while there is room for output"),
        field("RE", 0, 1, "request an IRQ while a key is waiting"),
      ],
      read: () => (WRITE_SPACE << 16) | (this.pending << 8) | this.state.enabled,
      write: (value) => this.change({ enabled: value & (READ_ENABLE | WRITE_ENABLE) }),
    },
  ];

  constructor(wiring: Wiring) {
    super(wiring, { keys: [], waiting: 0, enabled: 0 });
  }

  requests(): number {
    return this.pending ? Line.irq : 0;
  }

  private get pending(): number {
    return this.state.enabled & (WRITE_ENABLE | (this.state.waiting > 0 ? READ_ENABLE : 0));
  }
}
