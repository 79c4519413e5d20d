import { stripVTControlCharacters } from "node:util";
import type { CellFailure } from "../../kernel/notebook/outputs.ts";
import type { Register } from "../../machines/isa/architecture.ts";
import type { Machine } from "../../machines/machine.ts";

type Json = Readonly<Record<string, unknown>>;

/** The machine's part of `--json`. */
export function machineSummary({ board, core, instructions }: Machine): Json {
  const valuesOf = (...roles: readonly Register["role"][]): Json =>
    Object.fromEntries(
      core.registers.filter(({ role }) => roles.includes(role)).map((each) => [each.name, each.get()]),
    );
  const registers = valuesOf("general", "pc", "status");
  return { machine: board.name, instructions, mode: core.mode, registers, flags: valuesOf("flag") };
}

export function failureSummary(failure: CellFailure | undefined): Json | null {
  if (!failure) return null;
  const { name, message, problems, traceback } = failure;
  const line = problems.find(({ severity = "error" }) => severity === "error")?.span?.line ?? null;
  return { name, message, line, report: stripVTControlCharacters(traceback.join("\n")) };
}
