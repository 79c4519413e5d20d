import type { Assignment } from "../assignment/assignment.ts";
import { withoutRegions } from "../lesson/regions.ts";
import { blankExercise } from "../lesson/student-copy.ts";

/** The little that feedback may take from a lesson. Students have all of it in their notebooks. */
export interface Outline {
  readonly title: string;
  /** The heading of each exercise that has one to itself. */
  readonly headings: ReadonlyMap<string, string>;
  readonly publicSources: ReadonlyMap<string, string>;
  /** Each exercise as it was handed out. */
  readonly blanks: ReadonlyMap<string, string>;
}

const outlines = new WeakMap<Assignment, Outline>();

export function outlineOf(assignment: Assignment): Outline {
  const outline = outlines.get(assignment) ?? readOutline(assignment);
  outlines.set(assignment, outline);
  return outline;
}

function readOutline({ lesson: { title, cells } }: Assignment): Outline {
  const headings = new Map<string, string>();
  const publicSources = new Map<string, string>();
  const blanks = new Map<string, string>();
  let heading: string | undefined;
  for (const cell of cells) {
    const { kind, source, role } = cell;
    if (role?.kind === "exercise") {
      blanks.set(role.name, blankExercise(cell).trim());
      if (heading && heading !== title) headings.set(role.name, heading);
      heading = undefined;
    } else if (role?.kind === "test" && role.publicSource) {
      publicSources.set(role.name, role.publicSource);
    } else if (kind === "markdown") {
      heading = lastHeading(withoutRegions(source)) ?? heading;
    }
  }
  return { title, headings, publicSources, blanks };
}

function lastHeading(markdown: string): string | undefined {
  const prose = markdown.replace(/^(`{3,}|~{3,})[\s\S]*?^\1/gm, "");
  return [...prose.matchAll(/^#{1,6} +(\S.*?)(?: +#+)? *$/gm)].at(-1)?.[1];
}
