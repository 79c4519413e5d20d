import { renameSync, writeFileSync } from "node:fs";

/** A running Jupyter may read the file at any moment. */
export function replaceFile(path: string, text: string): void {
  const draft = `${path}.${process.pid}.tmp`;
  writeFileSync(draft, text);
  renameSync(draft, path);
}
