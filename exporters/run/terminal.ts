import { once } from "node:events";
import { createInterface, type Interface } from "node:readline";
import { stripVTControlCharacters } from "node:util";

/** Reports have colours, which only a terminal that wants them gets. */
export function tell(report: string): void {
  const hasColours = process.stderr.isTTY && !process.env.NO_COLOR;
  console.error(hasColours ? report : stripVTControlCharacters(report));
}

/** Standard input and output. With `json`, stdout carries one JSON object and nothing else. */
export class Terminal {
  private input?: Interface;
  private lines?: AsyncIterator<string>;

  constructor(readonly json: boolean) {}

  readonly write = async (contents: Uint8Array | string): Promise<void> => {
    if (!process.stdout.write(contents)) await once(process.stdout, "drain");
  };

  /** Standard input is left alone until a program asks for it. */
  readonly readLine = async (): Promise<string | undefined> => {
    this.input ??= createInterface({ input: process.stdin, crlfDelay: Number.POSITIVE_INFINITY });
    this.lines ??= this.input[Symbol.asyncIterator]();
    return (await this.lines.next()).value;
  };

  close(): void {
    this.input?.close();
  }
}
