import { readdirSync } from "node:fs";
import { join } from "node:path";
import { type Lesson, readLesson } from "../../exporters/lesson/read.ts";
import { projectRoot } from "../references/tools.ts";

const folder = join(projectRoot, "lessons");

export const LESSON_FILES = readdirSync(folder).filter((name) => name.endsWith(".md"));

export const lessonNamed = (name: string) => readLesson(join(folder, name));

export const codeCells = (lesson: Lesson) => lesson.cells.filter((cell) => cell.kind === "code");
