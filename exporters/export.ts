import { extname, join, parse } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { InputError } from "../machines/input-error.ts";
import { counted } from "../machines/numbers.ts";
import { isFolder, isSameFile, writeAtomically } from "./files.ts";
import { type Contents, type ExportOptions, FORMATS, type Format, type Job } from "./formats.ts";
import { hasLessonExtension, type Lesson, readLesson } from "./lesson/read.ts";

/** A file or folder to make. */
interface Target {
  readonly path: string;
  readonly lesson: Lesson;
  readonly student?: string;
}

function formatFor(name: string, options: ExportOptions): Format {
  const format = FORMATS.get(name);
  if (!format) {
    throw new InputError(`there is no format "${name}". Give --to one of: ${[...FORMATS.keys()].join(", ")}.`);
  }
  for (const option of Object.keys(options) as (keyof ExportOptions)[]) {
    if (options[option] === undefined || format.options.includes(option)) continue;
    const others = [...FORMATS].filter(([, other]) => other.options.includes(option)).map(([other]) => other);
    throw new InputError(`--${option} does not go with --to ${name}. It is for: ${others.join(", ")}.`);
  }
  if (options.student?.trim() === "") throw new InputError("--student needs an id, and was given an empty one.");
  if (options.student !== undefined && options.roster !== undefined) {
    throw new InputError("give --student for one student, or --roster for the class, but not both.");
  }
  return format;
}

/** The target of each lesson: `output` itself for a single lesson, unless that is a file's folder. */
function lessonTargets(lessons: readonly Lesson[], { extension }: Format, output: string): Target[] {
  const namesFolder = isFolder(output) || /[\\/]$/.test(output);
  if (lessons.length === 1 && (extension === "" || !namesFolder)) return [{ lesson: lessons[0], path: output }];
  if (!namesFolder && namesFile(output)) {
    throw new InputError(`${lessons.length} lessons cannot go into the one file ${output}. Give -o a folder.`);
  }
  return lessons.map((lesson) => ({ lesson, path: join(output, parse(lesson.path).name + extension) }));
}

/** OUT/ID.ext, in a folder for each lesson if there are several. */
async function studentTargets(
  lessons: readonly Lesson[],
  { extension }: Format,
  output: string,
  students: readonly string[],
): Promise<Target[]> {
  if (!isFolder(output) && namesFile(output)) {
    throw new InputError(`--roster makes a file for each student, which cannot all be ${output}. Give -o a folder.`);
  }
  const names = students.map((id) => id.replace(/[^\p{L}\p{N}@._-]|^[.-]/gu, "_"));
  return lessons.flatMap((lesson) => {
    const folder = lessons.length > 1 ? join(output, parse(lesson.path).name) : output;
    return students.map((student, index) => ({ lesson, student, path: join(folder, names[index] + extension) }));
  });
}

function namesFile(path: string): boolean {
  const ending = extname(path).toLowerCase();
  return hasLessonExtension(path) || (ending !== "" && [...FORMATS.values()].some((f) => f.extension === ending));
}

function checkTargets(targets: readonly Target[], { extension }: Format): void {
  const taken = new Map<string, Target>();
  for (const target of targets) {
    const { path, lesson } = target;
    // Some file systems ignore case.
    const first = taken.get(path.toLowerCase());
    if (first) {
      throw new InputError(
        `${first.lesson.path} and ${lesson.path} would both become ${path}. Export them separately.`,
      );
    }
    taken.set(path.toLowerCase(), target);
    const ending = extname(path).toLowerCase();
    const kind = hasLessonExtension(path) && ending !== ".ipynb" ? ".md" : ending;
    if (namesFile(path) && kind !== extension) {
      const made = extension === "" ? "a folder" : `${extension} files`;
      throw new InputError(`this format makes ${made}, so it cannot be called ${path}. Change -o or --to.`);
    }
  }
}

function protectInputs(files: Iterable<string>, lessons: readonly string[], roster: string | undefined): void {
  for (const file of files) {
    const lesson = lessons.find((path) => isSameFile(path, file));
    if (lesson) throw new InputError(`writing ${file} would replace the lesson ${lesson}. Give -o another name.`);
    if (roster !== undefined && isSameFile(roster, file)) {
      throw new InputError(`writing ${file} would replace the roster. Give -o another name.`);
    }
  }
}

function jobFor({ lesson, student }: Target, students: Job["students"], warn: Job["warn"]): Job {
  return {
    lesson,
    students,
    warn,
    async prepare() {
      const { prepare } = await import("./assignment/prepare.ts");
      const assignment = await prepare(lesson, student);
      const whose = assignment.variant === undefined ? "" : `in the variant for ${assignment.variant}: `;
      for (const { report } of assignment.faults) warn(whose + stripVTControlCharacters(report));
      if (assignment.varies && student === undefined && students === undefined) {
        const wayOut = "Answers to it would be graded against other numbers. Add --student ID or --roster FILE.";
        warn(`${lesson.path} varies by student, and this copy is for no student. ${wayOut}`);
      }
      return assignment;
    },
  };
}

async function studentsOf(roster: string, warn: Job["warn"]): Promise<string[]> {
  const { readRoster } = await import("./grading/records/roster.ts");
  const { students, warnings } = readRoster(roster);
  for (const warning of warnings) warn(warning);
  return students.map(({ id }) => id);
}

/** Exports every lesson, or none if one of them has a mistake. `tell` hears of warnings and of what is written. */
export async function exportLessons(
  paths: readonly string[],
  formatName: string,
  output: string,
  tell?: (message: string) => void,
  options: ExportOptions = {},
): Promise<void> {
  const format = formatFor(formatName, options);
  if (output === "") throw new InputError("-o needs a file or a folder, and was given an empty name.");
  const lessons = paths.map(readLesson);
  const warned = new Set<string>();
  const warn = (message: string): void => {
    if (!warned.has(message)) tell?.(`Warning: ${message}`);
    warned.add(message);
  };
  for (const warning of lessons.flatMap(({ warnings }) => warnings)) warn(warning);

  const students = options.roster === undefined ? undefined : await studentsOf(options.roster, warn);
  const isForClass = students !== undefined && format.isPersonal;
  const targets = isForClass
    ? await studentTargets(lessons, format, output, students)
    : lessonTargets(lessons, format, output).map((target) => ({ ...target, student: options.student }));
  checkTargets(targets, format);

  const files = new Map<string, Contents>();
  const exporter = await format.load(options);
  try {
    for (const [index, target] of targets.entries()) {
      const made = await exporter.render(jobFor(target, students, warn));
      if (typeof made === "string" || made instanceof Uint8Array) files.set(target.path, made);
      else for (const [name, contents] of made) files.set(join(target.path, name), contents);
      if ((index + 1) % 50 === 0) tell?.(`Made ${index + 1} of ${targets.length}`);
    }
  } finally {
    await exporter.close?.();
  }
  protectInputs(files.keys(), paths, options.roster);
  for (const [path, contents] of files) writeAtomically(path, contents);
  if (isForClass) tell?.(`Wrote ${counted(files.size, "file")} in ${output}`);
  else for (const { path } of targets) tell?.(`Wrote ${path}`);
}
