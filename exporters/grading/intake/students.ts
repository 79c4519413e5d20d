import { InputError } from "../../../machines/input-error.ts";
import type { Sender } from "../submission.ts";
import type { Part } from "./collect.ts";
import type { Entry } from "./entry.ts";
import { append } from "./groups.ts";
import { LIMITS } from "./limits.ts";
import { type Names, rankOf, stemOf } from "./names.ts";
import { type Stamp, stampsOf } from "./platforms.ts";
import { isZip, openZip } from "./zip.ts";

/** One student's files, not yet read. */
export interface Bundle {
  readonly sender: Sender;
  readonly parts: readonly Part[];
  /** Canvas or Moodle says whose they are. */
  readonly isStamped?: boolean;
}

const NBGRADER_FOLDERS = ["source", "release", "autograded", "feedback", "gradebook.db", "nbgrader_config.py"];
const ATTACHMENT = /\.(?:pdf|docx?|odt|rtf|png|jpe?g)$/i;
const README = /^readme(?:\.md|\.txt)?$/i;
/** More numbered notebooks than one student would hand in. */
const CROWD = 6;

const stem = (entry: Entry): string => (entry.kind === "folder" ? entry.name : stemOf(entry.name));
const isContainer = (entry: Entry): boolean => entry.kind === "folder" || isZip(entry);
const isNotebook = (entry: Entry): boolean => entry.kind === "file" && rankOf(entry.name) === 0;
const isText = (entry: Entry): boolean => entry.kind === "file" && rankOf(entry.name) < 2;
const count = (entries: readonly Entry[]): number => new Set(entries.map(stem)).size;

/** Works out whose each file is. In doubt it keeps files apart: that shows, and a merger would not. */
export class Sorter {
  constructor(private readonly names: Names) {}

  /** The only thing that the teacher named, which is more likely a class than something found inside one is. */
  sole(entry: Entry): Bundle[] {
    const isStamped = stampsOf([entry], this.names).size > 0;
    return isStamped || !isContainer(entry) ? this.members([entry]) : this.container(entry, 0, true);
  }

  /** Things that lie side by side, each a student's or a class of its own. */
  members(entries: readonly Entry[], depth = 0, isAlone = false): Bundle[] {
    const stamps = stampsOf(entries, this.names);
    const stamped = new Map<string, { stamp: Stamp; entry: Entry }[]>();
    const plain = new Map<string, Part[]>();
    const bundles: Bundle[] = [];
    const sorted = new Map<Entry, Bundle[]>();
    for (const entry of entries) {
      const stamp = stamps.get(entry);
      if (stamp) append(stamped, stamp.key, { stamp, entry });
      else
        sorted.set(entry, isContainer(entry) ? this.container(entry, depth, isAlone && isZip(entry)) : [whole(entry)]);
    }
    const containers = [...sorted].filter(([entry]) => isContainer(entry));
    const isFolderEach = 2 * containers.filter(([, found]) => found.length === 1).length > containers.length;
    for (const [entry, found] of sorted) {
      for (const bundle of isFolderEach && this.mayBeOne(entry, found) ? [whole(entry)] : found) {
        const name = stem(entry);
        const isOwn = bundle.parts[0].entry === entry && bundle.sender.name === name;
        // A zip can hold two files of one name, and `ada.smith` has no extension.
        const isTwin = plain.get(name)?.some((part) => part.entry.name === entry.name);
        const isKnown = isContainer(entry) || isText(entry) || ATTACHMENT.test(entry.name);
        if (isOwn && isKnown && !isTwin) append(plain, name, bundle.parts[0]);
        else bundles.push(bundle);
      }
    }
    for (const [name, parts] of plain) bundles.push({ sender: { name }, parts });
    for (const files of stamped.values()) {
      files.sort((a, b) => (a.stamp.upload ?? 0) - (b.stamp.upload ?? 0));
      const { sender } = (files.find(({ stamp }) => stamp.sender.isLate) ?? files[0]).stamp;
      bundles.push({ sender, isStamped: true, parts: files.map(({ stamp, entry }) => ({ name: stamp.name, entry })) });
    }
    return bundles;
  }

  /** Among students' folders, one that looks like a tiny class is a student's with oddly named files. */
  private mayBeOne(entry: Entry, found: readonly Bundle[]): boolean {
    if (found.length < 2 || found.length >= CROWD || this.names.isOfClass(stem(entry))) return false;
    const copies = found.filter(({ parts }) => parts.some((part) => this.isThisLesson(part.entry)));
    return copies.length < 2 && !found.some(({ isStamped }) => isStamped);
  }

  /** Whose a folder of this name is. */
  senderOf(name: string): Sender {
    const folder: Entry = { kind: "folder", name, origin: name, zipDepth: 0, list: () => [] };
    return stampsOf([folder], this.names).get(folder)?.sender ?? { name };
  }

