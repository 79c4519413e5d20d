import { join } from "node:path";
import { fileURLToPath } from "node:url";

export { findProgram } from "../../kernel/node/programs.ts";

export const projectRoot: string = fileURLToPath(new URL("../..", import.meta.url));
export const entryPoint: string = join(projectRoot, "dist", "corebook.js");
export const kernelEntryPoint: string = join(projectRoot, "dist", "kernel.js");

/** A program of the tests' own Python environment. */
export function venvBin(name: string): string {
  return join(projectRoot, ".cache", "test-venv", process.platform === "win32" ? "Scripts" : "bin", name);
}

export const python: string = venvBin("python");
