const UNSAFE = /[^\p{L}\p{N}\p{M} _.,@+()'-]|^[ .-]+|[ .]+$/gu;
const WINDOWS_DEVICE = /^(con|prn|aux|nul|com[\d¹²³]|lpt[\d¹²³]) *(\.|$)/i;
/** Disks allow 255, and an extension is still to come. */
const MOST_BYTES = 200;

/** Gives each student a name that is safe in one folder on any disk, and that no one else has in any case. */
export class FileNames {
  private readonly taken = new Set<string>();

  /** Without an extension. */
  take(student: string): string {
    const letters = Array.from(student.normalize()).slice(0, MOST_BYTES);
    while (Buffer.byteLength(letters.join("")) > MOST_BYTES) letters.pop();
    const safe = letters.join("").replace(UNSAFE, "_") || "_";
    const stem = WINDOWS_DEVICE.test(safe) ? `_${safe}` : safe;
    for (let copy = 1; ; copy++) {
      const name = copy === 1 ? stem : `${stem}-${copy}`;
      const key = name.normalize("NFKD").toLowerCase().toUpperCase();
      if (this.taken.has(key)) continue;
      this.taken.add(key);
      return name;
    }
  }
}
