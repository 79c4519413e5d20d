import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Gives a test run one folder for all its scratch folders, and removes it afterwards. */
export default function setup(): () => void {
  const root = mkdtempSync(join(tmpdir(), "corebook-"));
  process.env.COREBOOK_SCRATCH = root;
  return () => rmSync(root, { recursive: true, force: true });
}
