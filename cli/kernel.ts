import type { Command } from "commander";

export function register(program: Command): void {
  program
    .command("kernel")
    .description("be a Jupyter kernel, for a kernelspec of your own")
    .argument("<connection-file>", "the file that Jupyter passes as {connection_file}")
    .action(async (connectionFile: string) => {
      const { runKernel } = await import("../kernel/node/kernel.ts");
      await runKernel(connectionFile);
    });
}
