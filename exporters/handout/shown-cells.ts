import { dirname } from "node:path";
import { nodeHost } from "../../kernel/node/host.ts";
import { Notebook } from "../../kernel/notebook/notebook.ts";
import type { CellFailure, Output } from "../../kernel/notebook/outputs.ts";
import type { Assignment } from "../assignment/assignment.ts";
import type { Cell, Lesson } from "../lesson/lesson.ts";
import { studentCopy } from "../lesson/student-copy.ts";

/** A cell as the reader may see it. */
export interface ShownCell {
  readonly cell: Cell;
  /** By which messages and views name it. */
  readonly number?: number;
  readonly outputs: readonly Output[];
  readonly failure?: CellFailure;
  /** It is an exercise, with its solution. */
  readonly isSolved?: boolean;
  /** What it would show depends on an exercise that is left blank. */
  readonly awaitsAnswer?: boolean;
}

interface Result extends Pick<ShownCell, "number" | "outputs" | "failure"> {
  /** All that it shows, but for addresses in the cells' area, which move with the length of an answer. */
  readonly gist: string;
}

/** Hidden tests are in no edition. A short answer's test is only a hash, which is of no use on paper. */
export async function shownCells({ lesson }: Assignment, withSolutions: boolean): Promise<ShownCell[]> {
  const solved = await run(lesson);
  const blank = studentCopy(lesson);
  const short = lesson.cells.flatMap(({ role }) => (role?.kind === "exercise" && role.isShort ? role.name : []));
  const isShown = ({ role }: Cell): boolean => role?.kind !== "test" || !short.includes(role.exercise);
  if (withSolutions) {
    return lesson.cells.filter(isShown).flatMap((cell): ShownCell[] => {
      const { role } = cell;
      if (role?.kind !== "test") return [{ cell, outputs: [], ...solved.get(cell.id), isSolved: role !== undefined }];
      return role.publicSource === undefined ? [] : [{ cell: { ...cell, source: role.publicSource }, outputs: [] }];
    });
  }
  // Whatever is shown comes from a machine that never held a solution.
  const unsolved = await run(blank);
  return blank.cells.filter(isShown).map((cell) => {
    const result = unsolved.get(cell.id);
    const silent = { cell, number: result?.number, outputs: [] };
    if (!result || cell.role) return silent;
    return result.gist === solved.get(cell.id)?.gist ? { cell, ...result } : { ...silent, awaitsAnswer: true };
  });
}

/** Runs the code cells but the tests, which would leave the machine as it was. */
async function run(lesson: Lesson): Promise<Map<string, Result>> {
  const notebook = new Notebook(nodeHost(dirname(lesson.path)));
  const results = new Map<string, Result>();
  for (const cell of lesson.cells) {
    if (cell.kind !== "code" || cell.role?.kind === "test") continue;
    const outputs: Output[] = [];
    const emit = (output: Output): void => void outputs.push(output);
    const number = results.size + 1;
    const failure = await notebook.execute({ source: cell.source, id: cell.id, name: `cell ${number}`, emit });
    const { start, end } = notebook.machine.board.cellArea;
    const texts = outputs.map((output) => (output.kind === "stream" ? output.text : output.view.text));
    const gist = [...texts, failure?.message]
      .join("\n")
      .replace(/\b0x[\da-f]+\b|\b\d+(?:,\d{3})*\b/gi, (numeral) => {
        const value = Number(numeral.replaceAll(",", ""));
        return value >= start && value <= end ? "address" : numeral;
      })
      .replace(/ +/g, " ");
    results.set(cell.id, { number, outputs, failure, gist });
  }
  return results;
}
