import type { ByteOrder } from "../isa/architecture.ts";
import { Access, type AccessSize } from "../isa/cpu.ts";
import { type AccessKind, Trapped } from "../isa/traps.ts";
import type { Bus } from "./bus.ts";
import { toBytes } from "./byte-order.ts";
import { PAGE_BITS, PAGE_SIZE, type RamImage } from "./ram.ts";

const PAGE_COUNT = 2 ** (32 - PAGE_BITS);
const IN_PAGE = PAGE_SIZE - 1;

/**
 * Memory as the processor sees it. Two tables give each page's offset in RAM, or 0 for the slow path.
 * A page enters the second only after it has been marked dirty, so a fast store has nothing more to record.
 */
export class AddressSpace {
  private readonly readable = new Int32Array(PAGE_COUNT);
  private readonly writable = new Int32Array(PAGE_COUNT);
  private writablePages: number[] = [];
  private readonly view: DataView;

  constructor(readonly bus: Bus) {
    this.view = bus.ram.view;
  }

  load(size: AccessSize, address: number, access: number): number {
    const page = this.readable[address >>> PAGE_BITS];
    if (page === 0 || (address & (size - 1)) !== 0) return this.loadSlowly(size, address >>> 0, access);
    const offset = page + (address & IN_PAGE);
    const little = (access & Access.bigEndian) === 0;
    if (size === 4) return this.view.getInt32(offset, little);
    return size === 1 ? this.view.getUint8(offset) : this.view.getUint16(offset, little);
  }

  store(size: AccessSize, address: number, value: number, access: number): void {
    const page = this.writable[address >>> PAGE_BITS];
    if (page === 0 || (address & (size - 1)) !== 0) {
      this.storeSlowly(size, address >>> 0, value, access);
      return;
    }
    const offset = page + (address & IN_PAGE);
    const little = (access & Access.bigEndian) === 0;
    if (size === 4) this.view.setInt32(offset, value, little);
    else if (size === 1) this.view.setUint8(offset, value);
    else this.view.setUint16(offset, value, little);
  }

  /** Where an instruction lies in RAM, or a trap. */
  locateCode(address: number, size: number): number {
    this.check("fetch", size, address >>> 0, Access.plain);
    return this.bus.offsetOf(address >>> 0);
  }

  /** Unsigned, with no side effects; undefined where nothing is mapped. */
  peek(size: number, address: number, order: ByteOrder): number | undefined {
    return this.bus.holds(address, size) ? this.bus.readValue(address, size, order) : undefined;
  }

  /** Writes from outside the guest. False where nothing is mapped. */
  poke(address: number, bytes: Uint8Array): boolean {
    if (!this.bus.holds(address, bytes.length)) return false;
    this.bus.write(address, bytes);
    return true;
  }

  capture(): RamImage {
    this.forgetWritablePages();
    return this.bus.ram.capture();
  }

  restore(image: RamImage): void {
    this.forgetWritablePages();
    this.bus.ram.restore(image);
  }

  private loadSlowly(size: AccessSize, address: number, access: number): number {
    this.check("load", size, address, access);
    this.readable[address >>> PAGE_BITS] = this.bus.offsetOf(address - (address & IN_PAGE));
    return this.bus.readValue(address, size, orderOf(access)) | 0;
  }

  private storeSlowly(size: AccessSize, address: number, value: number, access: number): void {
    this.check("store", size, address, access);
    this.bus.write(address, toBytes(value, size, orderOf(access)));
    const page = address >>> PAGE_BITS;
    const pageStart = address - (address & IN_PAGE);
    if (this.writable[page] !== 0 || this.bus.isPageWatched(pageStart)) return;
    this.writable[page] = this.bus.offsetOf(pageStart);
    this.writablePages.push(page);
  }

  private check(kind: AccessKind, size: number, address: number, access: number): void {
    if (access & Access.aligned && address % size !== 0) {
      throw new Trapped({ kind: "memory", access: kind, cause: "alignment", address, size });
    }
    if (!this.bus.holds(address, size)) {
      throw new Trapped({ kind: "memory", access: kind, cause: "unmapped", address, size });
    }
  }

  private forgetWritablePages(): void {
    for (const page of this.writablePages) this.writable[page] = 0;
    this.writablePages = [];
  }
}

function orderOf(access: number): ByteOrder {
  return access & Access.bigEndian ? "big" : "little";
}
