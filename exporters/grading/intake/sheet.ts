import type { CellKind, Metadata } from "../../lesson/lesson.ts";
import type { Remark } from "../submission.ts";
import { LIMITS } from "./limits.ts";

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

export function occurrences(text: string, character: string): number {
  let count = 0;
  for (let at = text.indexOf(character); at >= 0; at = text.indexOf(character, at + 1)) count++;
  return count;
}

export function lineCount({ content }: Sheet): number {
  if (typeof content === "string") return occurrences(content, "\n") + 1;
  return content.reduce((sum, { source }) => sum + occurrences(source, "\n") + 1, 0);
}

/** The two sides of a text's merge conflicts, the student's own first. Or else the text alone. */
export function sidesOf(text: string): string[] {
  if (!text.includes("<<<<<<<") || !/^<{7}/m.test(text) || !/^={7}/m.test(text)) return [text];
  if (occurrences(text, "\n") > LIMITS.jsonValues) return [text];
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
