import { InputError } from "../../../machines/input-error.ts";
import type { HandedIn } from "../submission.ts";
import type { Entry, FileEntry } from "./entry.ts";
import { LIMITS, megabytes } from "./limits.ts";
import { rankOf } from "./names.ts";
import { isZip, openZip } from "./zip.ts";

/** A file, folder or zip of one student's, under the name that the student knows it by. */
export interface Part {
  readonly name: string;
  readonly entry: Entry;
}

/** Reads all the files of a submission. It never throws, and never gives nothing. */
export function collect(parts: readonly Part[]): HandedIn[] {
  const collection = new Collection();
  for (const { name, entry } of parts)
    collection.add(entry, name, parts.length === 1 || name === "" ? "" : `${name}/`, 0);
  const { files } = collection;
  return files.length > 0 ? files : [{ name: parts[0].entry.name, contents: { problem: "It has no files in it." } }];
}

class Collection {
  readonly files: HandedIn[] = [];
  private bytesLeft: number = LIMITS.submissionBytes;
  private entriesLeft: number = LIMITS.entries;

  /** `prefix` starts the names of whatever is inside the entry. */
  add(entry: Entry, name: string, prefix: string, depth: number): void {
    if (this.entriesLeft < 0) return;
    try {
      if (this.entriesLeft-- === 0) {
        throw new InputError(`Only the first ${LIMITS.entries} files of a submission are read.`);
      }
      if (depth > LIMITS.folderDepth) throw new InputError(`It lies more than ${LIMITS.folderDepth} folders deep.`);
      if (entry.kind === "file" && !isZip(entry)) {
        this.files.push({ name, contents: this.read(entry) });
        return;
      }
      if (entry.kind === "file" && entry.zipDepth > 0) this.spend(entry.size);
      const folder = entry.kind === "file" ? openZip(entry) : entry;
      // Likely answers first, so that it is the films and build folders that meet a limit.
      const rank = (each: Entry): number => (each.kind === "folder" ? 1.5 : rankOf(each.name));
      for (const child of folder.list().toSorted((a, b) => rank(a) - rank(b))) {
        this.add(child, prefix + child.name, `${prefix}${child.name}/`, depth + 1);
      }
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.files.push({ name: name || entry.name, contents: { problem: error.message } });
    }
  }

  private read(file: FileEntry): Uint8Array {
    if (file.size > LIMITS.fileBytes) {
      const advice = rankOf(file.name) === 0 ? " Clear the notebook's outputs, and save it again." : "";
      throw new InputError(`It is larger than ${megabytes(LIMITS.fileBytes)}.${advice}`);
    }
    this.spend(file.size);
    const bytes = file.read(0, file.size);
    // A view of a larger buffer would take all of that to a worker.
    return bytes.length === bytes.buffer.byteLength ? new Uint8Array(bytes.buffer) : new Uint8Array(bytes);
  }

  private spend(bytes: number): void {
    if (bytes > this.bytesLeft) {
      throw new InputError(`With it, the submission is larger than ${megabytes(LIMITS.submissionBytes)}.`);
    }
    this.bytesLeft -= bytes;
  }
}
