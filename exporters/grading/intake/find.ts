import { existsSync, lstatSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, resolve, sep } from "node:path";
import { InputError } from "../../../machines/input-error.ts";
import type { Lesson } from "../../lesson/lesson.ts";
import type { Submission } from "../submission.ts";
import { collect } from "./collect.ts";
import { diskEntry, type Ignored, identityOf } from "./disk.ts";
import { byName, type Entry, isLitter } from "./entry.ts";
import { append } from "./groups.ts";
import { Names } from "./names.ts";
import { type Bundle, Sorter } from "./students.ts";

export interface FindOptions {
  readonly lesson: Lesson;
  /** The teacher's own files and folders, which a pattern or a folder may sweep in. */
  readonly ignore?: readonly string[];
}

/**
 * Sorts files, folders and zips into students, in order of name. Two may have the same name.
 * Throws an InputError only for a path that does not exist.
 */
export function findSubmissions(paths: readonly string[], { lesson, ignore = [] }: FindOptions): Submission[] {
  const names = new Names(lesson);
  const sorter = new Sorter(names);
  const own = [lesson.path, ...ignore].flatMap((path) => [path, realPath(path)]);
  const ignored = new Set(own.flatMap((path) => identityOf(path) ?? []));
  const given = new Map(paths.map((path) => [resolve(path), path]));
  for (const [path, typed] of given) {
    if (identityOf(path) === undefined && !existsSync(path)) {
      throw new InputError(
        `There is no file or folder called ${typed}. Check the name, and the folder that you are in.`,
      );
    }
  }
  const bundles = given.size === 1 ? sorter.sole(soleEntry(paths[0], ignored)) : several(given, ignored, sorter, names);
  return bundles
    .map(({ sender, parts }) => ({
      sender,
      origin: parts.map(({ entry }) => entry.origin).join(", "),
      read: () => collect(parts),
    }))
    .sort((a, b) => byName(a.sender, b.sender) || byName({ name: a.origin }, { name: b.origin }));
}

function realPath(path: string): string {
  return existsSync(path) ? realpathSync(path) : path;
}

/** A link to the whole folder of submissions is the teacher's own. */
function soleEntry(typed: string, ignored: Ignored): Entry {
  const path = resolve(typed);
  const isLinkedFolder = lstatSync(path).isSymbolicLink() && existsSync(path) && statSync(path).isDirectory();
  return diskEntry(isLinkedFolder ? realpathSync(path) : path, basename(path), typed, ignored);
}

function several(given: ReadonlyMap<string, string>, ignored: Ignored, sorter: Sorter, names: Names): Bundle[] {
  const folders = new Map<string, Entry[]>();
  const isIgnored = (path: string): boolean => ignored.has(identityOf(path) ?? "");
  const kept = new Set([...given.keys()].filter((path) => !isLitter(basename(path)) && !isIgnored(path)));
  for (const path of kept) {
    const above = ancestorsOf(path);
    if (
      above.some((folder) => kept.has(folder) || (given.has(folder) && isIgnored(folder))) ||
      /[\\/](?:__MACOSX|\.ipynb_checkpoints)[\\/]/.test(path)
    )
      continue;
    append(folders, above[0] ?? path, diskEntry(path, basename(path), given.get(path) ?? path, ignored));
  }
  const found = Array.from(folders, ([folder, entries]) => ({ folder, bundles: sorter.members(entries.sort(byName)) }));
  // `submitted/*/hw1/hw1.ipynb`: the students' names are those of the folders.
  const firstName = found[0]?.bundles[0]?.sender.name;
  const isUniform = found.length > 2 && found.every(({ bundles }) => bundles.every((b) => b.sender.name === firstName));
  const steps = found.map(({ folder }) => folder.split(sep));
  const fork = steps[0]?.findIndex((step, index) => steps.some((other) => other[index] !== step)) ?? -1;
  return found.flatMap(({ bundles }, index) => {
    const isNameless = isUniform || bundles.every(({ sender }) => names.isOfWork(sender.name));
    const owner = steps[index].slice(fork).findLast((step) => !names.isOfWork(step)) ?? steps[index][fork];
    if (fork < 0 || !isNameless || owner === undefined || bundles.length === 0) return bundles;
    const parts = bundles.flatMap((bundle) => bundle.parts);
    return { sender: sorter.senderOf(owner), parts };
  });
}

/** The nearest first. */
function ancestorsOf(path: string): string[] {
  const parent = dirname(path);
  return parent === path ? [] : [parent, ...ancestorsOf(parent)];
}
