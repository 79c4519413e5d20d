/** Bytes that can be read a piece at a time. */
export interface Bytes {
  readonly size: number;
  /** Throws an InputError that says why they cannot be had. */
  read(offset: number, length: number): Buffer;
}

interface Place {
  readonly name: string;
  /** Its whole path, through any zips. */
  readonly origin: string;
  /** How many zips it lies in. */
  readonly zipDepth: number;
}

export interface FileEntry extends Place, Bytes {
  readonly kind: "file";
}

export interface FolderEntry extends Place {
  readonly kind: "folder";
  /** In order of name, without litter. Throws an InputError if the folder cannot be read. */
  list(): readonly Entry[];
}

/** A file or folder, on disk or in a zip. */
export type Entry = FileEntry | FolderEntry;

const LITTER =
  /^(?:\.(?!ipynb$).*|__MACOSX|__pycache__|node_modules|Thumbs\.db|desktop\.ini|Icon\r|~\$.*|.*~|#.*#|.*:Zone\.Identifier)$/is;

/** What systems and editors leave behind, which nobody meant to hand in. */
export function isLitter(name: string): boolean {
  return LITTER.test(name);
}

/** The same on every system, whatever its language. */
export function byName(a: { readonly name: string }, b: { readonly name: string }): number {
  return a.name < b.name ? -1 : Number(a.name > b.name);
}
