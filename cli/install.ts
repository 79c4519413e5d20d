import { type Command, Option } from "commander";
import type { Destination } from "../kernel/setup/kernelspec.ts";

export function register(program: Command): void {
  program
    .command("install")
    .description("register the kernel with Jupyter")
    .addOption(new Option("--user", "for you alone (the default)").conflicts(["sysPrefix", "prefix"]))
    .addOption(new Option("--sys-prefix", "in the active Python environment").conflicts("prefix"))
    .option("--prefix <dir>", "under <dir>/share/jupyter; /usr/local serves every user")
    .action(async (destination: Destination) => {
      const { installKernelspec } = await import("../kernel/setup/kernelspec.ts");
      console.error(`Installed the corebook kernel in ${installKernelspec(destination)}`);
    });
}
