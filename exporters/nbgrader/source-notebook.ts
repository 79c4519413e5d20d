import type { Assignment } from "../assignment/assignment.ts";
import { type Cell, type Lesson, lessonError, type Metadata, type Test } from "../lesson/lesson.ts";
import { withoutMarkers } from "../lesson/regions.ts";
import { studentCopy } from "../lesson/student-copy.ts";
import { writeNotebook } from "../lesson/write-notebook.ts";
import { markedExercise, markedTest } from "./marked-source.ts";

/** nbgrader acts on these wherever they stand, even in the middle of a sentence. */
const MARKERS = /(?:BEGIN|END) (?:SOLUTION|HIDDEN TESTS|MARK SCHEME)/;
const GENERATOR = /AUTOTEST/;

type Flags = Partial<Record<"grade" | "solution" | "locked", boolean>> & { readonly points?: number };

/** The teacher's notebook, from which `nbgrader generate_assignment` makes the students'. */
export function sourceNotebook(assignment: Assignment): string {
  const { lesson } = assignment;
  for (const cell of lesson.cells) refuseStrayMarkers(lesson, cell);
  const copy = studentCopy(lesson);
  // nbgrader passes metadata and attachments on to students, so they come from the students' copy.
  const shown = new Map(copy.cells.map((cell) => [cell.id, cell]));
  const lastTest = lesson.cells.findLastIndex(({ role }) => role?.kind === "test");
  const marking = new Marking(assignment);
  const cells = lesson.cells.flatMap((cell, index) => {
    const seen = shown.get(cell.id);
    if (cell.role?.kind === "test") return marking.test(cell, cell.role, seen);
    if (!seen) return [];
    if (cell.role) return marking.exercise({ ...seen, source: markedExercise(cell) }, cell.role.name);
    return cell.kind === "code" && index < lastTest ? marking.given(seen) : withoutNbgrader(seen);
  });
  return writeNotebook({ ...copy, cells });
}

function refuseStrayMarkers({ path, cells }: Lesson, cell: Cell): void {
  const text = withoutMarkers(cell.source);
  const stray = MARKERS.exec(text) ?? (cell.kind === "code" ? GENERATOR.exec(text) : null);
  if (!stray) return;
  const place = { path, line: cell.line, cell: cells.indexOf(cell) + 1 };
  throw lessonError(place, `nbgrader would take the words "${stray[0]}" in this cell as a command. Reword them.`);
}

function withoutNbgrader(cell: Cell): Cell {
  const { nbgrader: _nbgrader, ...metadata } = cell.metadata;
  return { ...cell, metadata };
}

/** Gives cells nbgrader's metadata. Whatever earns points has its own name as its id. */
class Marking {
  private readonly taken: Set<string>;

  constructor(private readonly assignment: Assignment) {
    this.taken = new Set(assignment.items.map(({ name }) => name));
  }

  /** Locked, so that nbgrader puts it back before the tests that depend on it. */
  given(cell: Cell): Cell {
    return marked(cell, this.freeId(`given-${cell.id}`), { locked: true });
  }

  exercise(cell: Cell, name: string): Cell {
    const written = this.assignment.items.find((item) => item.kind === "written" && item.name === name);
    if (written) return marked(cell, name, { solution: true, grade: true, points: written.points });
    return marked(cell, this.freeId(this.taken.has(name) ? `${name}-answer` : name), { solution: true });
  }

  test(cell: Cell, test: Test, seen: Cell | undefined): Cell[] {
    const source = markedTest(cell, test);
    if (source === undefined && seen) {
      // Its public part has cases of its own, so that part becomes a cell for practice.
      const practice = { ...seen, id: this.freeId(`shown-${cell.id}`.slice(0, 60)), metadata: {} };
      return [this.given(practice), ...this.test(cell, { ...test, publicSource: undefined }, undefined)];
    }
    const flags = { grade: true, locked: true, points: test.points };
    const whole = { ...cell, source: source ?? "", attachments: undefined };
    if (test.feedback !== "none" || test.publicSource !== undefined) {
      return [
        marked({ ...whole, metadata: seen?.metadata ?? { test: test.name, points: test.points } }, test.name, flags),
      ];
    }
    // Students can read a cell's id, and are not to learn this test's name.
    const id = this.freeId("hidden-test");
    return [marked({ ...whole, id, metadata: {} }, id, flags)];
  }

  private freeId(wanted: string): string {
    let id = wanted;
    for (let copy = 2; this.taken.has(id); copy++) id = `${wanted}-${copy}`;
    this.taken.add(id);
    return id;
  }
}

function marked(cell: Cell, id: string, flags: Flags): Cell {
  const nbgrader: Metadata = {
    schema_version: 3,
    grade_id: id,
    grade: false,
    solution: false,
    locked: false,
    task: false,
    ...flags,
  };
  return { ...cell, metadata: { ...cell.metadata, nbgrader } };
}
