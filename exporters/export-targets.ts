import { extname, join, parse } from "node:path";
import { InputError } from "../machines/input-error.ts";
import { isFolder } from "./files.ts";
import { FORMATS, type Format } from "./formats.ts";
import { FileNames } from "./grading/records/file-names.ts";
import { hasLessonExtension, type Lesson } from "./lesson/read.ts";

/** A file or folder to make. */
export interface Target {
  readonly path: string;
  readonly lesson: Lesson;
  readonly student?: string;
}

/** `output` itself for a single lesson, unless that is a folder to put its file in. */
export function lessonTargets(lessons: readonly Lesson[], format: Format, output: string): Target[] {
  const namesFolder = isFolder(output) || /[\\/]$/.test(output);
  if (!namesFolder && namesFile(output)) {
    if (lessons.length > 1) {
      throw new InputError(`${lessons.length} lessons cannot go into the one file ${output}. Give -o a folder.`);
    }
    checkEnding(output, format);
  }
  if (lessons.length === 1 && !namesFolder) return [{ lesson: lessons[0], path: output }];
  refuseNamesakes(lessons, output, format);
  return lessons.map((lesson) => ({
    lesson,
    path: format.isFolder ? output : join(output, parse(lesson.path).name + format.extension),
  }));
}

/** OUT/ID.ext, in a folder for each lesson if there are several. */
export function studentTargets(
  lessons: readonly Lesson[],
  format: Format,
  output: string,
  students: readonly string[],
): Target[] {
  if (!isFolder(output) && namesFile(output)) {
    throw new InputError(`--roster makes a file for each student, which cannot all be ${output}. Give -o a folder.`);
  }
  refuseNamesakes(lessons, output, { extension: "" });
  const names = new FileNames();
  const files = students.map((student) => names.take(student) + format.extension);
  return lessons.flatMap((lesson) => {
    const folder = lessons.length > 1 ? join(output, parse(lesson.path).name) : output;
    return students.map((student, index) => ({ lesson, student, path: join(folder, files[index]) }));
  });
}

/** Whether it ends as some format's files do. */
function namesFile(path: string): boolean {
  const ending = extname(path).toLowerCase();
  return hasLessonExtension(path) || [...FORMATS.values()].some(({ extension }) => extension === ending);
}

function checkEnding(path: string, { extension }: Format): void {
  const ending = extname(path).toLowerCase();
  if ((hasLessonExtension(path) && ending !== ".ipynb" ? ".md" : ending) === extension) return;
  throw new InputError(`this format makes ${extension} files, so it cannot be called ${path}. Change -o or --to.`);
}

function refuseNamesakes(lessons: readonly Lesson[], output: string, { extension }: Pick<Format, "extension">): void {
  // Some file systems ignore case.
  const names = lessons.map(({ path }) => parse(path).name.toLowerCase());
  for (const [index, { path }] of lessons.entries()) {
    const first = names.indexOf(names[index]);
    if (first === index) continue;
    const target = join(output, parse(path).name + extension);
    throw new InputError(`${lessons[first].path} and ${path} would both become ${target}. Export them separately.`);
  }
}
