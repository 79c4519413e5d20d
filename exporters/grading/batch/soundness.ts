import { stripVTControlCharacters } from "node:util";
import { InputError } from "../../../machines/input-error.ts";
import type { Assignment, Fault } from "../../assignment/assignment.ts";

/** A test that the lesson's own solution fails would fail right answers. A solution left as `.todo` shows nothing. */
export function unfairTests({ faults }: Assignment): Fault[] {
  return faults.filter(({ cell, failure }) => cell.role?.kind === "test" && failure && failure.name !== "NotAnswered");
}

export function refuseIfUnfair(assignment: Assignment): void {
  const { items, lesson, faults } = assignment;
  if (items.length === 0) {
    throw new InputError(
      `${lesson.path} has nothing to grade. Give the teacher's lesson, with its exercises and tests.`,
    );
  }
  const unfair = unfairTests(assignment);
  if (unfair.length === 0) return;
  // A solution that does not assemble is why its tests fail.
  const reports = faults.filter((fault) => fault.cell.role?.kind === "exercise" || unfair.includes(fault));
  const text = stripVTControlCharacters(reports.map(({ report }) => report).join("\n\n"));
  throw new InputError(`${text}\n\nNothing was graded, since right answers could fail. Mend the solution or the test.`);
}
