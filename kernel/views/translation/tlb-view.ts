import { grantOf, inquire, standingOf } from "../../../machines/isa/arm/system/inspection.ts";
import type { Mmu } from "../../../machines/isa/arm/system/mmu.ts";
import type { TlbEntry } from "../../../machines/isa/arm/system/tlb.ts";
import { counted, grouped, hex } from "../../../machines/numbers.ts";
import { callout, frame, heading, lines, paragraph, prose, quiet, strong } from "../drawing/markup.ts";
import { type Column, type Row, table } from "../drawing/table.ts";
import type { View } from "../view.ts";
import { byteSize, INVALIDATE_TLB, rightsLetters, staleDifference } from "./wording.ts";

const MOST_ROWS = 64;
const MOST_EXPLAINED = 4;
const COLUMNS: readonly Column[] = [
  { title: "virtual" },
  { title: "physical" },
  { title: "size", kind: "number" },
  { title: "privileged" },
  { title: "User" },
  { title: "domain", kind: "number" },
  { title: "ASID" },
  { kind: "words" },
];

export function tlbView(mmu: Mmu): View {
  const { capacity, contents } = mmu.tlb;
  const entries = [...contents.entries.values()];
  const stale = entries.filter((entry) => standingOf(mmu, entry) === "stale");
  const byInterest = new Set([...stale, ...entries.toReversed()]);
  const listed = new Set([...byInterest].slice(0, MOST_ROWS));
  const rows = entries.filter((entry) => listed.has(entry)).map((entry) => entryRow(mmu, entry));
  const isSized = Number.isFinite(capacity);
  const size = isSized ? `${entries.length} of ${capacity} entries in use` : entryCount(entries.length);
  const misses = `${grouped(contents.misses)} ${contents.misses === 1 ? "miss" : "misses"}`;
  const counts = isSized
    ? `${counted(contents.hits, "hit")} and ${misses} so far, with instruction fetches. When the TLB is full, the oldest entry goes.`
    : `${misses} so far. This TLB never fills up, and counts no hits. For one that does, add \`tlb=8\` to \`%machine\`.`;
  const differences = stale.slice(0, MOST_EXPLAINED).map(({ virtual: address }) => {
    return `${hex(address)}: ${staleDifference(inquire(mmu, { kind: "load", address, size: 4, isPrivileged: true }))}`;
  });
  const advice = `The processor uses a stale entry until it is invalidated, as by ${INVALIDATE_TLB}.`;
  return frame(
    lines(
      heading("TLB", `${size}${rows.length > 1 ? ", oldest first" : ""}${mmu.isOn ? "" : "; the MMU is off"}`),
      rows.length > 0 ? table(COLUMNS, rows) : undefined,
      entries.length > rows.length
        ? paragraph(quiet(`… and ${grouped(entries.length - rows.length)} more.`))
        : undefined,
      stale.length > 0
        ? callout("warning", lines(...[...differences, advice].map((line) => paragraph(prose(line)))))
        : undefined,
      paragraph(quiet(prose(counts))),
    ),
  );
}

function entryCount(count: number): string {
  return count === 0 ? "empty" : `${grouped(count)} ${count === 1 ? "entry" : "entries"}`;
}

function entryRow(mmu: Mmu, entry: TlbEntry): Row {
  const { virtual, physical, bits, domain, asid, permissions } = entry;
  const quarters = permissions.map((_, index) => grantOf(mmu, entry, virtual + index * 2 ** (bits - 2)));
  const rights = (who: "privileged" | "user"): string => {
    const letters = quarters.map((grant) => rightsLetters(grant[who], grant.executeNever));
    return new Set(letters).size === 1 ? letters[0] : letters.join(" ");
  };
  const standing = standingOf(mmu, entry);
  return {
    tone: standing === "stale" ? "warning" : undefined,
    cells: [
      hex(virtual),
      hex(physical),
      byteSize(2 ** bits),
      rights("privileged"),
      rights("user"),
      domain,
      asid ?? (mmu.format === "ARMv6" ? "global" : undefined),
      { stale: strong("stale"), "other ASID": quiet("another address space"), current: undefined }[standing],
    ],
  };
}
