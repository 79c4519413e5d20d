import type { Student } from "./people.ts";
import { cellAt, columnOf, type Row, type Table } from "./table.ts";

/** The people in a table: a roster of the teacher's own, or an export from Canvas or Moodle. */
export interface ClassList {
  readonly kind: "canvas" | "worksheet" | "plain";
  readonly header: Row;
  readonly people: readonly (Student & { readonly row: Row })[];
  /** The columns that say who someone is. */
  readonly identifying: ReadonlySet<number>;
  /** Canvas's "Points Possible". */
  readonly pointsRow?: Row;
}

const headings = (list: string): string[] => list.split(/,\s+/);

/** The likeliest to be the id that a teacher means comes first. */
const IDS = headings(`id, student id, student number, student no, ID number, username, login, user id, netid, uid,
  SIS User ID, SIS Login ID, Integration ID, sid, lms user id, Matrikelnummer, ID-Nummer, Anmeldename,
  numéro d'identification, nom d'utilisateur, número de ID, número de identificação, nombre de usuario, matrícula,
  matricola, codice identificativo, studentnummer, vpisna številka, ID številka, osobní číslo, numer ID`);
const FULL_NAMES = headings(`name, full name, student name, Vollständiger Name, nom complet, nombre completo,
  nome completo, volledige naam, celý název, celé jméno, polno ime, imię i nazwisko, nome`);
const FIRST_NAMES = headings(`first name, given name, forename, first, Vorname, prénom, nombre, nome, voornaam, ime,
  křestní jméno, jméno, imię, förnamn, etunimi, имя, 名`);
const LAST_NAMES = headings(`last name, surname, family name, last, Nachname, nom de famille, nom, apellidos, apellido,
  sobrenome, apelido, cognome, achternaam, priimek, příjmení, nazwisko, efternamn, sukunimi, фамилия, 姓`);
const EMAILS = headings("email, email address, mail");
const ADDRESS = /^[^\s@]+@[^\s@]+\.[^\s@]+$/;
/** "Participant 12", in any language. */
const PARTICIPANT = /^(\p{L}\D+?)\s*(\d+)$/u;
const PARTICIPANT_WORD =
  /^(parti[ck]|partecip|teilnehm|deelnem|delta[gk]|osallist|uczest|udele|kat|peserta)|[^\0-\x7f]/i;
const LEAST_WORKSHEET_COLUMNS = 3;
const MOST_TITLE_ROWS = 20;

/** Nothing, if no row looks like the headings of a list of people. */
export function classListIn({ rows }: Table): ClassList | undefined {
  const known = [...IDS, ...EMAILS, "student", ...FULL_NAMES, ...LAST_NAMES];
  const top = rows.slice(0, MOST_TITLE_ROWS);
  const counts = top.map(({ cells }) => cells.filter((cell) => columnOf({ ...top[0], cells: [cell] }, known) === 0));
  const most = Math.max(0, ...counts.map(({ length }) => length));
  const firstPerson = top.findIndex((row) => isParticipant(row) || row.cells.some((cell) => ADDRESS.test(cell.trim())));
  const at = most > 0 ? counts.findIndex(({ length }) => length === most) : firstPerson - 1;
  if (at < 0) return undefined;
  const header = rows[at];
  const body = rows.slice(at + 1).filter(({ cells }) => cells.join() !== header.cells.join());
  return listUnder(header, body);
}

function isParticipant(row: Row): boolean {
  return (
    row.cells.length >= LEAST_WORKSHEET_COLUMNS && PARTICIPANT_WORD.test(PARTICIPANT.exec(cellAt(row, 0))?.[1] ?? "")
  );
}

function kindOf(header: Row, body: readonly Row[]): ClassList["kind"] {
  const has = (...names: string[]): boolean => columnOf(header, names) !== undefined;
  if (has("ID") && has("Student", "LastName") && has("Section", "SIS User ID", "SIS Login ID")) return "canvas";
  const words = new Set(body.map((row) => PARTICIPANT.exec(cellAt(row, 0))?.[1]));
  return words.size === 1 && body.every(isParticipant) ? "worksheet" : "plain";
}

function emailColumn(header: Row, body: readonly Row[]): number | undefined {
  const holdsAddresses = (_: string, column: number): boolean =>
    2 * body.filter((row) => ADDRESS.test(cellAt(row, column))).length > body.length;
  const column = columnOf(header, EMAILS) ?? header.cells.findIndex(holdsAddresses);
  return column < 0 ? undefined : column;
}

function nameColumns(header: Row, kind: ClassList["kind"]): number[] {
  const first = columnOf(header, FIRST_NAMES);
  // In German and French, "Name" and "Nom" beside a first name are the surname.
  const last = columnOf(header, [...LAST_NAMES, "name"]);
  if (first !== undefined && last !== undefined) return [first, last];
  const full = columnOf(header, FULL_NAMES) ?? first ?? last;
  if (full !== undefined) return [full];
  // A worksheet for blind marking has no names, and no addresses either.
  return kind === "worksheet" ? [1] : [];
}

function listUnder(header: Row, body: readonly Row[]): ClassList {
  const kind = kindOf(header, body);
  const email = emailColumn(header, body);
  const ids = [...new Set(IDS.flatMap((heading) => columnOf(header, [heading]) ?? []))].filter(
    (column) => kind !== "worksheet" || column > 0,
  );
  let names = nameColumns(header, kind);
  if (kind === "worksheet" && email === undefined && columnOf(header, FULL_NAMES) === undefined) names = [];
  const student = columnOf(header, ["student"]);
  if (student !== undefined && ids.length === 0) ids.push(student);
  else if (student !== undefined && names.length === 0) names = [student];
  const isPerson = (row: Row): boolean => kind !== "canvas" || cellAt(row, ids[0]) !== "";
  const people = body.filter(isPerson).map((row) => {
    const keys = [...ids, email].map((column) => cellAt(row, column)).filter((key) => key !== "");
    const name =
      names
        .map((column) => cellAt(row, column))
        .join(" ")
        .trim() || undefined;
    const moodleId = kind === "worksheet" ? PARTICIPANT.exec(cellAt(row, 0))?.[2] : undefined;
    const isNameAll = ids.length === 0 && email === undefined;
    return {
      id: keys[0] ?? moodleId ?? (isNameAll ? (name ?? "") : ""),
      name,
      email: cellAt(row, email) || undefined,
      aliases: keys.slice(1),
      canvasId: kind === "canvas" ? keys[0] : undefined,
      moodleId,
      row,
    };
  });
  const identifying = new Set([...ids, ...names, email ?? -1, kind === "worksheet" ? 0 : -1]);
  const pointsRow = body.findLast(
    (row) => !isPerson(row) && row.line < (people[0]?.row.line ?? Infinity) && /\d/.test(row.cells.join("")),
  );
  return { kind, header, people, identifying, pointsRow };
}
