import type { Message } from "./messages.ts";

/** A front end's requests for "run all cells" follow each other more closely than this. */
const BURST_GAP_MS = 50;
const LONGEST_BURST_MS = 1000;

/** Shell requests, served one at a time in the order of their arrival. */
export class ShellQueue {
  private readonly waiting: Message[] = [];
  private readonly cancelled = new WeakSet<Message>();
  private lastArrival = 0;
  private isServing = false;

  constructor(private readonly serve: (request: Message) => Promise<void>) {}

  async add(request: Message): Promise<void> {
    this.lastArrival = performance.now();
    this.waiting.push(request);
    if (this.isServing) return;
    this.isServing = true;
    for (let next = this.waiting.shift(); next; next = this.waiting.shift()) await this.serve(next);
    this.isServing = false;
  }

  /**
   * Marks all that is waiting as cancelled. A cell can fail sooner than the cells sent with it arrive,
   * so this first waits for the end of the burst.
   */
  async cancelBurst(): Promise<void> {
    const deadline = performance.now() + LONGEST_BURST_MS;
    do {
      await new Promise((resolve) => setTimeout(resolve, 2));
    } while (performance.now() < Math.min(deadline, this.lastArrival + BURST_GAP_MS));
    for (const request of this.waiting) this.cancelled.add(request);
  }

  isCancelled(request: Message): boolean {
    return this.cancelled.has(request);
  }

  clear(): void {
    this.waiting.length = 0;
  }
}
