import { type Command, InvalidArgumentError } from "commander";
import type { GradeOptions } from "../exporters/grading/batch/grade.ts";
import { wholeNumber } from "./numbers.ts";

const MOST_JOBS = 64;

function points(text: string): number {
  if (/^\d+(\.\d+)?$/.test(text) && Number(text) > 0) return Number(text);
  throw new InvalidArgumentError("Give a number of points above 0, such as 100 or 7.5.");
}

export function register(program: Command): void {
  program
    .command("grade")
    .description("grade submissions, and write the grades, each student's feedback and a class report")
    .argument("<lesson>", "the teacher's lesson, with its solutions and hidden tests")
    .argument("<submission...>", "files, folders or zips, such as a download from Canvas or Moodle")
    .requiredOption("-o, --output <dir>", "the folder for the results")
    .option("--roster <file>", "the class list (CSV): grade each student's variant, and list who handed nothing in")
    .option("--gradebook <file>", "your export from Canvas or Moodle (CSV), to fill a copy of")
    .option("--column <heading>", "the gradebook's column for this lesson")
    .option("--out-of <points>", "what to scale the gradebook's grades to (default: its own maximum)", points)
    .option("--marks <file>", "your marks for written answers and overruled tests (default: DIR/marks.csv)")
    .option("--jobs <count>", "how many submissions to grade at once", wholeNumber(1, MOST_JOBS))
    .action(async (lesson: string, submissions: string[], options: Omit<GradeOptions, "worker">) => {
      const { grade } = await import("../exporters/grading/batch/grade.ts");
      await grade(lesson, submissions, { ...options, worker: new URL("./grading-worker.js", import.meta.url) });
    });
}
