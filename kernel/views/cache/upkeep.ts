import type { Event } from "../../../machines/engine/events.ts";
import type { UpkeepEvent } from "../../../machines/memory/cache.ts";
import { counted, hex } from "../../../machines/numbers.ts";

/** What a step did to the caches on purpose, such as "cleans line 0x00009000 of the data cache". */
export function upkeepWords(events: readonly Event[]): string | undefined {
  const groups = new Map<string, UpkeepEvent[]>();
  for (const event of events) {
    if (event.kind !== "cache-upkeep") continue;
    const key = `${event.action} ${event.cache}`;
    const group = groups.get(key) ?? [];
    groups.set(key, group);
    group.push(event);
  }
  const parts = [...groups.values()].map((group) => {
    const [{ action, cache, address }] = group;
    const what = group.length === 1 ? `line ${hex(address)}` : counted(group.length, "line");
    return `${action}s ${what} of the ${cache} cache`;
  });
  return parts.join(", ") || undefined;
}
