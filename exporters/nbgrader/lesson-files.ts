import { dirname } from "node:path";
import { COMMANDS } from "../../kernel/commands/catalogue.ts";
import { nodeHost } from "../../kernel/node/host.ts";
import { parseCell } from "../../kernel/notebook/cell.ts";
import { Session } from "../../kernel/notebook/session.ts";
import { chooseBoard, DEFAULT_BOARD } from "../../machines/boards/catalogue.ts";
import { trialOf } from "../assignment/trial.ts";
import { type Cell, type Lesson, runnableSource } from "../lesson/lesson.ts";
import { studentCopy } from "../lesson/student-copy.ts";

/** The most public kind of cell that reads a file. */
export type Reader = "students" | "hidden tests" | "solutions";

export interface LessonFile {
  readonly bytes: Uint8Array;
  readonly reader: Reader;
}

const MOST_PUBLIC_FIRST: readonly Reader[] = ["students", "hidden tests", "solutions"];

/** The files that a prepared lesson's cells load or include, by their paths from its folder. */
export async function filesReadBy(lesson: Lesson): Promise<ReadonlyMap<string, LessonFile>> {
  const files = new Map<string, LessonFile>();
  const host = nodeHost(dirname(lesson.path));
  let reader: Reader = "students";
  const session = new Session({
    ...host,
    readFile(path, from) {
      const file = host.readFile(path, from);
      const readers = [reader, files.get(file.name)?.reader];
      files.set(file.name, {
        bytes: file.bytes,
        reader: MOST_PUBLIC_FIRST.find((each) => readers.includes(each)) ?? reader,
      });
      return file;
    },
  });
  const run = (cell: Cell, as: Reader): Promise<unknown> => {
    reader = as;
    return trialOf(session, parseCell({ name: "cell", text: runnableSource(cell) }, COMMANDS), cell.id);
  };
  const shown = new Map(studentCopy(lesson).cells.map((cell) => [cell.id, cell]));
  session.startAfresh(chooseBoard(DEFAULT_BOARD));
  for (const cell of lesson.cells.filter(({ kind }) => kind === "code")) {
    const seen = shown.get(cell.id);
    if (seen && seen.source !== cell.source) {
      const before = session.save();
      await run(seen, "students");
      session.restore(before);
    }
    await run(
      cell,
      seen?.source === cell.source ? "students" : cell.role?.kind === "test" ? "hidden tests" : "solutions",
    );
  }
  return files;
}