  private container(entry: Entry, depth: number, isSole: boolean): Bundle[] {
    const inside = depth < LIMITS.folderDepth ? contentsOf(entry) : undefined;
    const name = stem(entry);
    if (!inside) return [whole(entry)];
    const isNobodys = this.names.isOfClass(name) || (isSole && entry.kind === "folder");
    if (inside.length === 0) return isSole && isNobodys ? [] : [whole(entry)];

    const submitted = inside.find((child) => child.kind === "folder" && child.name === "submitted");
    if (submitted && inside.some((child) => NBGRADER_FOLDERS.includes(child.name))) {
      return this.container(submitted, depth + 1, true);
    }
    if (name === "submitted" && inside.every(({ kind }) => kind === "folder")) {
      const stamps = stampsOf(inside, this.names);
      if (stamps.size === 0 && inside.every(holdsOnlyFolders)) return inside.map(whole);
    }
    if (this.isClass(name, inside, isSole, isNobodys)) {
      const work = inside.filter((child) => !README.test(child.name));
      return this.members(work, depth + 1, isSole && work.length === 1);
    }
    const wrapped = inside.filter(isContainer);
    if (inside.some(isNotebook)) return [whole(entry)];
    // A class may be wrapped in any number of folders and zips.
    const within = wrapped.map((child) => this.container(child, depth + 1, isSole && wrapped.length === 1));
    const holdsClass = within.some((found) => found.length > 1 || found[0]?.isStamped);
    if (!holdsClass) return [whole(entry)];
    const loose = inside.filter((child) => !isContainer(child) && !this.names.isOfWork(stem(child)));
    return [...within.flat(), ...this.members(loose, depth + 1)];
  }

  /** `isNobodys` is for a folder whose name is unlikely to be a student's. */
  private isClass(name: string, inside: readonly Entry[], isSole: boolean, isNobodys: boolean): boolean {
    const { names } = this;
    if (stampsOf(inside, names).size > 0) return true;
    const isPersonal = (child: Entry): boolean => !names.isOfWork(stem(child)) && !names.isOwnedBy(stem(child), name);
    const personal = inside.filter((child) => (isNobodys || isContainer(child) || isText(child)) && isPersonal(child));
    const notebooks = inside.filter(isNotebook);
    const hasLesson = inside.some((child) => names.isLesson(stem(child)));
    if (names.isOfClass(name)) return personal.length > 0 || count(inside) > 1;
    // `hw1` to `hw30` are a class, though each name could be anyone's.
    const isNumbered =
      notebooks.every((child) => !names.isExactlyLesson(stem(child))) &&
      notebooks.every((child) => /\d$/.test(stem(child)));
    if (isNumbered && count(notebooks) >= (isSole ? 2 : CROWD)) return true;
    const isCrowded = count(notebooks) > 2 || count(inside.filter(isText)) > CROWD + names.cellIds.length;
    if (isNobodys && isCrowded) return true;
    if (isSole && inside.filter((child) => isContainer(child) && this.isThisLesson(child)).length > 1) return true;
    if (isNobodys) {
      const hasOwn = inside.some((child) => isText(child) && !isPersonal(child) && !README.test(child.name));
      return count(personal) > 1 || personal.some((child) => !hasOwn || isContainer(child) || isNotebook(child));
    }
    if (isSole)
      return count(hasLesson ? personal.filter((child) => isNotebook(child) || isContainer(child)) : personal) > 1;
    // Beside the lesson's own notebook may lie the rest of the student's course, or the rest of the class.
    if (hasLesson) return count(personal) > 1 && count(personal.filter((child) => this.isThisLesson(child))) > 1;
    return count(notebooks.length > 0 ? personal.filter((child) => isNotebook(child) || isZip(child)) : personal) > 1;
  }

  /** Whether it is a copy of the lesson, or a folder with one. */
  private isThisLesson(entry: Entry): boolean {
    if (isContainer(entry)) return contentsOf(entry)?.some((child) => this.names.isLesson(stem(child))) ?? false;
    if (entry.kind !== "file" || !isText(entry) || entry.size > LIMITS.fileBytes) return false;
    try {
      const bytes = entry.read(0, entry.size);
      return this.names.cellIds.some((id) => bytes.includes(id));
    } catch (error) {
      if (error instanceof InputError) return false;
      throw error;
    }
  }
}

function whole(entry: Entry): Bundle {
  return { sender: { name: stem(entry) }, parts: [{ name: entry.name, entry }] };
}

/** As a student's folder does under nbgrader's `submitted`, where it has one for each assignment. */
function holdsOnlyFolders(entry: Entry): boolean {
  return contentsOf(entry)?.every(({ kind }) => kind === "folder") ?? true;
}

/** Nothing for what cannot be opened. Reading the submission will say why. */
function contentsOf(entry: Entry): readonly Entry[] | undefined {
  try {
    if (entry.kind === "folder") return entry.list();
    return entry.zipDepth < 2 ? openZip(entry).list() : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
