import { InputError } from "../../../machines/input-error.ts";
import { parseTable, type Row, type Table } from "./table.ts";

/** The file's code units as characters. Delimiters, quotes and digits are the same in every code page. */
function unitsOf({ bytes, encoding }: Table): string {
  const copy = Buffer.from(bytes);
  if (!encoding.startsWith("utf-16")) return copy.toString("latin1");
  const whole = copy.subarray(0, copy.length & ~1);
  return (encoding === "utf-16be" ? whole.swap16() : whole).toString("utf16le");
}

function bytesOf(units: string, { encoding }: Table): Uint8Array {
  if (!encoding.startsWith("utf-16")) return Buffer.from(units, "latin1");
  const bytes = Buffer.from(units, "utf16le");
  return encoding === "utf-16be" ? bytes.swap16() : bytes;
}

/** The table's file with these ASCII values in one column, and every other byte as it was. */
export function patched(table: Table, column: number, values: ReadonlyMap<Row, string>): Uint8Array {
  const { delimiter } = table;
  const byIndex = new Map(Array.from(values, ([{ index }, value]) => [index, value]));
  const units = unitsOf(table);
  const mark = /^(\ufeff|\xef\xbb\xbf)*/.exec(units)?.[0] ?? "";
  const separator = `\\u${delimiter.charCodeAt(0).toString(16).padStart(4, "0")}`;
  const cells = new RegExp(`((?:"[^"]*")*[^${separator}\\r\\n]*)(${separator}|\\r\\r\\n|\\r\\n?|\\n|$)`, "gy");
  let [index, at] = [0, 0];
  const text = units.slice(mark.length).replace(cells, (whole: string, cell: string, end: string) => {
    const [value, here, isLast] = [byIndex.get(index), at, end !== delimiter];
    [index, at] = isLast ? [index + 1, 0] : [index, at + 1];
    if (value === undefined) return whole;
    const written = (here === column && cell.startsWith('"')) || value.includes(delimiter) ? `"${value}"` : value;
    if (here === column) return written + end;
    return isLast && here < column ? cell + delimiter.repeat(column - here) + written + end : whole;
  });
  const bytes = bytesOf(mark + text, table);
  verify(table, parseTable(bytes, table.path), column, values);
  return bytes;
}

/** A grade in the wrong row would harm someone, so the result is read back. */
function verify(before: Table, after: Table, column: number, values: ReadonlyMap<Row, string>): void {
  // The guess at a code page may change with the digits.
  const ascii = (cell = ""): string => cell.replace(/[^\0-\x7f]+/g, "");
  const isRight = (row: Row, index: number): boolean => {
    const expected = Object.assign([...row.cells], values.has(row) ? { [column]: values.get(row) } : {});
    const { cells } = after.rows[index];
    return cells.length === expected.length && cells.every((cell, at) => ascii(cell) === ascii(expected[at]));
  };
  if (before.rows.length === after.rows.length && before.rows.every(isRight)) return;
  throw new InputError(`${before.path} cannot be filled in safely as it is written. Save it again as "CSV UTF-8".`);
}
