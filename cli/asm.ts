import { type Command, Option } from "commander";
import type { BinaryOptions } from "../exporters/binary.ts";
import { ExitStatus } from "./failure.ts";
import { wholeNumber } from "./numbers.ts";

export function dialectOption(): Option {
  const dialects = ["gnu", "armasm", "visual", "armsim"];
  return new Option("--dialect <dialect>", "detected unless given; gnu makes ; a separator").choices(dialects);
}

export function register(program: Command): void {
  program
    .command("asm")
    .description("assemble a source file to raw bytes")
    .argument("<file>")
    .requiredOption("-o, --output <out>", "the file to write")
    .option("--machine <machine>", "the machine whose instructions it may use (default: arm)")
    .option("--base <address>", "the address of the first byte (default: 0)", wholeNumber(0, 0xffffffff))
    .addOption(dialectOption())
    .action(async (file: string, options: BinaryOptions) => {
      const { writeBinary } = await import("../exporters/binary.ts");
      if (!writeBinary(file, options)) process.exitCode = ExitStatus.failed;
    });
}
