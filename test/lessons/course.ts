import { readdirSync } from "node:fs";
import { join } from "node:path";
import { type Lesson, readLesson, runnableSource } from "../../exporters/lesson/read.ts";
import { Notebook } from "../../kernel/notebook/notebook.ts";
import { projectRoot } from "../references/tools.ts";

const folder = join(projectRoot, "lessons");

export const LESSON_FILES = readdirSync(folder).filter((name) => name.endsWith(".md"));

export const lessonNamed = (name: string) => readLesson(join(folder, name));

export const codeCells = (lesson: Lesson) => lesson.cells.filter((cell) => cell.kind === "code");

export function newNotebook() {
  return new Notebook({
    readFile(path) {
      throw new Error(`A lesson must work without other files, but this one reads ${path}.`);
    },
    pause: async () => {},
  });
}

/** Runs every cell, drawing its views as a front end would, and gives the name of each failure by cell id. */
export async function failuresOf(lesson: Lesson) {
  const notebook = newNotebook();
  const failures: Record<string, string> = {};
  for (const cell of codeCells(lesson)) {
    const failure = await notebook.execute({ source: runnableSource(cell), id: cell.id, emit: () => {} });
    if (failure) failures[cell.id] = failure.name;
  }
  return failures;
}
