import { spawnSync } from "node:child_process";
import { accessSync, constants, mkdtempSync, realpathSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, it } from "vitest";
import { entryPoint, findProgram, python } from "./locations.ts";

export { entryPoint, findProgram, projectRoot, python, venvBin } from "./locations.ts";

function isInstalled(tool: string): boolean {
  if (!tool.startsWith("python:")) return findProgram(tool) !== undefined;
  const probe = "import importlib.util, sys; sys.exit(importlib.util.find_spec(sys.argv[1]) is None)";
  return spawnSync(python, ["-c", probe, tool.slice("python:".length)]).status === 0;
}

/**
 * A suite that needs outside references: programs on PATH, or "python:MODULE" in the test environment.
 * Without one of them it is skipped, or fails where skips are not allowed.
 */
export function describeWith(tools: string[], title: string, body: () => void): void {
  const missing = tools.filter((tool) => !isInstalled(tool)).join(", ");
  if (missing === "") {
    describe(title, body);
  } else if (process.env.COREBOOK_NO_SKIPS || process.env.CI) {
    it(title, () => {
      throw new Error(`Not installed: ${missing}. "npm test" installs what it can and names the rest.`);
    });
  } else {
    it.skip(`${title} (needs ${missing})`);
  }
}

/** A new empty folder, which is removed when the test run ends. */
export function scratchFolder(name = "scratch"): string {
  return realpathSync(mkdtempSync(join(process.env.COREBOOK_SCRATCH ?? tmpdir(), `${name}-`)));
}

export interface RunOptions {
  readonly cwd?: string;
  /** Added to this process's environment; undefined removes a variable. */
  readonly env?: NodeJS.ProcessEnv;
  readonly input?: string | Uint8Array;
  readonly timeout?: number;
}

export interface Finished {
  readonly status: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

/** Runs a program to its end. Throws only if it cannot start or outlasts the time-out. */
export function runProgram(program: string, args: readonly string[], options: RunOptions = {}): Finished {
  const { status, stdout, stderr, error } = spawnSync(program, args, {
    timeout: 300_000,
    ...options,
    env: { ...process.env, ...options.env },
    encoding: "utf8",
    maxBuffer: 1 << 28,
  });
  if (error) throw error;
  return { status, stdout, stderr };
}

/** Runs the built command line. */
export function corebook(args: readonly string[], options: RunOptions = {}): Finished {
  try {
    accessSync(entryPoint, constants.R_OK);
  } catch {
    throw new Error('corebook is not built. Run "npm run build".');
  }
  return runProgram(process.execPath, [entryPoint, ...args], options);
}
