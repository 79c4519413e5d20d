import { workerData } from "piscina";
import type { Lesson } from "../../lesson/lesson.ts";
import { Desk } from "./desk.ts";
import type { Job, Outcome } from "./job.ts";

// Each failed test throws, and nothing here shows a stack.
Error.stackTraceLimit = 0;

let desk: Desk | undefined = new Desk(workerData as Lesson);
await desk.getReady();

export default async function gradeAll(jobs: readonly Job[]): Promise<Outcome[]> {
  const outcomes: Outcome[] = [];
  // After an exception the machine may be in any state, so the desk is kept only if there was none.
  const taken = desk ?? new Desk(workerData as Lesson);
  desk = undefined;
  for (const job of jobs) outcomes.push(await taken.grade(job));
  desk = taken;
  return outcomes;
}
