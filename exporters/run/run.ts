import { dirname } from "node:path";
import { nodeHost } from "../../kernel/node/host.ts";
import { Notebook } from "../../kernel/notebook/notebook.ts";
import type { Dialect } from "../../machines/assembler/program.ts";
import { chooseBoard } from "../../machines/boards/catalogue.ts";
import { readBytes } from "../files.ts";
import { runProgram } from "./program.ts";
import { Terminal } from "./terminal.ts";

export interface RunOptions {
  readonly machine?: string;
  readonly limit?: number;
  readonly dialect?: Dialect;
  readonly json?: boolean;
}

/** Runs a program, a lesson or a notebook at the terminal, and says whether it succeeded. */
export async function runFile(path: string, options: RunOptions): Promise<boolean> {
  const { machine = "", limit, dialect, json = false } = options;
  const board = chooseBoard(machine);
  const host = nodeHost(dirname(path));
  const terminal = new Terminal(json);
  try {
    // The readers of lessons are large, and a program should not wait for them.
    if (/\.(md|markdown|myst|ipynb)$/i.test(path)) {
      const { runLesson } = await import("./lesson.ts");
      return await runLesson(new Notebook(host, { board, limit, dialect }), path, terminal);
    }
    const notebook = new Notebook(host, { board, dialect, limit: limit ?? Number.POSITIVE_INFINITY });
    return await runProgram(notebook, path, readBytes(path), terminal);
  } finally {
    terminal.close();
  }
}
