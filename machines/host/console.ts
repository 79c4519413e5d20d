const NO_BYTES = new Uint8Array(0);

/** A line with its line end, or undefined for an end of input. */
type Received = Uint8Array | undefined;

export interface ConsoleState {
  /** Everything that the user ever typed, so that a replay reads the same. */
  readonly received: readonly Received[];
  readonly linesRead: number;
  readonly column: number;
}

/** Thrown by a read that must wait for the user. The host call is made again from its start. */
export class InputNeeded {}

/** The guest's standard input and output. */
export class Console {
  state: ConsoleState = { received: [], linesRead: 0, column: 0 };
  private output: Uint8Array[] = [];
  private outputSize = 0;

  get pendingOutput(): number {
    return this.outputSize;
  }

  write(bytes: Uint8Array): void {
    this.output.push(bytes);
    this.outputSize += bytes.length;
  }

  /** What the guest has written since the last call. */
  takeOutput(): Uint8Array {
    if (this.outputSize === 0) return NO_BYTES;
    const bytes = new Uint8Array(this.outputSize);
    let at = 0;
    for (const chunk of this.output) {
      bytes.set(chunk, at);
      at += chunk.length;
    }
    this.output = [];
    this.outputSize = 0;
    return bytes;
  }

  /** A line without its line end, or undefined for the end of input. */
  receive(line: string | undefined): void {
    const bytes = line === undefined ? undefined : new TextEncoder().encode(`${line}\n`);
    this.state = { ...this.state, received: [...this.state.received, bytes] };
  }

  /** Up to `most` bytes of the current line. None means the end of input. */
  read(most: number): Uint8Array {
    const { received, linesRead, column } = this.state;
    if (linesRead === received.length) throw new InputNeeded();
    const line = received[linesRead] ?? NO_BYTES;
    const bytes = line.subarray(column, column + most);
    const finished = column + most >= line.length;
    this.state = { received, linesRead: linesRead + Number(finished), column: finished ? 0 : column + most };
    return bytes;
  }
}
