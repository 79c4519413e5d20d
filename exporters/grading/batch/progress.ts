import { grouped } from "../../../machines/numbers.ts";

const BAR_WIDTH = 30;
const REDRAW_MS = 100;
const LOG_LINE_MS = 5000;
const CLEAR_LINE = "\r\x1b[K";

/** A bar on a terminal, and elsewhere a plain line now and then. */
export class Progress {
  private readonly isBar: boolean;
  private readonly start = performance.now();
  private shownAt = this.start;
  private done = 0;

  constructor(
    private readonly total: number,
    private readonly stream: NodeJS.WriteStream = process.stderr,
  ) {
    this.isBar = stream.isTTY === true && process.env.TERM !== "dumb";
    this.show();
  }

  advance(): void {
    this.done++;
    if (performance.now() - this.shownAt >= (this.isBar ? REDRAW_MS : LOG_LINE_MS)) this.show();
  }

  end(): void {
    if (this.isBar) this.stream.write(CLEAR_LINE);
  }

  private show(): void {
    const { done, total, stream } = this;
    this.shownAt = performance.now();
    const seconds = Math.ceil(((this.shownAt - this.start) * (total - done)) / done / 1000);
    const count = `${grouped(done)} of ${grouped(total)}${done > 0 ? `, about ${seconds} s left` : ""}`;
    const bar = "█".repeat(Math.floor((BAR_WIDTH * done) / total)).padEnd(BAR_WIDTH, "░");
    const width = (stream.columns || 80) - 1;
    stream.write(this.isBar ? CLEAR_LINE + `Grading ${bar} ${count}`.slice(0, width) : `Grading: ${count}\n`);
  }
}
