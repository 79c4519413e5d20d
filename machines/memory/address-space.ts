import type { ByteOrder } from "../isa/architecture.ts";
import { Access, type AccessSize } from "../isa/cpu.ts";
import { type AccessKind, Trapped } from "../isa/traps.ts";
import type { Bus } from "./bus.ts";
import { fromBytes, toBytes } from "./byte-order.ts";
import type { Cache, CacheEvent, UpkeepEvent } from "./cache.ts";
import type { CacheName, Location } from "./cache-design.ts";
import type { Caches } from "./caches.ts";
import { PageTable } from "./page-table.ts";
import { PAGE_BITS, PAGE_SIZE, type RamImage } from "./ram.ts";
import type { InvalidationEvent, Placement, TranslationEvent, Translator } from "./translator.ts";

const IN_PAGE = PAGE_SIZE - 1;
/** The smallest stretch that an MMU maps as one. */
const GRANULE = 1024;

/** Device registers, by physical address. */
export interface Ports {
  holds(address: number): boolean;
  peek(size: number, address: number): number | undefined;
  load(size: number, address: number): number;
  store(size: number, address: number, value: number): void;
}

/** What happened on the way to memory. */
export type MemorySystemEvent = TranslationEvent | InvalidationEvent | CacheEvent | UpkeepEvent;

/**
 * Memory as the processor sees it. Its two tables are only a short cut, and are not the TLB that students inspect.
 * A page enters the one for stores only after it has been marked dirty, so a fast store has nothing more to record.
 */
export class AddressSpace {
  translator?: Translator;
  ports?: Ports;
  /** Set before the first access. What has a cache never takes a short cut. */
  caches?: Caches;
  /** Told when an address may no longer lead to the code that it did. */
  onForget?: () => void;
  /** Whether the last fetch could be made again with no effect. */
  isFetchPlain = true;
  private readonly loads = new PageTable();
  private readonly stores = new PageTable();
  private readonly readable = this.loads.offsets;
  private readonly writable = this.stores.offsets;
  private readonly view: DataView;
  private isPrivileged = true;
  private observer?: (event: MemorySystemEvent) => void;
  private isTranslated = false;
  private isHost = false;

  constructor(readonly bus: Bus) {
    this.view = bus.ram.view;
  }

  load(size: AccessSize, address: number, access: number): number {
    const page = this.readable[address >>> PAGE_BITS];
    if (page === 0 || ((address & (size - 1)) | (access & Access.unprivileged)) !== 0) {
      return this.loadSlowly(size, address >>> 0, access);
    }
    const offset = page + (address & IN_PAGE);
    const little = (access & Access.bigEndian) === 0;
    if (size === 4) return this.view.getInt32(offset, little);
    return size === 1 ? this.view.getUint8(offset) : this.view.getUint16(offset, little);
  }

  store(size: AccessSize, address: number, value: number, access: number): void {
    const page = this.writable[address >>> PAGE_BITS];
    if (page === 0 || ((address & (size - 1)) | (access & Access.unprivileged)) !== 0) {
      this.storeSlowly(size, address >>> 0, value, access);
      return;
    }
    const offset = page + (address & IN_PAGE);
    const little = (access & Access.bigEndian) === 0;
    if (size === 4) this.view.setInt32(offset, value, little);
    else if (size === 1) this.view.setUint8(offset, value);
    else this.view.setUint16(offset, value, little);
  }

  /** One unit of an instruction, or a trap. `offset` is its place in RAM, unless each fetch must be made anew. */
  fetch(size: number, address: number, order: ByteOrder): { readonly unit: number; readonly offset?: number } {
    const placement = this.place("fetch", size, address >>> 0, Access.plain);
    const { physical, isPlain } = placement;
    const offset = this.bus.offsetOf(physical);
    if (offset === 0) throw unmapped("fetch", size, address >>> 0);
    if (this.caches?.instruction) {
      this.isFetchPlain = false;
      return { unit: fromBytes(this.transfer("fetch", address >>> 0, [placement], new Uint8Array(size)), order) };
    }
    const little = order === "little";
    this.isFetchPlain = isPlain;
    const unit = size === 4 ? this.view.getUint32(offset, little) : this.view.getUint16(offset, little);
    return { unit, offset: isPlain ? offset : undefined };
  }

  /** Where an address leads now, with no side effects. */
  physicalOf(address: number): number | undefined {
    return this.isTranslated ? this.translator?.probe(address)?.physical : address;
  }

