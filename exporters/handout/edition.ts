import type { Assignment } from "../assignment/assignment.ts";
import type { ExportOptions, Job } from "../formats.ts";
import type { Lesson } from "../lesson/lesson.ts";
import { type Block, blocksOf } from "./blocks.ts";
import { Prose } from "./prose.ts";
import { shownCells } from "./shown-cells.ts";

/** A lesson run and typeset, with or without its solutions. A handout and a deck each arrange its blocks. */
export interface Edition {
  /** Plain text. */
  readonly title: string;
  readonly authors: readonly string[];
  /** What sets this copy apart: that it has the solutions, and whose it is. */
  readonly marks: readonly string[];
  readonly language: string;
  readonly blocks: readonly Block[];
}

export async function editionOf(job: Job, { solutions = false }: ExportOptions): Promise<Edition> {
  const assignment: Assignment = await job.prepare();
  const { lesson, variant } = assignment;
  const prose = new Prose(lesson.path, job.warn);
  const blocks = blocksOf(await shownCells(assignment, solutions), assignment, prose);
  const opening = blocks.find(({ heading }) => heading)?.heading;
  const hasTitle = opening?.level === 1;
  const title = hasTitle && typeof lesson.metadata.title !== "string" ? opening.text : lesson.title;
  const { language } = lesson.metadata;
  return {
    title,
    authors: authorsOf(lesson),
    marks: [...(solutions ? ["With solutions"] : []), ...(variant === undefined ? [] : [`For ${variant}`])],
    language: typeof language === "string" ? language : "en",
    blocks: hasTitle ? blocks : [prose.title(title), ...blocks],
  };
}

/** Jupyter's are objects with a name, and MyST's may be names alone. */
function authorsOf({ metadata }: Lesson): string[] {
  return [metadata.authors ?? metadata.author ?? []]
    .flat()
    .map((author) => (author instanceof Object && "name" in author ? author.name : author))
    .filter((name) => typeof name === "string");
}
