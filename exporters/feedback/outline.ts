import type { Assignment } from "../assignment/assignment.ts";
import { withoutRegions } from "../lesson/regions.ts";

/** The little that feedback may take from a lesson. Students have all of it in their notebooks. */
export interface Outline {
  readonly title: string;
  /** The heading of each exercise that has one to itself. */
  readonly headings: ReadonlyMap<string, string>;
  readonly publicSources: ReadonlyMap<string, string>;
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
  let heading: string | undefined;
  for (const { kind, source, role } of cells) {
    if (role?.kind === "exercise") {
      if (heading && heading !== title) headings.set(role.name, heading);
      heading = undefined;
    } else if (role?.kind === "test" && role.publicSource) {
      publicSources.set(role.name, role.publicSource);
    } else if (kind === "markdown") {
      heading = lastHeading(withoutRegions(source)) ?? heading;
    }
  }
  return { title, headings, publicSources };
}

function lastHeading(markdown: string): string | undefined {
  const prose = markdown.replace(/^(`{3,}|~{3,})[\s\S]*?^\1/gm, "");
  return [...prose.matchAll(/^#{1,6} +(\S.*?)(?: +#+)? *$/gm)].at(-1)?.[1];
}