  /** What a load would give, or a fetch. Unsigned, with no side effects; undefined where nothing is mapped. */
  peek(size: number, address: number, order: ByteOrder, side: CacheName = "data"): number | undefined {
    if (!this.isTranslated && !this.caches && this.bus.holds(address, size))
      return this.bus.readValue(address, size, order);
    const physical = this.physicalOf(address);
    if (physical !== undefined && this.ports?.holds(physical)) return this.ports.peek(size, physical);
    const bytes = this.peekBytes(address, size, side);
    return bytes && fromBytes(bytes, order);
  }

  /** Undefined unless all of them are RAM. */
  peekBytes(address: number, size: number, side: CacheName = "data"): Uint8Array | undefined {
    const { caches } = this;
    if (!this.isTranslated && !caches)
      return size === 0 || this.bus.holds(address, size) ? this.bus.read(address, size) : undefined;
    const pieces = this.piecesOf(address, size);
    if (!pieces) return undefined;
    const bytes = new Uint8Array(size);
    for (const { physical, from, to } of pieces) {
      const route = caches && this.routeOf(address + from, side);
      const held = route?.cache && caches?.peek(route.cache, route, to - from);
      bytes.set(held ?? this.bus.read(physical, to - from), from);
    }
    return bytes;
  }

  /** RAM as it would be after a clean. The bus must hold these bytes. */
  peekPhysical(address: number, size: number): Uint8Array {
    return this.caches?.readAsIfClean(address, size) ?? this.bus.read(address, size);
  }

  /** The way that an access would take now, with no side effects. Undefined if the address leads nowhere. */
  routeOf(address: number, side: CacheName): (Location & { readonly cache?: Cache }) | undefined {
    const placement = this.isTranslated ? this.translator?.probe(address) : untranslated(address);
    if (!placement) return undefined;
    const { physical, cacheable } = placement;
    const cache = this.caches?.serving(side, cacheable && this.bus.holds(physical, 1));
    return { virtual: this.modified(address), physical, cache };
  }

  /** Writes RAM from outside the guest, at a virtual address and whatever the permissions. False where there is none. */
  poke(address: number, bytes: Uint8Array): boolean {
    const pieces = this.piecesOf(address, bytes.length);
    for (const { physical, from, to } of pieces ?? []) this.writeEverywhere(physical, bytes.subarray(from, to));
    return pieces !== undefined;
  }

  /** As a loader writes, leaving no copy in a cache. The bus must hold these bytes. */
  pokePhysical(address: number, bytes: Uint8Array): void {
    this.caches?.evict(address, bytes.length);
    this.bus.write(address, bytes);
  }

  /** The loads and stores of this work see what the caches hold, but move no line and change no count. */
  asHost<Result>(work: () => Result): Result {
    this.isHost = true;
    try {
      return work();
    } finally {
      this.isHost = false;
    }
  }

  /** For the core, when its mode changes. */
  setPrivileged(isPrivileged: boolean): void {
    if (isPrivileged === this.isPrivileged) return;
    this.isPrivileged = isPrivileged;
    if (this.isTranslated) this.forget();
  }

  /** For whatever changes where an address leads, or who may use it. */
  forget(): void {
    this.isTranslated = this.translator?.isOn ?? false;
    this.loads.clear();
    this.stores.clear();
    this.onForget?.();
  }

  /** While there is an observer, no access takes a short cut that would hide an event from it. */
  observe(observer: ((event: MemorySystemEvent) => void) | undefined): void {
    this.observer = observer;
    if (this.caches) for (const cache of this.caches.all) cache.observer = observer;
    if (observer && this.isTranslated) this.forget();
  }

  /** For what an instruction does to the memory system without an access. */
  report(event: MemorySystemEvent): void {
    this.observer?.(event);
  }

  capture(): RamImage {
    this.stores.clear();
    return this.bus.ram.capture();
  }

  /** The core and the other parts must have been restored already. */
  restore(image: RamImage): void {
    this.stores.clear();
    this.bus.ram.restore(image);
    if (this.isTranslated || this.translator?.isOn) this.forget();
  }

  private loadSlowly(size: AccessSize, address: number, access: number): number {
    const placements = this.placeAll("load", size, address, access);
    const [{ physical, isPlain }] = placements;
    if (this.ports?.holds(physical)) return this.ports.load(size, physical) | 0;
    if (this.caches?.data)
      return fromBytes(this.transfer("load", address, placements, new Uint8Array(size)), orderOf(access)) | 0;
    if (isPlain && !(access & Access.unprivileged))
      this.loads.set(address, this.bus.offsetOf(physical - (physical & IN_PAGE)));
    const bytes =
      placements.length === 1
        ? this.bus.read(physical, size)
        : placements.map((each) => this.bus.read(each.physical, 1)[0]);
    return fromBytes(Uint8Array.from(bytes), orderOf(access)) | 0;
  }

