import type { CacheEvent } from "../../../machines/memory/cache.ts";
import type { CacheName } from "../../../machines/memory/cache-design.ts";
import type { CellContext } from "../context.ts";
import { type Past, Revisit } from "./past.ts";

const MOST_FOLLOWED = 1_000_000;
const MOST_DETAILED = 16;
const SLICE = 2 ** 12;

/** What one cache did during a run. */
export interface CacheStory {
  readonly outcomes: CacheEvent["outcome"][];
  /** The first few accesses. */
  readonly events: CacheEvent[];
}

export interface CacheStories extends Readonly<Record<CacheName, CacheStory>> {
  /** How many instructions were followed, if that is not all of them. */
  readonly cutAt?: number;
}

export async function cacheStoriesOf(cell: CellContext, past: Past): Promise<CacheStories> {
  const stories: CacheStories = {
    data: { outcomes: [], events: [] },
    instruction: { outcomes: [], events: [] },
    cutAt: past.length > MOST_FOLLOWED ? MOST_FOLLOWED : undefined,
  };
  const revisit = new Revisit(cell, past);
  try {
    while (revisit.time < (stories.cutAt ?? past.length)) {
      revisit.prepare();
      for (const event of revisit.record().events) {
        if (event.kind !== "cache") continue;
        const { outcomes, events } = stories[event.cache];
        outcomes.push(event.outcome);
        if (events.length < MOST_DETAILED) events.push(event);
      }
      if (revisit.time % SLICE === 0) await cell.breathe();
    }
    return stories;
  } finally {
    revisit.close();
  }
}
