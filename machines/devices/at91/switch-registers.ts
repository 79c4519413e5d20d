import type { DeviceRegister, RegisterField } from "../device.ts";

/** Atmel's way with a word of switches: one register turns bits on, the next turns them off, and the third shows them. */
export function switchRegisters(
  [on, off, status]: readonly [string, string, string],
  offset: number,
  meaning: string,
  word: { get(): number; set(value: number): void },
  fields?: readonly RegisterField[],
): DeviceRegister[] {
  return [
    { name: on, offset, meaning: `Each 1 sets that bit of ${status}`, write: (bits) => word.set(word.get() | bits) },
    { name: off, offset: offset + 4, meaning: "Each 1 clears it", write: (bits) => word.set(word.get() & ~bits) },
    { name: status, offset: offset + 8, meaning, fields, read: () => word.get() },
  ];
}