  private storeSlowly(size: AccessSize, address: number, value: number, access: number): void {
    const placements = this.placeAll("store", size, address, access);
    const [{ physical, isPlain }] = placements;
    if (this.ports?.holds(physical)) {
      this.ports.store(size, physical, value);
      return;
    }
    const bytes = toBytes(value, size, orderOf(access));
    if (this.caches?.data || (this.caches && this.isHost)) {
      this.transfer("store", address, placements, bytes);
      return;
    }
    if (placements.length === 1) this.bus.write(physical, bytes);
    else for (const [at, each] of placements.entries()) this.bus.write(each.physical, bytes.subarray(at, at + 1));
    const pageStart = physical - (physical & IN_PAGE);
    if (!isPlain || this.caches || access & Access.unprivileged || this.bus.isPageWatched(pageStart)) return;
    this.stores.set(address, this.bus.offsetOf(pageStart));
  }

  /** Moves bytes on a machine that has caches, a line at a time. */
  private transfer(kind: AccessKind, start: number, placements: readonly Placement[], bytes: Uint8Array): Uint8Array {
    const side = kind === "fetch" ? "instruction" : "data";
    const line = this.caches?.[side]?.design.line ?? GRANULE;
    for (let from = 0, to = 0; from < bytes.length; from = to) {
      const address = (start + from) >>> 0;
      to = Math.min(bytes.length, from + line - (address % line));
      const { cacheable, bufferable, physical: first } = placements[from] ?? placements[0];
      const physical = placements.length === 1 ? first + from : first;
      const access = { kind, address, virtual: this.modified(address), physical, bufferable };
      const piece = to - from === bytes.length ? bytes : bytes.subarray(from, to);
      const cache = this.caches?.serving(side, cacheable);
      if (cache && !this.isHost) cache.access(access, piece);
      else if (kind === "store" && this.isHost) this.writeEverywhere(physical, piece);
      else if (kind === "store") this.bus.write(physical, piece);
      else
        piece.set((cache && this.caches?.peek(cache, access, piece.length)) ?? this.bus.read(physical, piece.length));
    }
    return bytes;
  }

  private writeEverywhere(physical: number, bytes: Uint8Array): void {
    this.caches?.update(physical, bytes);
    this.bus.write(physical, bytes);
  }

  private modified(address: number): number {
    return (this.isTranslated ? this.translator?.modified?.(address) : undefined) ?? address;
  }

  /** One placement, or one for each byte of an access that may span two pages. All are checked before any is used. */
  private placeAll(kind: AccessKind, size: number, address: number, access: number): Placement[] {
    if (access & Access.aligned && address % size !== 0) {
      throw new Trapped({ kind: "memory", access: kind, cause: "alignment", address, size });
    }
    const spans = this.isTranslated && (address % GRANULE) + size > GRANULE;
    const part = spans ? 1 : size;
    const placements: Placement[] = [];
    for (let index = 0; index < size; index += part) {
      const at = (address + index) >>> 0;
      const placement = this.place(kind, part, at, access);
      if (!this.bus.holds(placement.physical, part) && (spans || !this.ports?.holds(placement.physical)))
        throw unmapped(kind, part, at);
      placements.push(placement);
    }
    return placements;
  }

  private place(kind: AccessKind, size: number, address: number, access: number): Placement {
    const { translator, observer } = this;
    if (!translator || !this.isTranslated) return untranslated(address);
    const isPrivileged = this.isPrivileged && !(access & Access.unprivileged);
    const placement = translator.translate({ kind, address, size, isPrivileged }, observer);
    return observer ? { ...placement, isPlain: false } : placement;
  }

  /** Where some bytes lie in RAM, as stretches of them. Undefined unless all of them do. */
  piecesOf(address: number, size: number): { physical: number; from: number; to: number }[] | undefined {
    const pieces = [];
    for (let from = 0, to = 0; from < size; from = to) {
      to = this.isTranslated ? Math.min(size, from + GRANULE - ((address + from) % GRANULE)) : size;
      const physical = address + from < 2 ** 32 ? this.physicalOf(address + from) : undefined;
      if (physical === undefined || !this.bus.holds(physical, to - from)) return undefined;
      pieces.push({ physical, from, to });
    }
    return pieces;
  }
}

function untranslated(address: number): Placement {
  return { physical: address, cacheable: true, bufferable: true, isPlain: true };
}

function unmapped(access: AccessKind, size: number, address: number): Trapped {
  return new Trapped({ kind: "memory", access, cause: "unmapped", address, size });
}

function orderOf(access: number): ByteOrder {
  return access & Access.bigEndian ? "big" : "little";
}
