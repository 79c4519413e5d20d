import { type Cell, lessonError, type Place, type Role, type StoredCell, type Test } from "./lesson.ts";
import { type CellOptions, type OptionRefusal, readOptions } from "./options.ts";
import { findRegions, type Region, withoutRegions } from "./regions.ts";

/** Errors that point at one of a cell's options, or at a line of its source. */
interface Refusals {
  readonly option: OptionRefusal;
  readonly source: (line: number, message: string) => Error;
}

function refusalsFor(cell: StoredCell, place: Place): Refusals {
  return {
    option: (option, message) => lessonError({ ...place, line: cell.optionLines?.get(option) ?? cell.line }, message),
    source: (line, message) => lessonError({ ...place, line: cell.sourceLine && cell.sourceLine + line }, message),
  };
}

function checkOptionsFit(cell: StoredCell, options: CellOptions, refuse: Refusals): void {
  const [role, second] = (["exercise", "test", "question"] as const).filter((kind) => options[kind] !== undefined);
  if (second) {
    const both = `${role === "exercise" ? "an" : "a"} ${role} and a ${second}`;
    throw refuse.option(second, `a cell cannot be both ${both}. Put the ${second} in a cell of its own.`);
  }
  if (options.provides !== undefined && (role !== "exercise" || cell.kind !== "code")) {
    throw refuse.option("provides", '"provides" is an option of code exercises. Move it to one, or remove it.');
  }
  if (role === "test" || role === "question") {
    if (cell.kind !== "code")
      throw refuse.option(role, `only a code cell can be a ${role}. Make this one a code cell.`);
    return;
  }
  const isMarkedByHand = options.exercise !== undefined && (cell.kind !== "code" || !("points" in cell.metadata));
  for (const option of ["points", "hidden", "limit", "feedback"] as const) {
    if (options[option] === undefined || (option === "points" && isMarkedByHand)) continue;
    const wayOut = options.exercise === undefined ? 'Add ":test: NAME", or remove it' : "Move it to a test below";
    throw refuse.option(option, `"${option}" is an option of tests, and this cell is not one. ${wayOut}.`);
  }
}

function checkRegionsFit(cell: StoredCell, regions: readonly Region[], options: CellOptions, refuse: Refusals): void {
  for (const { kind, begin } of cell.kind === "code" ? regions : []) {
    if (kind === "SOLUTION" && options.exercise === undefined && options.question === undefined) {
      throw refuse.source(begin, 'this cell has a solution but is not an exercise. Add ":exercise: NAME" to it.');
    }
    if (kind === "HIDDEN TESTS" && options.test === undefined) {
      throw refuse.source(begin, 'this cell has hidden tests but is not a test. Add ":test: NAME" to it.');
    }
  }
}

/** Takes off the `%%test` line that an export put on. A limit written there counts as the cell's option. */
function withoutTestLine(cell: StoredCell, options: CellOptions, refuse: Refusals): StoredCell {
  const header = /^(\s*)%%test\b(.*)\n?/.exec(cell.source);
  if (!header) return cell;
  const line = header[1].split("\n").length - 1;
  const settings = /^(?:limit\s*=\s*([1-9][\d_]{0,14}))?$/.exec(header[2].replace(/(;|@|\/\/).*/, "").trim());
  if (!settings) throw refuse.source(line, 'a test starts with "%%test" or with a limit, as in "%%test limit=5000".');
  const limit = settings[1] === undefined ? options.limit : Number(settings[1].replaceAll("_", ""));
  if (options.limit !== undefined && limit !== options.limit) {
    const message = `%%test gives a limit of ${limit}, but the cell's "limit" option is ${options.limit}. Keep one.`;
    throw refuse.source(line, message);
  }
  return {
    ...cell,
    source: cell.source.slice(header[0].length),
    sourceLine: cell.sourceLine && cell.sourceLine + line + 1,
    metadata: limit === undefined ? cell.metadata : { ...cell.metadata, limit },
  };
}

function testRole(cell: StoredCell, name: string, exercise: string, options: CellOptions): Test {
  const shown = withoutRegions(cell.source);
  const hidden = options.hidden === true || findRegions(cell.source).some(({ kind }) => kind === "HIDDEN TESTS");
  return {
    kind: "test",
    name,
    exercise,
    points: options.points ?? 1,
    hidden,
    publicSource: options.hidden || (hidden && shown.trim() === "") ? undefined : shown,
    limit: cell.metadata.limit as number | undefined,
    feedback: options.feedback ?? (hidden ? "name" : "full"),
  };
}

/** Checks every cell's options and markers, and works out which cells are exercises and which test them. */
export function assignRoles(cells: readonly StoredCell[], path: string): Omit<Cell, "id">[] {
  const firstUses = new Map<string, string>();
  let exerciseAbove: string | undefined;

  return cells.map((stored, index) => {
    const refuse = refusalsFor(stored, { path, cell: index + 1 });
    const options = readOptions(stored.metadata, refuse.option);
    checkOptionsFit(stored, options, refuse);
    checkRegionsFit(stored, findRegions(stored.source, refuse.source), options, refuse);

    let cell = stored;
    let role: Role | undefined;
    if (options.exercise !== undefined) {
      const provides = options.provides === undefined ? undefined : `${options.provides}`.split(/[\s,]+/);
      role = { kind: "exercise", name: options.exercise, manualPoints: options.points, provides };
      if (cell.kind === "code") exerciseAbove = role.name;
    } else if (options.test !== undefined) {
      if (exerciseAbove === undefined) {
        const message = `the test "${options.test}" has no exercise above it. Add ":exercise: NAME" to the cell it tests.`;
        throw refuse.option("test", message);
      }
      cell = withoutTestLine(stored, options, refuse);
      role = testRole(cell, options.test, exerciseAbove, options);
    } else if (options.question !== undefined) {
      cell = withoutTestLine(stored, options, refuse);
      const { name, points, hidden, limit, feedback } = testRole(cell, options.question, "", options);
      role = { kind: "question", name, points, hidden, limit, feedback };
    }

    if (role) {
      const title = `${role.kind} named "${role.name}"`;
      const first = firstUses.get(title);
      if (first) throw refuse.option(role.kind, `${first} already has the ${title}. Give this one another name.`);
      firstUses.set(title, cell.line ? `line ${cell.optionLines?.get(role.kind) ?? cell.line}` : `cell ${index + 1}`);
    }
    return { ...cell, tags: [...new Set(options.tags)], role };
  });
}
