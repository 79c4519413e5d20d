import type { Sender } from "../submission.ts";
import type { Entry } from "./entry.ts";
import type { Names } from "./names.ts";

/** What Canvas or Moodle wrote into a file's name. */
export interface Stamp {
  /** The same for all of one student's files. */
  readonly key: string;
  readonly sender: Sender;
  /** The name that the student gave it. */
  readonly name: string;
  /** Canvas's number for the upload, which grows with time. */
  readonly upload?: number;
}

const MOODLE = /^(.*?)_(\d+)_assignsubmission_([a-z\d]+)(?:_(.*)|(\.\w+))?$/s;
const CANVAS_ANONYMOUS = /^(LATE_)?anon_(LATE_)?([A-Za-z\d]+)_(?:(\d+)_(.+)|((?:text|link)\.html))$/s;
const CANVAS = /^([^\sA-Z]*?)_(LATE_|late_)?(\d+)_(?:(\d+)_(.+)|((?:text|link)\.html))$/s;

function moodleStamp({ name, kind }: Entry): Stamp | undefined {
  const [, person, moodleId, plugin, own, extension = ""] = MOODLE.exec(name) ?? [];
  if (!moodleId) return undefined;
  // Under blind marking everyone is "Participant".
  const isBlind = /^(?:Participant)?$/.test(person);
  const sender = { name: isBlind ? `Participant ${moodleId}` : person, moodleId };
  return { key: `moodle/${person}/${moodleId}`, sender, name: own || (kind === "folder" ? "" : plugin + extension) };
}

function anonymousStamp({ name }: Entry): Stamp | undefined {
  const [, late, lateToo, id, upload, own, typed] = CANVAS_ANONYMOUS.exec(name) ?? [];
  if (!id) return undefined;
  const sender = { name: `anon_${id}`, ...((late || lateToo) && { isLate: true }) };
  return { key: `anon/${id}`, sender, name: own ?? typed, upload: Number(upload ?? 0) };
}

function canvasStamp({ name }: Entry): Stamp | undefined {
  const [, person, late, canvasId, upload, own, typed] = CANVAS.exec(name) ?? [];
  if (!canvasId) return undefined;
  const sender = { name: person || canvasId, canvasId, ...(late && { isLate: true }) };
  return { key: `canvas/${person}/${canvasId}`, sender, name: own ?? typed, upload: Number(upload ?? 0) };
}

/** The stamps of the entries in one folder. */
export function stampsOf(entries: readonly Entry[], names: Names): Map<Entry, Stamp> {
  const stamps = new Map<Entry, Stamp>();
  const uploads = new Map<string, Entry>();
  const doubtful = new Set<string>();
  for (const entry of entries) {
    const stamp = moodleStamp(entry) ?? anonymousStamp(entry) ?? canvasStamp(entry);
    if (!stamp) continue;
    stamps.set(entry, stamp);
    if (!stamp.sender.canvasId) continue;
    // `cs_2_1_ada` and `cs_2_1_bob` only look like Canvas's, which gives each upload a number of its own.
    const upload = `${stamp.key}/${stamp.upload}`;
    const twin = stamp.upload ? uploads.get(upload) : undefined;
    if ((twin && !entry.name.startsWith(twin.name)) || names.isOfWork(stamp.sender.name)) doubtful.add(stamp.key);
    uploads.set(upload, entry);
  }
  const ids = new Set(Array.from(stamps.values(), ({ sender }) => sender.canvasId));
  const isYear = (id = ""): boolean => ids.size === 1 && /^20[2-4]\d$/.test(id);
  for (const [entry, { key, sender }] of stamps) if (doubtful.has(key) || isYear(sender.canvasId)) stamps.delete(entry);
  return stamps;
}
