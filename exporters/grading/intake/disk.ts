import { closeSync, constants, lstatSync, openSync, readdirSync, readSync, type Stats } from "node:fs";
import { sep } from "node:path";
import { InputError } from "../../../machines/input-error.ts";
import { decodeText } from "../../../machines/text.ts";
import { byName, type Entry, type FileEntry, isLitter } from "./entry.ts";

/** A name on disk need not be UTF-8, and then only its bytes lead back to the file. */
type Path = string | Buffer;

/** Tells the teacher's own files, by `identityOf`. */
export type Ignored = ReadonlySet<string>;

/** The same for every path to one file. */
export function identityOf(path: Path): string | undefined {
  try {
    const { dev, ino } = lstatSync(path, { bigint: true });
    return ino === 0n ? undefined : `${dev}:${ino}`;
  } catch {
    return undefined;
  }
}

/** Follows no link: one could lead to the solutions, or to any file of the teacher's. */
export function diskEntry(path: Path, name: string, origin: string, ignored: Ignored): Entry {
  const place = { name: name.normalize(), origin, zipDepth: 0 };
  const refused = (problem: string): FileEntry => ({
    kind: "file",
    ...place,
    size: 0,
    read: () => {
      throw new InputError(problem);
    },
  });
  let stats: Stats;
  try {
    stats = lstatSync(path);
  } catch (error) {
    return refused(failure(error).message);
  }
  if (stats.isSymbolicLink()) return refused("It is a link, and links are not followed. Hand in the file itself.");
  if (stats.isDirectory()) return { kind: "folder", ...place, list: () => listFolder(path, origin, ignored) };
  if (!stats.isFile()) return refused("It is not an ordinary file.");
  return { kind: "file", ...place, size: stats.size, read: (offset, length) => readPart(path, offset, length) };
}

function listFolder(folder: Path, origin: string, ignored: Ignored): Entry[] {
  let names: Buffer[];
  try {
    names = readdirSync(folder, { encoding: "buffer" });
  } catch (error) {
    throw failure(error);
  }
  return names
    .flatMap((bytes) => {
      const utf8 = bytes.toString();
      const isPlain = !utf8.includes("\ufffd");
      const name = isPlain ? utf8 : legacyName(bytes);
      const path =
        isPlain && typeof folder === "string"
          ? folder + sep + name
          : Buffer.concat([Buffer.from(folder), Buffer.from(sep), bytes]);
      if (isLitter(name) || (ignored.size > 0 && ignored.has(identityOf(path) ?? ""))) return [];
      return diskEntry(path, name, origin.endsWith(sep) ? origin + name : origin + sep + name, ignored);
    })
    .sort(byName);
}

function legacyName(bytes: Buffer): string {
  try {
    return decodeText(bytes).text;
  } catch {
    return bytes.toString("latin1");
  }
}

function readPart(path: Path, offset: number, length: number): Buffer {
  let file: number | undefined;
  try {
    file = openSync(path, constants.O_RDONLY | (constants.O_NOFOLLOW ?? 0));
    // Not from Node's shared pool, all of which would be copied to a worker with it.
    const bytes = Buffer.allocUnsafeSlow(length);
    let filled = 0;
    while (filled < length) {
      const count = readSync(file, bytes, filled, length - filled, offset + filled);
      if (count === 0) break;
      filled += count;
    }
    return bytes.subarray(0, filled);
  } catch (error) {
    throw failure(error);
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

function failure(error: unknown): InputError {
  const { code } = error as NodeJS.ErrnoException;
  if (code === "EACCES" || code === "EPERM") return new InputError("The grader has no permission to read it.");
  return new InputError(code === "ENOENT" ? "It is no longer there." : `The system could not read it (${code}).`);
}
