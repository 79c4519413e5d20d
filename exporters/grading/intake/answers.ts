import { decodeText } from "../../../machines/text.ts";
import type { Assignment } from "../../assignment/assignment.ts";
import { parseNotebook } from "../../lesson/parse-notebook.ts";
import type { HandedIn, Recovered, Remark } from "../submission.ts";

/** Finds the answers to one assignment in whatever a student handed in. */
export class AnswerFinder {
  constructor(private readonly assignment: Assignment) {}

  find(files: readonly HandedIn[]): Recovered {
    const remarks: Remark[] = [];
    for (const { name, contents } of files) {
      try {
        if ("problem" in contents) throw new Error(contents.problem);
        const { cells, metadata } = parseNotebook(decodeText(contents, { keepSeparators: true }).text, name);
        const answers = new Map<string, string>();
        for (const { role } of this.assignment.lesson.cells) {
          const cell = role?.kind === "exercise" && cells.findLast((each) => each.metadata.exercise === role.name);
          if (cell) answers.set(role.name, cell.source);
        }
        return { answers, files: [name], variant: (metadata.corebook as { variant?: string })?.variant, remarks };
      } catch (error) {
        remarks.push({ text: `\`${name}\` could not be read. ${(error as Error).message}`, needsAttention: true });
      }
    }
    return { answers: new Map(), files: [], remarks };
  }
}
