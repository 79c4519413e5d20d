import { PAGE_BITS } from "./ram.ts";

const PAGE_COUNT = 2 ** (32 - PAGE_BITS);

/** For each virtual page, its offset in RAM, or 0 for the slow path. */
export class PageTable {
  readonly offsets = new Int32Array(PAGE_COUNT);
  private filled: number[] = [];

  set(address: number, offset: number): void {
    if (this.offsets[address >>> PAGE_BITS] === 0) this.filled.push(address >>> PAGE_BITS);
    this.offsets[address >>> PAGE_BITS] = offset;
  }

  clear(): void {
    for (const page of this.filled) this.offsets[page] = 0;
    this.filled = [];
  }
}
