import type { Cell as ParsedCell } from "../../kernel/notebook/cell.ts";
import type { Case } from "../../kernel/notebook/checking/cases.ts";
import { CellContext } from "../../kernel/notebook/context.ts";
import { executeCell } from "../../kernel/notebook/execution.ts";
import type { Value } from "../../kernel/notebook/expressions/values.ts";
import type { CellFailure, Teacher } from "../../kernel/notebook/outputs.ts";
import type { Moment, Session } from "../../kernel/notebook/session.ts";
import type { History } from "../../kernel/notebook/time/history.ts";

export interface Note {
  readonly line: number;
  readonly name: string;
  readonly value: Value;
}

/** What a cell gave with the teacher's solutions. */
export interface Trial {
  readonly failure?: CellFailure;
  /** The values of `%ask` and `solution`, in a cell with no cases. */
  readonly notes: readonly Note[];
  readonly cases: readonly { readonly drawn: Case; readonly notes: readonly Note[] }[];
  readonly drawnAt?: Moment;
}

export async function trialOf(
  session: Session,
  cell: ParsedCell,
  id: string,
  { seed = "", caseCount = 1, history }: Partial<Pick<Teacher, "seed" | "caseCount"> & { history: History }> = {},
): Promise<Trial> {
  const notes: Note[] = [];
  const cases: { drawn: Case; notes: Note[] }[] = [];
  let drawnAt: Moment | undefined;
  const teacher: Teacher = {
    seed,
    caseCount,
    beginCase(drawn, start) {
      cases.push({ drawn, notes: [] });
      drawnAt = start;
    },
    note(line, name, value) {
      const kept = cases.at(-1)?.notes ?? notes;
      // Under `%interrupt` a line runs many times.
      if (!kept.some((note) => note.line === line && note.name === name)) kept.push({ line, name, value });
    },
  };
  const failure = await executeCell(new CellContext(session, { source: "", id, teacher }, history), cell);
  return { failure, notes, cases, drawnAt };
}
