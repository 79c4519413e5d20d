import { nodeHost } from "../kernel/node/host.ts";
import { sourceIn } from "../kernel/notebook/program-files.ts";
import { assemble } from "../machines/assembler/assemble.ts";
import type { Dialect } from "../machines/assembler/program.ts";
import { formatDiagnostics } from "../machines/assembler/report.ts";
import { chooseBoard } from "../machines/boards/catalogue.ts";
import { InputError } from "../machines/input-error.ts";
import { isSameFile, readBytes, writeAtomically } from "./files.ts";
import { tell } from "./run/terminal.ts";

export interface BinaryOptions {
  readonly output: string;
  readonly machine?: string;
  readonly base?: number;
  readonly dialect?: Dialect;
}

/** Assembles a file to raw bytes, and says whether it could. With errors, it writes nothing. */
export function writeBinary(path: string, { output, machine = "", base = 0, dialect }: BinaryOptions): boolean {
  if (isSameFile(path, output))
    throw new InputError(`writing ${output} would replace the source. Give -o another name.`);
  const { model, name: machineName } = chooseBoard(machine);
  const { readFile } = nodeHost(process.cwd());
  const source = sourceIn(path, readBytes(path));
  const { diagnostics, bytes, fileSize } = assemble(source, { model, machineName, base, dialect, readFile });
  if (diagnostics.length > 0) tell(formatDiagnostics(diagnostics, { colour: true }));
  if (diagnostics.some(({ severity }) => severity === "error")) return false;
  writeAtomically(output, bytes.subarray(0, fileSize));
  return true;
}
