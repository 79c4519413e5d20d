import type { CellKind, Metadata } from "../../lesson/lesson.ts";
import type { Remark } from "../submission.ts";

export interface SheetCell {
  readonly kind: CellKind;
  readonly source: string;
  readonly metadata: Metadata;
  readonly id?: string;
  /** Counting from 1, as the student would. */
  readonly number: number;
}

/** What could be read of a file: its cells, or its text if it has none. */
export interface Sheet {
  readonly name: string;
  /** A page is HTML, whose text is less to be trusted than the file that it was made from. */
  readonly form: "notebook" | "source" | "page";
  readonly content: readonly SheetCell[] | string;
  readonly metadata: Metadata;
  readonly remarks: readonly Remark[];
}

/** The two sides of a text's merge conflicts, the student's own first. Or else the text alone. */
export function sidesOf(text: string): string[] {
  if (!text.includes("<<<<<<<") || !/^<{7}/m.test(text) || !/^={7}/m.test(text)) return [text];
  const sides: [string[], string[]] = [[], []];
  let open: string[][] = sides;
  for (const line of text.split("\n")) {
    if (line.startsWith("<<<<<<<")) open = [sides[0]];
    else if (open !== sides && line.startsWith("|||||||")) open = [];
    else if (open !== sides && /^={7}(?!=)/.test(line)) open = [sides[1]];
    else if (open !== sides && line.startsWith(">>>>>>>")) open = sides;
    else for (const side of open) side.push(line);
  }
  return sides.map((lines) => lines.join("\n"));
}
