import type { CoreModel } from "../isa/architecture.ts";
import type { Instruction, InstructionSet } from "../isa/instruction-set.ts";
import type { AddressSpace } from "../memory/address-space.ts";

/** Decodes what is at an address, with no side effects. Undefined where nothing is mapped. */
export function instructionAt(
  memory: AddressSpace,
  { codeOrder, features }: CoreModel,
  set: InstructionSet,
  address: number,
): Instruction | undefined {
  const first = memory.peek(set.unit, address, codeOrder, "instruction");
  if (first === undefined) return undefined;
  const second = set.isLong(first) ? memory.peek(set.unit, address + set.unit, codeOrder, "instruction") : undefined;
  return set.decode(first, second, features);
}
