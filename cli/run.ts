import type { Command } from "commander";
import type { RunOptions } from "../exporters/run/run.ts";
import { dialectOption } from "./asm.ts";
import { ExitStatus } from "./failure.ts";
import { wholeNumber } from "./numbers.ts";

export function register(program: Command): void {
  program
    .command("run")
    .description("run a source or ELF file, a lesson or a notebook")
    .argument("<file>")
    .option("--machine <machine>", 'such as arm7tdmi or "arm1136 endian=big" (default: arm)')
    .option("--limit <n>", "the most instructions that a run may take", wholeNumber(1))
    .addOption(dialectOption())
    .option("--json", "print the result as one JSON object")
    .action(async (file: string, options: RunOptions) => {
      const { runFile } = await import("../exporters/run/run.ts");
      if (!(await runFile(file, options))) process.exitCode = ExitStatus.failed;
    });
}
