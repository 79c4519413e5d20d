import { mkdirSync, readdirSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));
const dist = join(root, "dist");
const entryPoints = { corebook: "cli/main.ts", kernel: "cli/kernel-entry.ts" };

/** A command that is still running may yet import a chunk of the build before, so those are kept for a while. */
const KEEP_OLD_CHUNKS_MS = process.argv.includes("--clean") ? 0 : 10 * 60 * 1000;

const isEntry = (file) => basename(file.path, ".js") in entryPoints;

function writeAtomically(file) {
  const draft = `${file.path}.${process.pid}.tmp`;
  writeFileSync(draft, file.contents, { mode: isEntry(file) ? 0o755 : 0o644 });
  renameSync(draft, file.path);
}

function removeOldChunks(current) {
  for (const name of readdirSync(dist)) {
    const path = join(dist, name);
    const age = Date.now() - (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0);
    if (!current.has(path) && age >= KEEP_OLD_CHUNKS_MS) rmSync(path, { recursive: true, force: true });
  }
}

const { outputFiles } = await build({
  absWorkingDir: root,
  entryPoints,
  outdir: dist,
  bundle: true,
  splitting: true,
  packages: "external",
  format: "esm",
  platform: "node",
  target: "node20",
  logLevel: "warning",
  write: false,
}).catch((error) => {
  // esbuild has printed its own errors already.
  if (error.errors) process.exit(1);
  throw error;
});

mkdirSync(dist, { recursive: true });
// Entry points go last, so that none ever names a chunk that is not there yet.
for (const file of outputFiles.toSorted((a, b) => isEntry(a) - isEntry(b))) writeAtomically(file);
removeOldChunks(new Set(outputFiles.map((file) => file.path)));
