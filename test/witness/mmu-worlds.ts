import type { Dice } from "./random/dice.ts";

export type Format = "ARMv5" | "ARMv6 compatible" | "ARMv6";

const [KIB, MIB] = [2 ** 10, 2 ** 20];
/** As in programs/mmu.s. */
const [DATA, DATA_SIZE] = [8 * MIB, 2 * MIB];
const NOWHERE = 0x70000000;
const TABLE_ROOM = 96 * KIB;
/** Every world uses the same addresses, so that an entry left in the TLB would show. */
const AREAS = [0x01800000, 0x12800000, 0x3f800000, 0x40800000, 0x7c800000, 0x80800000, 0xc5800000, 0xfe800000];

/** Addresses that one descriptor decides. */
export interface Stretch {
  readonly start: number;
  readonly size: number;
  readonly kind: string;
}

/** One set of tables, written from the manual's figures, and the values for CP15 that go with it. */
export class World {
  readonly stretches: Stretch[] = [];
  /** An address, a count and a value. */
  readonly runs: number[][] = [];
  readonly bases: number[];
  readonly split: number;
  readonly domains: number;
  private free: number;

  /** With `isPrivate`, no page of the test is global. */
  constructor(
    private readonly dice: Dice,
    private readonly format: Format,
    index: number,
    private readonly isPrivate: boolean,
  ) {
    const start = MIB + index * TABLE_ROOM;
    this.split = format === "ARMv5" || dice.oneIn(3) ? 0 : dice.between(1, 7);
    // A short first table need only be aligned to its own size.
    this.bases = [start + dice.below(2 ** this.split) * ((16 * KIB) >> this.split), start + 16 * KIB];
    this.free = start + 32 * KIB;
    const roles = Array.from({ length: 15 }, () => dice.pick([0, 1, 1, 1, 1, 1, 3]));
    this.domains = roles.reduce((word, role, at) => word | (role << (2 * at + 2)), 1) >>> 0;
    for (const address of [0, 0xfff00000]) this.first(address, 0xc02 | this.bit4);
    for (const area of AREAS) {
      if (format === "ARMv6" && dice.oneIn(6)) this.supersection(area);
      else for (const address of [area, area + MIB]) this.megabyte(address);
    }
  }

  kindAt(address: number): string | undefined {
    return this.stretches.find(({ start, size }) => address >= start && address < start + size)?.kind;
  }

  private get bit4(): number {
    return this.format === "ARMv5" ? 0x10 : 0;
  }

  private first(address: number, value: number, count = 1): void {
    const isUpper = this.split > 0 && address >= 2 ** (32 - this.split);
    this.runs.push([this.bases[Number(isUpper)] + 4 * Math.floor(address / MIB), count, value >>> 0]);
  }

  private frame(size: number): number {
    return DATA + this.dice.below(DATA_SIZE / size) * size;
  }

  private permission(): number {
    return this.dice.pick([0, 1, 2, 3, 3]);
  }

  /** AP, C and B, and ARMv6's APX, XN and nG, at the given bits. APX with an AP of 0 is reserved. */
  private attributes(ap: number, apx: number, xn: number, nG: number): number {
    const { dice } = this;
    const permission = this.permission();
    const common = (permission << ap) | (dice.below(4) << 2);
    if (this.format !== "ARMv6") return common;
    const bits = [permission > 0 && dice.oneIn(3), dice.oneIn(3), this.isPrivate || dice.oneIn(2)];
    return [apx, xn, nG].reduce((word, bit, at) => word | (Number(bits[at]) << bit), common);
  }

  private supersection(area: number): void {
    this.first(area - DATA, 0x40002 | this.attributes(10, 15, 4, 17), 16);
    this.stretches.push({ start: area, size: DATA_SIZE, kind: "supersection" });
  }

  private megabyte(start: number): void {
    const { dice } = this;
    const domain = (dice.below(16) << 5) | this.bit4;
    const tables = this.format === "ARMv5" ? ["coarse", "fine", "coarse", "fine"] : ["coarse", "coarse", "coarse"];
    const kind = dice.pick(["no section", "section", "section", ...tables, dice.pick(["lost table", "lost section"])]);
    if (tables.includes(kind)) {
      this.table(start, domain, kind === "fine");
      return;
    }
    this.stretches.push({ start, size: MIB, kind });
    if (kind === "no section") this.first(start, dice.word() & ~3);
    else if (kind === "lost table") this.first(start, NOWHERE | domain | 1);
    else
      this.first(start, (kind === "section" ? this.frame(MIB) : NOWHERE) | domain | this.attributes(10, 15, 4, 17) | 2);
  }

  /** Pages fill the start and the end of the megabyte, so that accesses can cross from one kind to any other. */
  private table(start: number, domain: number, isFine: boolean): void {
    const { dice, format } = this;
    const table = this.free + (isFine ? 0 : dice.below(4) * KIB);
    const step = isFine ? KIB : 4 * KIB;
    this.free += 4 * KIB;
    this.first(start, table | domain | (isFine ? 3 : 1));
    const add = (offset: number, kind: string, size: number): number => {
      this.runs.push([table + (4 * offset) / step, size / step, this.page(kind, size) >>> 0]);
      this.stretches.push({ start: start + offset, size, kind: isFine ? `${kind} in a fine table` : kind });
      return size;
    };
    const small = { ARMv5: ["small"], "ARMv6 compatible": ["small", "extended"], ARMv6: ["extended"] }[format];
    const last = MIB - 64 * KIB;
    add(last, "large", 64 * KIB);
    let offset = 0;
    while (offset < 16 * KIB) {
      const isTiny = isFine && (offset % (4 * KIB) !== 0 || dice.oneIn(2));
      offset += add(offset, dice.oneIn(5) ? "no page" : isTiny ? "tiny" : dice.pick(small), isTiny ? KIB : 4 * KIB);
    }
    this.stretches.push({ start: start + offset, size: last - offset, kind: "no page" });
  }

  private page(kind: string, size: number): number {
    if (kind === "no page") return this.dice.word() & ~3;
    const frame = this.frame(size);
    if (this.format === "ARMv6")
      return frame | (kind === "large" ? 1 : 2) | this.attributes(4, 9, kind === "large" ? 15 : 0, 11);
    if (kind === "tiny" || kind === "extended") return frame | this.attributes(4, 0, 0, 0) | 3;
    const others = this.dice.oneIn(3)
      ? undefined
      : [6, 8, 10].reduce((word, bit) => word | (this.permission() << bit), 0);
    const first = this.attributes(4, 0, 0, 0);
    return frame | first | (others ?? (first & 0x30) * 0b1010100) | (kind === "large" ? 1 : 2);
  }
}
