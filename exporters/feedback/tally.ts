/** Counts the commonest of a stream of texts, in bounded memory. A count may be too low, but is never too high. */
export class Tally {
  total = 0;
  private readonly counts = new Map<string, { count: number; example: string }>();

  constructor(private readonly capacity = 2000) {}

  /** `example` says where the text was seen. The first is kept. */
  add(text: string, example: string): void {
    this.total++;
    const entry = this.counts.get(text);
    if (entry) {
      entry.count++;
      return;
    }
    if (this.counts.size >= this.capacity) {
      for (const { text: rare } of this.ranked().slice(this.capacity / 2)) this.counts.delete(rare);
    }
    this.counts.set(text, { count: 1, example });
  }

  ranked(): { readonly text: string; readonly count: number; readonly example: string }[] {
    const entries = Array.from(this.counts, ([text, entry]) => ({ text, ...entry }));
    return entries.sort((a, b) => b.count - a.count || (a.text < b.text ? -1 : 1));
  }
}
