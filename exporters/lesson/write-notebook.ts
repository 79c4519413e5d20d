import { notebookHeader } from "./header.ts";
import { type Cell, isMetadata, type Lesson, type Metadata, runnableSource } from "./lesson.ts";

function notebookCell(cell: Cell): Metadata {
  const { kind, id, metadata, tags, attachments } = cell;
  return {
    cell_type: kind,
    id,
    metadata: "tags" in metadata ? { ...metadata, tags } : metadata,
    source: runnableSource(cell).match(/[^\n]*\n|[^\n]+/g) ?? [],
    ...(kind === "code" ? { execution_count: null, outputs: [] } : { attachments }),
  };
}

function sortKeys(_key: string, value: unknown): unknown {
  return isMetadata(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value;
}

/** The lesson as a notebook with no outputs, laid out as Jupyter saves it so that saving changes few lines. */
export function writeNotebook(lesson: Lesson): string {
  const cells = lesson.cells.map(notebookCell);
  const notebook = { cells, metadata: notebookHeader(lesson.metadata), nbformat: 4, nbformat_minor: 5 };
  return `${JSON.stringify(notebook, sortKeys, 1)}\n`;
}
