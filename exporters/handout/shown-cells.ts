import type { Assignment } from "../assignment/assignment.ts";
import type { Cell } from "../lesson/lesson.ts";
import { studentCopy } from "../lesson/student-copy.ts";
import { agree, type CellRun, runCells } from "./cell-runs.ts";

/** A cell as the reader may see it. */
export interface ShownCell extends Partial<CellRun> {
  readonly cell: Cell;
  /** It is an exercise, with its solution. */
  readonly isSolved?: boolean;
  /** What it would show depends on an exercise that is left blank. */
  readonly awaitsAnswer?: boolean;
}

/** Hidden tests are in no edition. A short answer's test is only a hash, which is of no use on paper. */
export async function shownCells({ lesson }: Assignment, withSolutions: boolean): Promise<ShownCell[]> {
  const solved = await runCells(lesson);
  const blank = studentCopy(lesson);
  const short = lesson.cells.flatMap(({ role }) => (role?.kind === "exercise" && role.isShort ? role.name : []));
  const isShown = ({ role }: Cell): boolean => role?.kind !== "test" || !short.includes(role.exercise);
  if (withSolutions) {
    return lesson.cells.filter(isShown).flatMap((cell): ShownCell[] => {
      const { role } = cell;
      if (role?.kind !== "test") return [{ cell, ...solved.get(cell.id), isSolved: role !== undefined }];
      return role.publicSource === undefined ? [] : [{ cell: { ...cell, source: role.publicSource } }];
    });
  }
  // Whatever is shown comes from a machine that never held a solution.
  const unsolved = await runCells(blank);
  return blank.cells.filter(isShown).map((cell) => {
    const result = unsolved.get(cell.id);
    const silent = { cell, number: result?.number };
    if (!result || cell.role) return silent;
    return agree(result, solved.get(cell.id)) ? { cell, ...result } : { ...silent, awaitsAnswer: true };
  });
}
