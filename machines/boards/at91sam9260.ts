import { at91sam9260Devices } from "../devices/at91/chip.ts";
import type { AddressRange } from "../memory/bus.ts";
import type { BoardDesign } from "./board.ts";
import { ARM926_BOARD } from "./classic-arm.ts";

const SRAM_SIZE = 0x1000;
const SRAM0 = 0x00200000;
const SRAM1 = 0x00300000;
const SDRAM = 0x20000000;
const { endian, unaligned, ram, ...coreOptions } = ARM926_BOARD.options;

/** An `arm926` whose RAM has moved to the chip's SDRAM, as a boot loader leaves it: with SRAM0 remapped to 0. */
export const AT91SAM9260_BOARD: BoardDesign = {
  name: "at91sam9260",
  summary: "AT91SAM9260: an ARM926EJ-S with an interrupt controller, a timer, a UART and pins",
  options: { ram: { meaning: "SDRAM at 0x20000000", values: ["64M", "16M", "32M", "128M", "256M"] }, ...coreOptions },
  build(options) {
    const plain = ARM926_BOARD.build({ ...options, endian: "little", unaligned: "rotate" });
    const { stackBottom, stackTop, returnAddress } = plain.cellArea;
    return {
      ...plain,
      regions: [
        { name: "SRAM0, remapped", start: 0, end: SRAM_SIZE },
        { name: "SRAM0", start: SRAM0, end: SRAM0 + SRAM_SIZE, sameAs: 0 },
        { name: "SRAM1", start: SRAM1, end: SRAM1 + SRAM_SIZE },
        { name: "SDRAM", ...inSdram(plain.regions[0]) },
      ],
      cellArea: {
        ...inSdram(plain.cellArea),
        stackBottom: SDRAM + stackBottom,
        stackTop: SDRAM + stackTop,
        returnAddress: SDRAM + returnAddress,
      },
      heap: inSdram(plain.heap),
      createDevices: at91sam9260Devices,
    };
  },
};

function inSdram({ start, end }: AddressRange): AddressRange {
  return { start: SDRAM + start, end: SDRAM + end };
}
