import type { Command } from "commander";
import { ExitStatus } from "./failure.ts";

export function register(program: Command): void {
  program
    .command("check")
    .description("run lessons, and fail unless the solutions get full marks and a blank copy gets none")
    .argument("<lesson...>", "MyST Markdown files or notebooks")
    .action(async (lessons: string[]) => {
      const { checkLessons } = await import("../exporters/check.ts");
      if (!(await checkLessons(lessons))) process.exitCode = ExitStatus.failed;
    });
}
