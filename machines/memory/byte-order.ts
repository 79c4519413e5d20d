import type { ByteOrder } from "../isa/architecture.ts";

/** The unsigned number that up to four bytes make. */
export function fromBytes(bytes: ArrayLike<number>, order: ByteOrder): number {
  let value = 0;
  for (let index = 0; index < bytes.length; index++) {
    value = (value << 8) | bytes[order === "big" ? index : bytes.length - 1 - index];
  }
  return value >>> 0;
}

export function toBytes(value: number, size: number, order: ByteOrder): Uint8Array {
  return putBytes(new Uint8Array(size), 0, value, size, order);
}

export function putBytes(bytes: Uint8Array, at: number, value: number, size: number, order: ByteOrder): Uint8Array {
  for (let index = 0; index < size; index++)
    bytes[at + (order === "big" ? size - 1 - index : index)] = value >>> (8 * index);
  return bytes;
}
