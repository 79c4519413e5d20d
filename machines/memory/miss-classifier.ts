import type { Part } from "../part.ts";

export type MissKind = "compulsory" | "capacity" | "conflict";

/** Lines are given by number: an address divided by the line length. */
interface ClassifierState {
  /** What a cache of endless size would hold: a bit for each line, in words of 32. */
  readonly seen: Map<number, number>;
  /** What a fully associative LRU cache of the same size would hold, least recently used first. */
  readonly recent: Set<number>;
}

/** Tells the three kinds of miss apart, by following two ideal caches beside the real one. */
export class MissClassifier implements Part<ClassifierState> {
  private state: ClassifierState = { seen: new Map(), recent: new Set() };
  private isSeenShared = false;
  private isRecentShared = false;

  constructor(private readonly capacity: number) {}

  save(): ClassifierState {
    this.isSeenShared = this.isRecentShared = true;
    return this.state;
  }

  restore(state: ClassifierState): void {
    this.state = state;
    this.save();
  }

  /** Follows one access, and says what kind of miss it is if the real cache misses. */
  follow(line: number, allocates: boolean): MissKind {
    const recent = this.writableRecent();
    if (recent.delete(line)) {
      recent.add(line);
      return "conflict";
    }
    const wasSeen = this.hasSeen(line);
    if (allocates) {
      recent.add(line);
      if (recent.size > this.capacity) recent.delete(recent.values().next().value ?? line);
      if (!wasSeen) this.flipSeen(line);
    }
    return wasSeen ? "capacity" : "compulsory";
  }

  /** No cache would keep a line through an invalidation, so its next miss is compulsory. */
  forget(line: number): void {
    this.writableRecent().delete(line);
    if (this.hasSeen(line)) this.flipSeen(line);
  }

  forgetAll(): void {
    this.state = { seen: new Map(), recent: new Set() };
  }

  private hasSeen(line: number): boolean {
    return ((this.state.seen.get(line >>> 5) ?? 0) & (1 << (line & 31))) !== 0;
  }

  private flipSeen(line: number): void {
    if (this.isSeenShared) this.state = { ...this.state, seen: new Map(this.state.seen) };
    this.isSeenShared = false;
    const { seen } = this.state;
    seen.set(line >>> 5, (seen.get(line >>> 5) ?? 0) ^ (1 << (line & 31)));
  }

  private writableRecent(): Set<number> {
    if (this.isRecentShared) this.state = { ...this.state, recent: new Set(this.state.recent) };
    this.isRecentShared = false;
    return this.state.recent;
  }
}
