/** The stretches of a cell that students do not get. The names are nbgrader's. */
export type RegionKind = "SOLUTION" | "HIDDEN TESTS" | "MARK SCHEME";

/** The lines of its two markers, counting from 0. */
export interface Region {
  readonly kind: RegionKind;
  readonly begin: number;
  readonly end: number;
}

const MARKER = /\b(BEGIN|END)[\s_-]+(SOLUTION|HIDDEN[\s_-]+TEST|MARK[\s_-]+SCHEME)S?\b/i;
const KINDS: Readonly<Record<string, RegionKind>> = { S: "SOLUTION", H: "HIDDEN TESTS", M: "MARK SCHEME" };
const WORD = /[\p{L}\p{N}]/u;

interface Marker {
  readonly begins: boolean;
  readonly kind: RegionKind;
  readonly followsText: boolean;
}

/** In capitals a marker counts anywhere outside `code quotes`; otherwise only when no other word is on its line. */
function markerOn(line: string): Marker | undefined {
  const text = line.replace(/`[^`]*`/g, "");
  const match = MARKER.exec(text);
  if (!match) return undefined;
  if (match[0] !== match[0].toUpperCase() && WORD.test(text.replace(match[0], ""))) return undefined;
  return {
    begins: match[1].toUpperCase() === "BEGIN",
    kind: KINDS[match[2][0].toUpperCase()],
    followsText: WORD.test(text.slice(0, match.index)),
  };
}

/** Finds the marked regions. `refusal` makes the error for markers that do not pair up. */
export function findRegions(
  source: string,
  refusal: (line: number, message: string) => Error = (_, message) => new Error(message),
): Region[] {
  const regions: Region[] = [];
  let open: { kind: RegionKind; begin: number } | undefined;
  for (const [index, line] of source.split("\n").entries()) {
    const marker = markerOn(line);
    if (!marker) continue;
    const name = `${marker.begins ? "BEGIN" : "END"} ${marker.kind}`;
    if (marker.followsText) throw refusal(index, `${name} shares its line with other text. Give it a line of its own.`);
    if (open && (marker.begins || marker.kind !== open.kind)) {
      throw refusal(index, `${name} comes while BEGIN ${open.kind} is still open. Put END ${open.kind} above it.`);
    }
    if (marker.begins) {
      open = { kind: marker.kind, begin: index };
    } else if (open) {
      regions.push({ ...open, end: index });
      open = undefined;
    } else {
      throw refusal(index, `${name} has no BEGIN ${marker.kind} above it in this cell. Add one.`);
    }
  }
  if (open) throw refusal(open.begin, `BEGIN ${open.kind} has no END ${open.kind} below it in this cell. Add one.`);
  return regions;
}

/** The source without its regions. A solution gives way to `stub`, if there is one, indented as its marker was. */
export function withoutRegions(source: string, stub?: string): string {
  const lines = source.split("\n");
  for (const { kind, begin, end } of findRegions(source).toReversed()) {
    const indent = /^\s*/.exec(lines[begin])?.[0] ?? "";
    lines.splice(begin, end - begin + 1, ...(kind === "SOLUTION" && stub !== undefined ? [indent + stub] : []));
  }
  return lines.join("\n");
}

/** The source with all that its regions hold, but without the lines that mark them. */
export function withoutMarkers(source: string): string {
  return source
    .split("\n")
    .filter((line) => !markerOn(line))
    .join("\n");
}
