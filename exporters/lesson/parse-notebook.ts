import { z } from "zod";
import { isMetadata, lessonError, type StoredLesson } from "./lesson.ts";

const metadata = z.record(z.string(), z.unknown()).default({});
const text = z.union([z.string(), z.array(z.string())]);
const notebookShape = z.object({
  metadata,
  cells: z.array(
    z.object({
      cell_type: z.enum(["markdown", "code", "raw"]),
      source: text,
      metadata,
      id: z.string().optional().catch(undefined),
      attachments: z.record(z.string(), z.record(z.string(), text)).optional(),
    }),
  ),
});

const WAY_OUT = "Save it again from Jupyter, or go back to an earlier copy.";

function parseJson(json: string, path: string): unknown {
  try {
    return JSON.parse(json);
  } catch (error) {
    const conflict = json.search(/^<{7} /m);
    const offset = conflict >= 0 ? conflict : Number(/at position (\d+)/.exec((error as Error).message)?.[1]);
    const line = Number.isNaN(offset) ? undefined : json.slice(0, offset).split("\n").length;
    if (conflict >= 0) throw lessonError({ path, line }, "this notebook has a merge conflict. Resolve it first.");
    throw lessonError({ path, line }, `this notebook is damaged or cut short: it is not valid JSON. ${WAY_OUT}`);
  }
}

/** The cells of a Jupyter notebook, without their outputs. */
export function parseNotebook(json: string, path: string): StoredLesson {
  const value = parseJson(json, path);
  if (!isMetadata(value) || !("cells" in value || "nbformat" in value)) {
    throw lessonError({ path }, "this is JSON, but not a notebook. A lesson is an .ipynb or a MyST .md file.");
  }
  if (value.nbformat !== undefined && value.nbformat !== 4) {
    const format = JSON.stringify(value.nbformat);
    throw lessonError({ path }, `this notebook is in Jupyter's format ${format}, and corebook reads 4. ${WAY_OUT}`);
  }
  const notebook = notebookShape.safeParse(value);
  if (!notebook.success) {
    const [top, index, field] = notebook.error.issues[0].path;
    const cell = top === "cells" && typeof index === "number" ? index + 1 : undefined;
    throw lessonError({ path, cell }, `"${String(field ?? top)}" is missing or damaged. ${WAY_OUT}`);
  }
  return {
    metadata: notebook.data.metadata,
    cells: notebook.data.cells.map(({ cell_type, source, ...rest }) => ({
      kind: cell_type,
      source: [source].flat().join("").replace(/\r\n?/g, "\n"),
      ...rest,
    })),
  };
}
