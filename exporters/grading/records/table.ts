import { CsvError, parse } from "csv-parse/sync";
import { stringify } from "csv-stringify/sync";
import { InputError } from "../../../machines/input-error.ts";
import { decodeText } from "../../../machines/text.ts";
import { readBytes } from "../../files.ts";

export interface Row {
  /** Where it starts in the file, counting from 1. */
  readonly line: number;
  /** Its place among all the file's records, empty ones too, counting from 0. */
  readonly index: number;
  readonly cells: readonly string[];
}

/** A spreadsheet that was saved as text. */
export interface Table {
  readonly path: string;
  readonly bytes: Uint8Array;
  readonly encoding: string;
  readonly delimiter: string;
  /** Without the empty ones. */
  readonly rows: readonly Row[];
  readonly warnings: readonly string[];
}

const DELIMITERS = [",", ";", "\t", "|"];
const DECLARED_DELIMITER = /^"?sep=(.)"?$/im;
const SAMPLE_ROWS = 200;
const WORKBOOK = /\.(xlsx?|ods|numbers)$/i;
const LENIENT = { relax_column_count: true, relax_quotes: true, record_delimiter: "\n" } as const;
/** What a spreadsheet would take for a formula, or for the apostrophe that says "this is text". */
const NOT_PLAIN = /^(?:\s*[=+\-@＝＋－＠]|[\t\r'])/;

export function readTable(path: string): Table {
  if (WORKBOOK.test(path)) throw new InputError(`${path} is a workbook. Save it as CSV, and name that file.`);
  return parseTable(readBytes(path), path);
}

export function parseTable(bytes: Uint8Array, path: string): Table {
  try {
    const { text, encoding, guessed } = decodeText(bytes, { keepSeparators: true });
    const declared = DECLARED_DELIMITER.exec(text.slice(0, 10))?.[1];
    const delimiter = declared ?? likelyDelimiter(text);
    let next = 1;
    const rows = parse(text, { ...LENIENT, delimiter }).map((cells, index): Row => {
      const line = next;
      next += cells.join("").split("\n").length;
      return { line, index, cells };
    });
    const guess = `${path} is not in UTF-8, and was read as ${encoding}. If names come out wrong, save it as "CSV UTF-8".`;
    const filled = rows.slice(declared ? 1 : 0).filter(({ cells }) => cells.some((cell) => cell.trim() !== ""));
    return { path, bytes, encoding, delimiter, rows: filled, warnings: guessed ? [guess] : [] };
  } catch (error) {
    if (error instanceof InputError) throw new InputError(`cannot read ${path}: ${error.message}`);
    if (!(error instanceof CsvError)) throw error;
    const row = Number(error.records) + 1;
    throw new InputError(`${path}: row ${row} opens a quotation mark and does not close it. Close it, or take it out.`);
  }
}

/** The one that cuts the most rows into the same number of cells. */
function likelyDelimiter(text: string): string {
  const fits = DELIMITERS.map((delimiter) => {
    const rowsOfWidth = new Map<number, number>();
    for (const { length } of parse(text, { ...LENIENT, delimiter, to: SAMPLE_ROWS, skip_records_with_error: true })) {
      if (length > 1) rowsOfWidth.set(length, (rowsOfWidth.get(length) ?? 0) + 1);
    }
    return Math.max(0, ...Array.from(rowsOfWidth, ([width, rows]) => rows * Math.sqrt(width)));
  });
  return DELIMITERS[fits.indexOf(Math.max(...fits))];
}

export function rowError({ path }: Table, { line }: Row, message: string): InputError {
  return new InputError(`${path}:${line}: ${message}`);
}

/** Text without case, accents, spaces or punctuation, as headings and people's names are compared. */
export function folded(text: string): string {
  return text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[\u0300-\u036f]|[^\p{L}\p{N}\p{M}]/gu, "");
}

/** The column under the first of these headings that the row has. */
export function columnOf({ cells }: Row, headings: readonly string[]): number | undefined {
  const present = cells.map(folded);
  return headings.map((heading) => present.indexOf(folded(heading))).find((column) => column >= 0);
}

export function cellAt({ cells }: Row, column: number | undefined): string {
  return column === undefined ? "" : (cells[column] ?? "").trim();
}

/** A number of points, with a decimal point or comma. No one's points need a thousands separator. */
export function pointsIn(cell: string): number | undefined {
  const text = cell.normalize("NFKC").trim().replace("−", "-");
  return /^[+-]?(\d+[.,]?\d*|[.,]\d+)$/.test(text) ? Number(text.replace(",", ".")) : undefined;
}

/** Text as it was before `csvOf` guarded it. */
export function unguarded(cell: string): string {
  return cell.startsWith("'") && NOT_PLAIN.test(cell.slice(1)) ? cell.slice(1) : cell;
}

/** CSV in which text stays text. */
export function csvOf(rows: readonly (readonly (string | number | undefined)[])[], delimiter = ","): string {
  const guarded = rows.map((row) =>
    Array.from(row, (cell) => (typeof cell === "string" && NOT_PLAIN.test(cell) ? `'${cell}` : cell)),
  );
  // A spreadsheet may be set to cut lines at another delimiter.
  return stringify(guarded, { delimiter, quoted_match: /[,;\t\r]/ });
}
