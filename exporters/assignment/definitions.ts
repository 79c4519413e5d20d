import type { Definitions } from "../../machines/assembler/program.ts";

type Entries = ReadonlyMap<string, unknown>;

const KINDS = ["constants", "macros", "aliases", "variables"] as const;
const NONE: Entries = new Map();

function eachKind(combine: (kind: (typeof KINDS)[number]) => Iterable<[string, unknown]>): Definitions {
  // Each kind's entries come only from that same kind.
  return Object.fromEntries(KINDS.map((kind) => [kind, new Map(combine(kind))])) as unknown as Definitions;
}

function entriesOf(definitions: Definitions | undefined, kind: (typeof KINDS)[number]): Entries {
  return definitions?.[kind] ?? NONE;
}

const NOTHING = eachKind(() => []);

function isEmpty(definitions: Definitions | undefined): boolean {
  return KINDS.every((kind) => entriesOf(definitions, kind).size === 0);
}

/** What a cell defined. */
export function added(before: Definitions | undefined, after: Definitions | undefined): Definitions {
  return eachKind((kind) =>
    [...entriesOf(after, kind)].filter(([name, is]) => entriesOf(before, kind).get(name) !== is),
  );
}

export function overlaid(...layers: readonly (Definitions | undefined)[]): Definitions {
  if (layers.every(isEmpty)) return NOTHING;
  return eachKind((kind) => layers.flatMap((layer) => [...entriesOf(layer, kind)]));
}

export function named(definitions: Definitions | undefined, isWanted: (name: string) => boolean): Definitions {
  if (isEmpty(definitions)) return NOTHING;
  return eachKind((kind) => [...entriesOf(definitions, kind)].filter(([name]) => isWanted(name)));
}
