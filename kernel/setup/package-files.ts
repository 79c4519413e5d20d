import { fileURLToPath } from "node:url";

/** A file of the installed package. Only for built code, all of which lies directly in dist/. */
export function packageFile(path: string): string {
  return fileURLToPath(new URL(`../${path}`, import.meta.url));
}
