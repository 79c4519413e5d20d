import type { Bus } from "../../../machines/memory/bus.ts";
import { PAGE_BITS, PAGE_SIZE } from "../../../machines/memory/ram.ts";
import type { CellContext } from "../context.ts";

const WHOLE_PAGE = new Uint8Array(PAGE_SIZE / 8).fill(0xff);

/** What has been written since reset. It matters only for zeros: anything else cannot be as the reset left it. */
export interface Written {
  readonly registers: ReadonlySet<string>;
  /** A bit for each byte, by page of RAM. */
  readonly pages: ReadonlyMap<number, Uint8Array>;
}

/** Adds to a record, and copies only the pages that it changes. */
export class WrittenDraft implements Written {
  readonly registers: Set<string>;
  readonly pages: Map<number, Uint8Array>;
  private readonly copied = new Set<number>();

  constructor(
    private readonly bus: Bus,
    from?: Written,
  ) {
    this.registers = new Set(from?.registers);
    this.pages = new Map(from?.pages);
  }

  hasByte(address: number): boolean {
    const offset = this.bus.offsetOf(address);
    return ((this.pages.get(offset >>> PAGE_BITS)?.[(offset % PAGE_SIZE) >>> 3] ?? 0) & (1 << (offset % 8))) !== 0;
  }

  addBytes(address: number, size: number): void {
    for (let offset = this.bus.offsetOf(address), end = offset + size; offset < end; offset++) {
      const page = offset >>> PAGE_BITS;
      let bits = this.pages.get(page);
      if (bits === WHOLE_PAGE) continue;
      if (!bits || !this.copied.has(page)) {
        bits = bits?.slice() ?? new Uint8Array(PAGE_SIZE / 8);
        this.pages.set(page, bits);
        this.copied.add(page);
      }
      bits[(offset % PAGE_SIZE) >>> 3] |= 1 << (offset % 8);
    }
  }

  /** For writes that nobody watched. */
  addPages(pages: Iterable<number>): void {
    for (const page of pages) this.pages.set(page, WHOLE_PAGE);
  }
}

/** For a command that writes to the machine. */
export function noteWritten({ session, isInNotebook }: CellContext, add: (draft: WrittenDraft) => void): void {
  const { written } = session.state;
  if (written === "unknown" || !isInNotebook) return;
  const draft = new WrittenDraft(session.machine.memory.bus, written);
  add(draft);
  session.update({ written: draft });
}
