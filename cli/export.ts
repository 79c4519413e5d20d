import type { Command } from "commander";

export function register(program: Command): void {
  program
    .command("export")
    .description("turn lessons into notebooks, students' copies or Markdown")
    .argument("<lesson...>", "MyST Markdown files or notebooks")
    .requiredOption("--to <format>", "notebook, student (no solutions or hidden tests) or markdown")
    .requiredOption("-o, --output <out>", "the file to write, or a folder for several lessons")
    .action(async (lessons: string[], { to, output }: { to: string; output: string }) => {
      const { exportLessons } = await import("../exporters/export.ts");
      await exportLessons(lessons, to, output, console.error);
    });
}
