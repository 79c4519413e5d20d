import type { Part } from "../../../part.ts";
import type { Mapping } from "./tables.ts";

/** The smallest is looked for first. */
const SIZE_BITS = [10, 12, 16, 20, 24];

export interface TlbEntry extends Mapping {
  /** None for a global entry. */
  readonly asid?: number;
}

export interface TlbState {
  /** Oldest first. */
  readonly entries: ReadonlyMap<number, TlbEntry>;
  readonly misses: number;
  /** Counted only in a TLB that has a size, since the accesses of the other kind take a short cut. */
  readonly hits: number;
}

function keyOf(address: number, bits: number, asid: number | undefined): number {
  return (((address >>> bits) << bits) >>> 0) + bits + (asid === undefined ? 0 : (asid + 1) * 2 ** 32);
}

/** One TLB for code and data. An entry stays until it is invalidated, or in a sized one until it is the oldest. */
export class Tlb implements Part<TlbState> {
  private state = { entries: new Map<number, TlbEntry>(), misses: 0, hits: 0 };
  private isShared = false;

  constructor(readonly capacity: number = Number.POSITIVE_INFINITY) {}

  get contents(): TlbState {
    return this.state;
  }

  save(): TlbState {
    this.isShared = true;
    return this.state;
  }

  restore(state: TlbState): void {
    // It is copied before it is changed.
    this.state = state as Tlb["state"];
    this.isShared = true;
  }

  find(address: number, asid: number): TlbEntry | undefined {
    const { entries } = this.state;
    for (const bits of SIZE_BITS) {
      const entry = entries.get(keyOf(address, bits, undefined)) ?? entries.get(keyOf(address, bits, asid));
      if (entry) return entry;
    }
    return undefined;
  }

  count(isHit: boolean): void {
    if (!isHit) this.writable().misses++;
    else if (Number.isFinite(this.capacity)) this.writable().hits++;
  }

  add(mapping: Mapping, asid: number): TlbEntry {
    const { entries } = this.writable();
    const entry = mapping.isGlobal ? mapping : { ...mapping, asid };
    for (const key of entries.size >= this.capacity ? [...entries.keys()].slice(0, 1) : []) entries.delete(key);
    entries.set(keyOf(mapping.virtual, mapping.bits, mapping.isGlobal ? undefined : asid), entry);
    return entry;
  }

  /** Gives how many entries went. */
  invalidate(isMeant: (entry: TlbEntry) => boolean): number {
    const keys = [...this.state.entries].filter(([, entry]) => isMeant(entry));
    for (const [key] of keys) this.writable().entries.delete(key);
    return keys.length;
  }

  private writable(): Tlb["state"] {
    if (this.isShared) this.state = { ...this.state, entries: new Map(this.state.entries) };
    this.isShared = false;
    return this.state;
  }
}
