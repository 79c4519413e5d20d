import type { ByteOrder } from "../isa/architecture.ts";
import type { Encoded, InstructionSet } from "../isa/instruction-set.ts";
import { toBytes } from "../memory/byte-order.ts";

/** Instructions as they lie in memory. */
export function codeBytes(instructions: readonly Encoded[], set: InstructionSet, order: ByteOrder): Uint8Array {
  const [first] = instructions;
  if (instructions.length === 1 && first.size === set.unit) return toBytes(first.word, set.unit, order);
  const units = instructions.flatMap(({ word, size }) => set.units(word, size));
  return Uint8Array.from(units.flatMap((unit) => [...toBytes(unit, set.unit, order)]));
}
