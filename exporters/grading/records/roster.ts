import { InputError } from "../../../machines/input-error.ts";
import { type ClassList, classListIn } from "./class-list.ts";
import { Directory, idKey, type Student } from "./people.ts";
import { cellAt, readTable, rowError, type Table } from "./table.ts";

export type { Student };

/** What a spreadsheet makes of a long number. */
const ROUNDED_NUMBER = /^\d[.,]\d+E\+\d+$/i;

/** The class. `match` finds the student that a sender, an id or an e-mail address stands for. */
export class Roster extends Directory {
  constructor(
    students: readonly Student[],
    readonly warnings: readonly string[] = [],
  ) {
    super(students);
  }
}

/** Reads a CSV file with an `id` column, an export from Canvas or Moodle, or a list with an id on each line. */
export function readRoster(path: string): Roster {
  return rosterIn(readTable(path));
}

export function rosterIn(table: Table): Roster {
  const people = classListIn(table)?.people ?? bareIds(table);
  if (people.length === 0) throw new InputError(`${table.path} lists no students.`);
  const lines = new Map<string, number>();
  const students = people.map(({ row, ...student }) => {
    const { id } = student;
    const earlier = lines.get(idKey(id));
    if (id === "") throw rowError(table, row, "this student has no id. Fill it in, or take the row out.");
    if (ROUNDED_NUMBER.test(id)) {
      throw rowError(
        table,
        row,
        `a spreadsheet has rounded the id to ${id}. Make that column text, and save it again.`,
      );
    }
    if (earlier) throw rowError(table, row, `line ${earlier} has the id "${id}" too. Give each student their own.`);
    lines.set(idKey(id), row.line);
    return student;
  });
  return new Roster(students, table.warnings);
}

function bareIds(table: Table): ClassList["people"] {
  const wide = table.rows.find(({ cells }) => cells.slice(1).some((cell) => cell.trim() !== ""));
  if (!wide) return table.rows.map((row) => ({ id: cellAt(row, 0), row }));
  throw rowError(table, wide, 'no column is headed "id". Put a row of headings at the top, such as "id,name,email".');
}
