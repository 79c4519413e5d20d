import { alignUp } from "../numbers.ts";
import type { Item } from "./program.ts";
import type { Value } from "./value.ts";

/** In the order of the layout. A "discarded" section, such as debugging information, takes no memory. */
const KINDS = ["code", "constant", "data", "zero", "discarded"] as const;
export type SectionKind = (typeof KINDS)[number];

export const WORD = 4;

/** A label of this source. Its place and what it stands before are settled by the next item. */
export interface LocalLabel {
  readonly name: string;
  section: string;
  address: number;
  fragment: number;
  instructionSet?: string;
  itemSize?: number;
  isFunction?: boolean;
}

export interface PoolEntry {
  readonly index: number;
  readonly value: Value;
  /** The first instruction that asked for it. */
  readonly user: Pick<Item, "span" | "line">;
}

export class Section {
  size = 0;
  alignment: number;
  fragment = 0;
  readonly chunks: { readonly offset: number; readonly bytes: Uint8Array }[] = [];
  readonly items: Item[] = [];
  /** Labels that no item follows yet. */
  waiting: LocalLabel[] = [];
  /** The literals that wait for a pool, and how many pools there have been. */
  literals = new Map<string, PoolEntry>();
  pools = 0;
  /** ENDs that no instruction follows yet. */
  stops: string[] = [];
  /** Where its last instruction ends, and that instruction's set. */
  codeEnd?: number;
  lastInstructionSet?: string;
  /** Where it ends, but for the last pool and padding. */
  contentEnd = 0;

  /** `base` is a guess until every section's size is known. */
  constructor(
    readonly name: string,
    readonly kind: SectionKind,
    readonly base: number,
  ) {
    this.alignment = kind === "zero" ? WORD : 1;
  }

  get address(): number {
    return this.base + this.size;
  }
}

/** The linker scripts of CPUlator and of microcontrollers put these first. */
const VECTOR_TABLES = [".vectors", ".isr_vector"];

/** Sections in address order, as a linker would gather them. */
export function inLayoutOrder(sections: Iterable<Section>): Section[] {
  const rank = ({ name, kind }: Section): number => (VECTOR_TABLES.includes(name) ? -1 : KINDS.indexOf(kind));
  return [...sections].filter((section) => section.kind !== "discarded").sort((a, b) => rank(a) - rank(b));
}

/** Each section's address. The first is at `base` whatever its alignment, as the user may have chosen that. */
export function layOut(sections: Iterable<Section>, base: number): Map<string, number> {
  const bases = new Map<string, number>();
  let address = base;
  for (const section of inLayoutOrder(sections)) {
    if (bases.size > 0) address = alignUp(address, section.alignment);
    bases.set(section.name, address);
    address += section.size;
  }
  return bases;
}
