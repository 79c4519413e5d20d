import { type Device, type DeviceRegister, field, type Wiring } from "../device.ts";
import { SerialPort, type SerialState } from "../serial-port.ts";
import { switchRegisters } from "./switch-registers.ts";

const Command = { resetRx: 4, resetTx: 8, enableRx: 16, disableRx: 32, enableTx: 64, disableTx: 128 } as const;
const RX_READY = 1;
const TX_READY = 2;
const TX_EMPTY = 1 << 9;
const INTERRUPT_BITS = 0xc0001afb;
const MODE_BITS = 0xce00;
const CHIP_ID = 0x019803a0;
const STATUS_FIELDS = [
  field("TXEMPTY", 9, 1, "all has been sent"),
  field("TXRDY", 1, 1, "DBGU_THR can take a character"),
  field("RXRDY", 0, 1, "DBGU_RHR holds a new character"),
];

interface State extends SerialState {
  readonly receives: boolean;
  readonly transmits: boolean;
  readonly mode: number;
  readonly divisor: number;
  readonly enabled: number;
  readonly lastKey: number;
  /** RXRDY falls between two keys, so that each makes an edge. */
  readonly readyAt: number;
}

/** The UART of the debug unit. */
export class Dbgu extends SerialPort<State> implements Device {
  readonly name = "dbgu";
  readonly title = "Debug UART: keyboard and text output";
  readonly range = { start: 0xfffff200, end: 0xfffff400 };
  readonly registers: readonly DeviceRegister[] = [
    {
      name: "DBGU_CR",
      offset: 0,
      meaning: "Commands",
      fields: [
        field("TXDIS", 7, 1, "turn the transmitter off"),
        field("TXEN", 6, 1, "turn it on"),
        field("RXDIS", 5, 1, "turn the receiver off"),
        field("RXEN", 4, 1, "turn it on"),
        field("RSTTX", 3, 1, "reset the transmitter"),
        field("RSTRX", 2, 1, "reset the receiver"),
      ],
      write: (bits) => {
        const after = (isOn: boolean, reset: number, enable: number, disable: number): boolean =>
          !(bits & disable) && ((bits & enable) !== 0 || (isOn && !(bits & reset)));
        this.change({
          receives: after(this.state.receives, Command.resetRx, Command.enableRx, Command.disableRx),
          transmits: after(this.state.transmits, Command.resetTx, Command.enableTx, Command.disableTx),
        });
      },
    },
    {
      name: "DBGU_MR",
      offset: 4,
      meaning: "Parity and test modes, which have no effect here",
      read: () => this.state.mode,
      write: (value) => this.change({ mode: value & MODE_BITS }),
    },
    ...switchRegisters(["DBGU_IER", "DBGU_IDR", "DBGU_IMR"], 8, "The bits of DBGU_SR that assert source 1", {
      get: () => this.state.enabled,
      set: (bits) => this.change({ enabled: bits & INTERRUPT_BITS }),
    }),
    { name: "DBGU_SR", offset: 0x14, meaning: "Status", fields: STATUS_FIELDS, read: () => this.status },
    {
      name: "DBGU_RHR",
      offset: 0x18,
      meaning: "The last character received; a load clears RXRDY",
      read: () => this.newKey ?? this.state.lastKey,
      afterRead: () => {
        if (this.newKey === undefined) return;
        this.change({ lastKey: this.newKey, readyAt: this.wiring.now() + 1 });
        this.takeKey();
      },
    },
    {
      name: "DBGU_THR",
      offset: 0x1c,
      meaning: "A store prints a character",
      write: (value) => {
        if (this.state.transmits) this.send(value);
      },
    },
    {
      name: "DBGU_BRGR",
      offset: 0x20,
      meaning: "The baud rate's divisor, which has no effect here",
      read: () => this.state.divisor,
      write: (value) => this.change({ divisor: value & 0xffff }),
    },
    { name: "DBGU_CIDR", offset: 0x40, meaning: "Which chip this is", read: () => CHIP_ID },
  ];

  constructor(wiring: Wiring) {
    const registers = { mode: 0, divisor: 0, enabled: 0, lastKey: 0 };
    super(wiring, { keys: [], waiting: 0, receives: false, transmits: false, readyAt: 0, ...registers });
  }

  get isAsserting(): boolean {
    return (this.status & this.state.enabled) !== 0;
  }

  override nextAlarm(): number | undefined {
    const { readyAt, waiting } = this.state;
    return waiting > 0 && readyAt > this.wiring.now() ? readyAt : super.nextAlarm();
  }

  override notes(): string[] {
    const { receives, transmits } = this.state;
    return [
      ...(transmits ? [] : ["The transmitter is off, so a character stored in DBGU_THR is lost. TXEN turns it on."]),
      ...(receives ? [] : ["The receiver is off. RXEN turns it on."]),
      ...super.notes(),
    ];
  }

  private get newKey(): number | undefined {
    return this.state.receives && this.wiring.now() >= this.state.readyAt ? this.nextKey : undefined;
  }

  private get status(): number {
    return (this.newKey === undefined ? 0 : RX_READY) | (this.state.transmits ? TX_READY | TX_EMPTY : 0);
  }
}
