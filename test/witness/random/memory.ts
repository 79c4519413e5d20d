import type { Dice } from "./dice.ts";
import { statusWord, type Version } from "./status.ts";

const AREA_SIZE = 0x400;
/** Where random instructions load and store. Each area's words are fit for one purpose. */
export const AREAS = {
  /** It straddles two pages. */
  data: 0x10000 - AREA_SIZE / 2,
  jumpTargets: 0x11000,
  littleStatus: 0x12000,
  bigStatus: 0x13000,
} as const;
export const CODE = 0x20000;
const PAGE = 0x1000;

/** An address with room on both sides for any block transfer. */
export function addressIn(dice: Dice, area: number, alignment: number): number {
  return area + 0x80 + alignment * dice.below((AREA_SIZE - 0x100) / alignment);
}

/** All of memory from address 0. What lies round the code is within reach of loads relative to pc. */
export function memoryWith(code: Uint8Array, dice: Dice, version: Version): Buffer {
  const memory = Buffer.alloc(Math.ceil((CODE + code.length) / PAGE + 2) * PAGE);
  // ARMv4T cannot change state by a load, and no core may go to ARM code at an address that ends in binary 10.
  const targetByte = () => (dice.below(64) << 2) | (version === 4 ? 0 : dice.pick([0, 0, 1, 3]));
  for (let offset = 0; offset < AREA_SIZE; offset += 4) {
    memory.writeUInt32LE(dice.value() >>> 0, AREAS.data + offset);
    memory.set([targetByte(), dice.below(256), dice.below(256), targetByte()], AREAS.jumpTargets + offset);
    memory.writeUInt32LE(statusWord(dice, version), AREAS.littleStatus + offset);
    memory.writeUInt32BE(statusWord(dice, version), AREAS.bigStatus + offset);
  }
  memory.set(code, CODE);
  return memory;
}
