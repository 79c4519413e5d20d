import { join } from "node:path";
import { writeAtomically } from "../exporters/files.ts";
import { gradeSubmission } from "../exporters/gradescope/grader.ts";

// The program in an autograder's zip. If it fails, the results that run_autograder wrote first say so.
const root = process.argv[2];
void gradeSubmission(root).then((results) =>
  writeAtomically(join(root, "results", "results.json"), `${JSON.stringify(results, undefined, 1)}\n`),
);
