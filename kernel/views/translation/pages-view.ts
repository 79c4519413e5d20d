import { type Grant, type MappedRange, mappedRanges, standingOf } from "../../../machines/isa/arm/system/inspection.ts";
import type { Mmu } from "../../../machines/isa/arm/system/mmu.ts";
import type { AddressRange } from "../../../machines/memory/bus.ts";
import { hex } from "../../../machines/numbers.ts";
import { callout, frame, heading, lines, paragraph, prose, quiet } from "../drawing/markup.ts";
import { type Column, type Row, table } from "../drawing/table.ts";
import type { Scene } from "../scene.ts";
import type { View } from "../view.ts";
import { byteSize, RIGHTS_KEY, rightsLetters } from "./wording.ts";

const MOST_RANGES = 128;
const MOST_NAMES = 3;
const COLUMNS: readonly Column[] = [
  { title: "virtual", boxed: true },
  { title: "size", kind: "number" },
  { title: "physical" },
  { title: "privileged" },
  { title: "User" },
  { title: "domain", kind: "number" },
  { title: "made of", kind: "words" },
  { title: "holds", kind: "words", quiet: true },
];

/** Something that lies at a physical address. */
export interface Landmark {
  readonly name: string;
  readonly address: number;
}

export function pagesView(scene: Scene, mmu: Mmu, landmarks: readonly Landmark[]): View {
  const found = mappedRanges(mmu, MOST_RANGES + 1);
  const ranges = found.slice(0, MOST_RANGES);
  const rows = ranges.flatMap((range, index) => [
    ...gap(ranges[index - 1]?.end ?? 0, range.start),
    rangeRow(scene, range, landmarks),
  ]);
  const end = ranges.at(-1)?.end ?? 0;
  const isCut = found.length > MOST_RANGES;
  const isStale = [...mmu.tlb.contents.entries.values()].some((entry) => standingOf(mmu, entry) === "stale");
  const notes = [
    isCut && `More is mapped above ${hex(end - 1)}. \`%walk\` shows any one address.`,
    !mmu.isOn && "The MMU is off, so addresses are not translated. This is what the tables would give.",
    mmu.modified(0) !== 0 && `\`fcseidr\` first moves the lowest 32 MiB of addresses to ${hex(mmu.modified(0))}.`,
    ranges.length > 0 && RIGHTS_KEY,
  ];
  return frame(
    lines(
      heading("The address space", `by the table at ${hex(mmu.walk(0).descriptors[0].table)}`),
      ranges.length > 0
        ? table(COLUMNS, [...rows, ...(isCut ? [] : gap(end, 2 ** 32))])
        : paragraph("The tables map nothing."),
      ...notes.map((note) => (note ? paragraph(quiet(prose(note))) : undefined)),
      isStale
        ? callout("warning", prose("The TLB has stale entries, which the processor uses first. See `%tlb`."))
        : undefined,
    ),
  );
}

function gap(start: number, end: number): Row[] {
  return start < end ? [{ cells: [quiet("not mapped")] }] : [];
}

/** The bits that have no column of their own. */
function marksOf({ mapping }: Grant): string[] {
  const marks = { C: mapping.cacheable, B: mapping.bufferable, nG: !mapping.isGlobal };
  return Object.entries(marks).flatMap(([name, isSet]) => (isSet ? [name] : []));
}

function rangeRow(scene: Scene, { start, end, grant }: MappedRange, landmarks: readonly Landmark[]): Row {
  const { mapping, physical, privileged, user, executeNever } = grant;
  const count = (end - start) / 2 ** mapping.bits;
  const pages = count === 1 ? mapping.kind : count < 1 ? `part of ${mapping.kind}` : `${mapping.kind}s`;
  return {
    tone: physical === start ? "plain" : "read",
    cells: [
      `${hex(start)}–${hex(end - 1)}`,
      byteSize(end - start),
      physical === start ? "the same" : hex(physical),
      rightsLetters(privileged, executeNever),
      rightsLetters(user, executeNever),
      mapping.domain,
      [pages, ...marksOf(grant)].join(", "),
      contents(scene, { start: physical, end: physical + end - start }, landmarks),
    ],
  };
}

function contents({ machine }: Scene, { start, end }: AddressRange, landmarks: readonly Landmark[]): string {
  const names = landmarks.filter(({ address }) => address >= start && address < end).map(({ name }) => name);
  const hasRam = machine.board.regions.some((region) => region.start < end && region.end > start);
  if (names.length === 0) return hasRam ? "" : "no RAM";
  return [...names.slice(0, MOST_NAMES), ...(names.length > MOST_NAMES ? ["…"] : [])].join(", ");
}
