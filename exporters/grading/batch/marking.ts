import { existsSync } from "node:fs";
import type { Item } from "../../assignment/assignment.ts";
import { isSameFile, readBytes, writeAtomically } from "../../files.ts";
import { type Mark, type Markable, MarkSheet } from "../records/marks.ts";
import { readTable, type Table } from "../records/table.ts";
import { type Notice, noticeOf } from "./summary.ts";

/** The teacher's marks in one run: those that count, and the file in the output folder, which is kept up to date. */
export class Marking {
  readonly byStudent: ReadonlyMap<string, readonly Mark[]>;
  readonly notices: Notice[];
  /** The file whose marks count. */
  readonly source: string;
  private readonly table?: Table;
  private readonly sheet: MarkSheet;

  constructor(
    private readonly path: string,
    chosen: string | undefined,
    items: readonly Item[],
    whoIs: (written: string) => string | undefined,
  ) {
    this.table = existsSync(path) ? readTable(path) : undefined;
    this.sheet = new MarkSheet(this.table, items, whoIs);
    const other = chosen === undefined || isSameFile(chosen, path) ? undefined : readTable(chosen);
    const { byStudent, strays } = (other ? new MarkSheet(other, items, whoIs) : this.sheet).read();
    this.byStudent = byStudent;
    this.source = other?.path ?? path;
    this.notices = [
      ...((other ?? this.table)?.warnings ?? []).map((text) => ({ text })),
      ...noticeOf(`Marks in ${this.source} that are kept, but count for no one`, strays),
      ...(other && this.sheet.hasMarks
        ? [{ text: `The marks in ${path} are kept, but only those in ${other.path} count.` }]
        : []),
    ];
  }

  save(answers: readonly Markable[]): void {
    const { path, table } = this;
    if (existsSync(path) && (!table || Buffer.compare(readBytes(path), table.bytes) !== 0)) {
      this.notices.push({
        text: `${path} was saved during the grading, and is left as it is. Grade again to count it.`,
      });
      return;
    }
    const text = this.sheet.updated(answers);
    if (text !== undefined) writeAtomically(path, text);
  }
}
