import type { AddressRange } from "../memory/bus.ts";

/** What the owner of a machine knows about the code in it. */
export interface CodeMap {
  /** Whether a run must stop before it executes this address. Asked again only if the map or the word there changes. */
  isMarked(address: number): boolean;
  /** The cell or file that an address belongs to. */
  programAt(address: number): AddressRange | undefined;
}

export const NO_CODE_MAP: CodeMap = { isMarked: () => false, programAt: () => undefined };
