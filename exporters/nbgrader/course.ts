import { existsSync } from "node:fs";
import { basename, dirname, extname, isAbsolute, join } from "node:path";
import { LANGUAGE_NAME } from "../../kernel/notebook/identity.ts";
import type { Assignment } from "../assignment/assignment.ts";
import { isSameFile, readBytes } from "../files.ts";
import type { Contents, Folder } from "../formats.ts";
import { type Lesson, lessonError, lessonName } from "../lesson/lesson.ts";
import { CONFIG, CONFIG_NAME, SPARE_CONFIG_NAME } from "./config.ts";
import { filesReadBy } from "./lesson-files.ts";
import { sourceNotebook } from "./source-notebook.ts";

type Warn = (message: string) => void;

/**
 * What nbgrader needs for an assignment. `out` is a course folder, or else the notebook itself,
 * and the paths start from that folder or from the notebook's.
 */
export async function nbgraderFiles(assignment: Assignment, out: string, warn: Warn): Promise<Folder> {
  const { lesson } = assignment;
  const isCourse = extname(out).toLowerCase() !== ".ipynb";
  const root = isCourse ? out : dirname(out);
  // nbgrader refuses a plus sign in a name, and reads the others as patterns.
  const name = lessonName(lesson).replace(/[+*?[\](){}^$|\\]/g, "-");
  const notebook = isCourse ? join("source", name, `${name}.ipynb`) : basename(out);
  if (assignment.varies) {
    warn(`nbgrader has one notebook for the whole class, so every student gets the same variant of ${lesson.path}.`);
  }
  const files = new Map<string, Contents>([[notebook, sourceNotebook(assignment)]]);
  for (const [path, bytes] of await filesToRelease(lesson, warn)) {
    const target = join(dirname(notebook), path);
    if (!isSameFile(join(root, target), join(dirname(lesson.path), path))) files.set(target, bytes);
  }
  const config = configNameIn(root, warn);
  return config ? files.set(config, CONFIG) : files;
}

/** nbgrader gives students every file that lies beside the notebook. */
async function filesToRelease(lesson: Lesson, warn: Warn): Promise<[string, Uint8Array][]> {
  return [...(await filesReadBy(lesson))].flatMap(([path, { bytes, reader }]): [string, Uint8Array][] => {
    if (reader === "solutions") {
      warn(`only a solution reads ${path}, so it is left out: nbgrader would give it to students.`);
      return [];
    }
    if (isAbsolute(path)) {
      throw lessonError(lesson, `nbgrader hands out one folder, and ${path} is outside the lesson's. Move it inside.`);
    }
    if (reader === "hidden tests") warn(`a hidden test reads ${path}, and nbgrader will give that file to students.`);
    return [[path, bytes]];
  });
}

/** A teacher's own configuration is never replaced. */
function configNameIn(root: string, warn: Warn): string | undefined {
  const path = join(root, CONFIG_NAME);
  if (!existsSync(path)) return CONFIG_NAME;
  const text = new TextDecoder().decode(readBytes(path));
  if (text.includes(`"${LANGUAGE_NAME}"`) && text.includes("corebook_keep_tests_hidden")) return undefined;
  const spare = join(root, SPARE_CONFIG_NAME);
  warn(`${path} was left as it is, and lacks corebook's settings. Copy all of ${spare} to the end of it.`);
  return SPARE_CONFIG_NAME;
}
