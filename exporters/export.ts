import { extname, join, parse } from "node:path";
import { InputError } from "../machines/input-error.ts";
import { prepare } from "./assignment/prepare.ts";
import { isFolder, isSameFile, writeAtomically } from "./files.ts";
import { hasLessonExtension, type Lesson, readLesson } from "./lesson/read.ts";
import { studentCopy } from "./lesson/student-copy.ts";
import { writeMyst } from "./lesson/write-myst.ts";
import { writeNotebook } from "./lesson/write-notebook.ts";

type Contents = string | Uint8Array;

interface Format {
  readonly extension: string;
  render(lesson: Lesson): Contents | Promise<Contents>;
}

const FORMATS: ReadonlyMap<string, Format> = new Map<string, Format>([
  ["notebook", { extension: ".ipynb", render: writeNotebook }],
  [
    "student",
    { extension: ".ipynb", render: async (lesson) => writeNotebook(studentCopy((await prepare(lesson)).lesson)) },
  ],
  ["markdown", { extension: ".md", render: writeMyst }],
]);

/** The file for each lesson: `output` itself for a single lesson, unless it is a folder. */
function targetsFor(paths: readonly string[], { extension }: Format, output: string): string[] {
  if (output === "") throw new InputError("-o needs a file or a folder, and was given an empty name.");
  if (isFolder(output) || /[\\/]$/.test(output) || (paths.length > 1 && !hasLessonExtension(output))) {
    return paths.map((path) => join(output, parse(path).name + extension));
  }
  if (paths.length > 1) {
    throw new InputError(`${paths.length} lessons cannot go into the one file ${output}. Give -o a folder.`);
  }
  return [output];
}

function checkTargets(paths: readonly string[], targets: readonly string[], { extension }: Format): void {
  for (const [index, target] of targets.entries()) {
    const input = paths.find((path) => isSameFile(path, target));
    if (input) throw new InputError(`writing ${target} would replace the lesson ${input}. Give -o another name.`);
    // Some file systems ignore case.
    const first = targets.findIndex((other) => other.toLowerCase() === target.toLowerCase());
    if (first < index) {
      throw new InputError(`${paths[first]} and ${paths[index]} would both become ${target}. Export them separately.`);
    }
    if (hasLessonExtension(target) && (extname(target).toLowerCase() === ".ipynb") !== (extension === ".ipynb")) {
      throw new InputError(
        `this format makes ${extension} files, so it cannot be called ${target}. Change -o or --to.`,
      );
    }
  }
}

/** Exports every lesson, or none if one of them has a mistake. `tell` hears of warnings and of each file written. */
export async function exportLessons(
  paths: readonly string[],
  formatName: string,
  output: string,
  tell?: (message: string) => void,
): Promise<void> {
  const format = FORMATS.get(formatName);
  if (!format) {
    throw new InputError(`there is no format "${formatName}". Give --to one of: ${[...FORMATS.keys()].join(", ")}.`);
  }
  const lessons = paths.map(readLesson);
  const targets = targetsFor(paths, format, output);
  checkTargets(paths, targets, format);
  const contents: Contents[] = [];
  for (const lesson of lessons) contents.push(await format.render(lesson));
  for (const [index, target] of targets.entries()) {
    for (const warning of lessons[index].warnings) tell?.(`Warning: ${warning}`);
    writeAtomically(target, contents[index]);
    tell?.(`Wrote ${target}`);
  }
}
