import type { Command } from "commander";

export function register(program: Command): void {
  program
    .command("new")
    .description("start a lesson with one exercise")
    .argument("<name>", "the lesson's file; .md is added if it is missing")
    .action(async (name: string) => {
      const { newLesson } = await import("../exporters/new-lesson.ts");
      const path = newLesson(name);
      console.error(`Wrote ${path}. Edit it, and then try it with "corebook check".`);
    });
}
