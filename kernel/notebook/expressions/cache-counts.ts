import type { Span } from "../../../machines/assembler/program.ts";
import type { CacheCounts } from "../../../machines/memory/cache.ts";
import type { CacheName } from "../../../machines/memory/cache-design.ts";
import { type CellError, commandError } from "../cell-error.ts";
import type { Session } from "../session.ts";
import type { Value } from "./values.ts";

const COUNTS: ReadonlyMap<string, readonly [CacheName, keyof CacheCounts]> = new Map([
  ["hits", ["data", "hits"]],
  ["misses", ["data", "misses"]],
  ["writebacks", ["data", "writebacks"]],
  ["ihits", ["instruction", "hits"]],
  ["imisses", ["instruction", "misses"]],
]);

/** A count of the last run. On a machine without that cache, the name is free for a symbol. */
export function cacheCountNamed({ machine, state }: Session, name: string): Value | undefined {
  const [cache, count] = COUNTS.get(name) ?? [];
  if (!cache || !count || !machine.memory.caches?.[cache]) return undefined;
  return { kind: "number", value: state.lastRun.caches?.[cache]?.[count] ?? 0 };
}

export function cacheCountNames(session: Session): string[] {
  return [...COUNTS.keys()].filter((name) => cacheCountNamed(session, name));
}

/** For a name that means nothing here, if it is the count of a cache that the machine lacks. */
export function missingCacheError(name: string, span: Span): CellError | undefined {
  const [cache] = COUNTS.get(name) ?? [];
  if (!cache) return undefined;
  const fix = `Start one that has, such as \`%machine arm926 ${cache[0]}cache=1K\`.`;
  return commandError(
    `\`${name}\` is not a symbol, and this machine has no ${cache} cache to count them in.`,
    fix,
    span,
  );
}
