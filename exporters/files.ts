import {
  closeSync,
  fchmodSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { InputError } from "../machines/input-error.ts";
import { type DecodedText, decodeText } from "../machines/text.ts";

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file. Check its name and the folder that you are in.",
  EISDIR: "it is a folder. Name a file.",
  ENOTDIR: "part of that path is a file, not a folder. Check the path.",
  EEXIST: "part of that path is a file, not a folder. Check the path.",
  EACCES: "you do not have permission. Change the permissions, or choose another place.",
  EPERM: "you do not have permission, or another program has it open.",
  EROFS: "the disk is read-only. Choose another place.",
  ENOSPC: "the disk is full. Make room, or choose another place.",
  ENAMETOOLONG: "the name is too long.",
};

function fileError(verb: "read" | "write", path: string, error: unknown): InputError {
  const { code = "", message } = error as NodeJS.ErrnoException;
  return new InputError(`cannot ${verb} ${path}: ${REASONS[code] ?? message}`);
}

/** Nothing, where the path leads nowhere. Reading or writing it will say why. */
function statusOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

export function isFolder(path: string): boolean {
  return statusOf(path)?.isDirectory() ?? false;
}

/** Whether two paths lead to one existing file, through links or a file system that ignores case. */
export function isSameFile(first: string, second: string): boolean {
  if (!statusOf(first) || !statusOf(second)) return false;
  const [a, b] = [first, second].map((path) => statSync(path, { bigint: true }));
  return a.dev === b.dev && a.ino === b.ino;
}

export function readBytes(path: string): Uint8Array {
  try {
    return readFileSync(path);
  } catch (error) {
    throw fileError("read", path, error);
  }
}

/** A text file in whatever encoding it was saved. */
export function readText(path: string, options?: Parameters<typeof decodeText>[1]): DecodedText {
  const bytes = readBytes(path);
  try {
    return decodeText(bytes, options);
  } catch (error) {
    throw error instanceof InputError ? fileError("read", path, error) : error;
  }
}

function replaceFile(path: string, contents: string | Uint8Array, mode: number | undefined): void {
  const draft = join(dirname(path), `.corebook-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
  const file = openSync(draft, "wx", mode);
  try {
    try {
      if (mode !== undefined) fchmodSync(file, mode);
      writeFileSync(file, contents);
      fsyncSync(file);
    } finally {
      closeSync(file);
    }
    renameSync(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
}

/** Writes a whole file or leaves the old one as it was. Makes the folders on the way. */
export function writeAtomically(path: string, contents: string | Uint8Array): void {
  const old = statusOf(path);
  try {
    if (old === undefined) {
      mkdirSync(dirname(path), { recursive: true });
      replaceFile(path, contents, undefined);
    } else if (old.isFile()) {
      replaceFile(realpathSync(path), contents, old.mode & 0o777);
    } else {
      // A pipe or a device must be written to, not replaced.
      writeFileSync(path, contents);
    }
  } catch (error) {
    throw fileError("write", path, error);
  }
}
