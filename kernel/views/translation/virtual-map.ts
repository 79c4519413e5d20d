import type { AddressSpace } from "../../../machines/memory/address-space.ts";
import type { SourceMap } from "../source-map.ts";

/** Cells lie at physical addresses. This finds them by the addresses that the program uses now. */
export function virtualMap(physical: SourceMap, memory: AddressSpace): SourceMap {
  const shiftAt = (address: number): number => (memory.physicalOf(address) ?? address) - address;
  return {
    itemAt(address) {
      const shift = shiftAt(address);
      const item = physical.itemAt(address + shift);
      return item && shift !== 0 ? { ...item, address: item.address - shift } : item;
    },
    labelNear(address) {
      const shift = shiftAt(address);
      const near = physical.labelNear(address + shift);
      return near && shift !== 0 ? { ...near, label: { ...near.label, address: near.label.address - shift } } : near;
    },
  };
}
