import type { Span } from "../../../machines/assembler/program.ts";
import type { AccessSize } from "../../../machines/isa/cpu.ts";
import type { Machine } from "../../../machines/machine.ts";
import { fromBytes, putBytes } from "../../../machines/memory/byte-order.ts";
import { counted, hex, signExtend } from "../../../machines/numbers.ts";
import { type CellError, commandError } from "../cell-error.ts";
import { type ArrayValue, fitsIn, type TextValue } from "./values.ts";

const [ENCODER, DECODER] = [new TextEncoder(), new TextDecoder()];
const LONGEST_STRING = 1 << 16;

export function readItem(machine: Machine, size: AccessSize, address: number, span?: Span): number {
  const value = machine.peek(size, address);
  if (value !== undefined) return value;
  throw noMemory(physicalAddress(machine, address, span), span);
}

/** RAM itself, whatever the MMU and the caches say. */
export function readPhysical({ memory, core }: Machine, size: AccessSize, address: number, span?: Span): number {
  if (memory.bus.holds(address, size)) return fromBytes(memory.bus.read(address, size), core.dataOrder);
  const value = memory.ports?.holds(address) ? memory.ports.peek(size, address) : undefined;
  if (value === undefined) throw noMemory(address, span);
  return value;
}

/** Where the processor would go now, whatever the permissions. */
export function physicalAddress({ memory }: Machine, address: number, span?: Span): number {
  const physical = memory.physicalOf(address);
  if (physical !== undefined) return physical;
  const fix = `\`%walk ${hex(address)}\` shows why. \`phys32[…]\` takes a physical address.`;
  throw commandError(`The MMU is on, and ${hex(address)} is not mapped.`, fix, span);
}

function noMemory(physical: number, span?: Span): CellError {
  return commandError(`There is no memory at ${hex(physical)}.`, "`%machine` shows where memory is.", span);
}

/** What memory holds at an address, in the shape of the text or array that it will be compared with. */
export function readLike(
  machine: Machine,
  address: number,
  like: TextValue | ArrayValue,
  span?: Span,
): TextValue | ArrayValue {
  if (like.kind === "array") {
    const { itemSize = 4, items } = like;
    // Narrow items are read as signed if the others are, so that -1 is shown beside -1.
    const isSigned = items.some((item) => (item | 0) < 0);
    const read = (index: number): number => readItem(machine, itemSize, address + index * itemSize, span);
    return {
      ...like,
      items: items.map((_, index) => (isSigned ? signExtend(read(index), 8 * itemSize) : read(index))),
    };
  }
  const bytes: number[] = [];
  for (let at = address; bytes.length < LONGEST_STRING; at++) {
    const byte = readItem(machine, 1, at, span);
    if (byte === 0) break;
    bytes.push(byte);
  }
  return { kind: "text", text: DECODER.decode(Uint8Array.from(bytes)) };
}

/** Text ends with a zero. */
export function bytesOf(machine: Machine, value: TextValue | ArrayValue, span?: Span): Uint8Array {
  if (value.kind === "text") return ENCODER.encode(`${value.text}\0`);
  const { itemSize = 4, items } = value;
  const bytes = new Uint8Array(items.length * itemSize);
  for (const [index, item] of items.entries()) {
    if (!fitsIn(item, 8 * itemSize)) {
      throw commandError(`${item | 0} does not fit in ${counted(itemSize, "byte")}.`, "Use a wider size.", span);
    }
    putBytes(bytes, index * itemSize, item, itemSize, machine.core.dataOrder);
  }
  return bytes;
}
