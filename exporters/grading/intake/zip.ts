import * as zlib from "node:zlib";
import { InputError } from "../../../machines/input-error.ts";
import { byName, type Entry, type FileEntry, type FolderEntry, isLitter } from "./entry.ts";
import { LIMITS, megabytes } from "./limits.ts";
import { damagedZip, readZipDirectory, type ZipRecord } from "./zip-directory.ts";

const LOCAL_HEADER = 0x04034b50;
const LOCAL_HEADER_BYTES = 30;
const [STORED, DEFLATED] = [0, 8];

/** The zips in zips that were last unpacked, so that a class in one is not unpacked again for each student. */
const recent = new Map<FileEntry, Buffer>();

export function isZip(entry: Entry): boolean {
  return entry.kind === "file" && /\.zip$/i.test(entry.name);
}

/** A zip as a folder. Nothing is written to disk, so a path in it can lead nowhere. */
export function openZip(zip: FileEntry): FolderEntry {
  if (zip.zipDepth >= LIMITS.zipDepth) throw new InputError(`It lies inside ${LIMITS.zipDepth} other zips.`);
  if (zip.size === 0) {
    zip.read(0, 0);
    throw new InputError("It is empty.");
  }
  const zipDepth = zip.zipDepth + 1;
  const contents = new Map<string, Entry[]>();
  const folder = (path: string, name: string): FolderEntry => {
    const entries: Entry[] = [];
    contents.set(path, entries);
    return { kind: "folder", name, origin: zip.origin + path, zipDepth, list: () => entries };
  };
  const root = folder("", zip.name.replace(/\.zip$/i, ""));
  for (const record of readZipDirectory(zip)) {
    const parts = record.path.split(/[\\/]/).filter((part) => !/^\.{0,2}$/.test(part));
    const name = /[\\/]$/.test(record.path) ? undefined : parts.pop();
    const litter = parts.findIndex(isLitter);
    let path = "";
    for (const part of parts.slice(0, litter < 0 ? LIMITS.folderDepth + 1 : litter)) {
      const parent = contents.get(path);
      path += `/${part}`;
      if (!contents.has(path)) parent?.push(folder(path, part));
    }
    if (name !== undefined && litter < 0 && !isLitter(name)) {
      contents.get(path)?.push(member(zip, record, name, `${zip.origin}${path}/${name}`));
    }
  }
  for (const entries of contents.values()) entries.sort(byName);
  return root;
}

function member(zip: FileEntry, record: ZipRecord, name: string, origin: string): FileEntry {
  const entry: FileEntry = {
    kind: "file",
    name,
    origin,
    zipDepth: zip.zipDepth + 1,
    size: record.size,
    read: (offset, length) => {
      const bytes = recent.get(entry) ?? unpack(zip, record);
      if (isZip(entry)) remember(entry, bytes);
      return bytes.subarray(offset, offset + length);
    },
  };
  return entry;
}

function remember(entry: FileEntry, bytes: Buffer): void {
  recent.delete(entry);
  recent.set(entry, bytes);
  if (recent.size > LIMITS.zipDepth) recent.delete([...recent.keys()][0]);
}

function unpack(zip: FileEntry, record: ZipRecord): Buffer {
  const { method, size, packedSize, offset } = record;
  if (record.isLink) throw new InputError("It is a link, and links are not followed. Hand in the file itself.");
  if (record.isEncrypted) throw new InputError("It is locked with a password. Zip it again without one.");
  if (method !== STORED && method !== DEFLATED) {
    throw new InputError("It is compressed in an unusual way. Zip it again with the ordinary method, Deflate.");
  }
  if (Math.max(size, packedSize) > LIMITS.innerZipBytes) {
    throw new InputError(`It unpacks to more than ${megabytes(LIMITS.innerZipBytes)}. Unzip it first.`);
  }
  if (offset + LOCAL_HEADER_BYTES > zip.size) throw damagedZip();
  const header = zip.read(offset, LOCAL_HEADER_BYTES);
  if (header.length < LOCAL_HEADER_BYTES || header.readUInt32LE(0) !== LOCAL_HEADER) throw damagedZip();
  const packed = zip.read(offset + LOCAL_HEADER_BYTES + header.readUInt16LE(26) + header.readUInt16LE(28), packedSize);
  const bytes = method === STORED ? packed : inflate(packed, size);
  // Node has had crc32 since 20.15.
  if (bytes.length !== size || (size > 0 && "crc32" in zlib && zlib.crc32(bytes) !== record.crc)) throw damagedZip();
  return bytes;
}

/** Stops at the size that the zip declared. */
function inflate(packed: Buffer, size: number): Buffer {
  if (size === 0) return Buffer.alloc(0);
  try {
    return zlib.inflateRawSync(packed, { maxOutputLength: size, chunkSize: Math.max(size + 1, 64) });
  } catch {
    throw damagedZip();
  }
}
