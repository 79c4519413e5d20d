import { markdownHeader } from "./header.ts";
import { type Cell, type Lesson, lessonError } from "./lesson.ts";
import { parseMyst } from "./parse-myst.ts";
import { formatOptions } from "./yaml-options.ts";

function hasMetadata(cell: Cell): boolean {
  return Object.keys(cell.metadata).length > 0;
}

function optionLines(cell: Cell): string[] {
  if (!hasMetadata(cell)) return [];
  // A notebook sorts its keys, but a reader wants to see first what the cell is.
  const { exercise, test, points } = cell.metadata;
  const lines = formatOptions({ exercise, test, points, ...cell.metadata });
  const isFlat = lines.length === Object.keys(cell.metadata).length;
  return isFlat ? lines.map((line) => `:${line}`) : ["---", ...lines, "---"];
}

function fencedCell(cell: Cell): string {
  const { kind, source } = cell;
  const needsGap = /^(\s*:|---|[^\S\n]*\n|\s+$)/.test(source);
  const body = [...optionLines(cell), ...(needsGap ? [""] : []), ...(source === "" ? [] : [source])];
  const longest = (body.join("\n").match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = "`".repeat(longest + 1);
  return [`${fence}{${kind}-cell}`, ...body, fence].join("\n");
}

/** Markdown has nowhere to keep a pasted picture, so it goes into the link itself. */
function withPicturesInline({ source, attachments = {} }: Cell): string {
  let text = source;
  for (const [name, bundle] of Object.entries(attachments).sort(([a], [b]) => b.length - a.length)) {
    for (const [type, data] of Object.entries(bundle)) {
      const address = `data:${type};base64,${[data].flat().join("").replace(/\s/g, "")}`;
      for (const spelling of [name, encodeURI(name)]) text = text.replaceAll(`attachment:${spelling}`, () => address);
    }
  }
  return text;
}

function proseCell(cell: Cell, followsProse: boolean): string {
  const text = withPicturesInline(cell)
    .replace(/^\s*\n/, "")
    .trimEnd();
  if (hasMetadata(cell)) return `+++ ${JSON.stringify(cell.metadata)}\n\n${text}`;
  return followsProse ? `+++\n\n${text}` : text;
}

/** Prose may hold something that means more in MyST than in a notebook, and would then split or swallow cells. */
function readsBack(text: string, cell: Cell): boolean {
  try {
    const { cells } = parseMyst(`---\n---\n${text}\n\n\`\`\`{code-cell}\n\`\`\``, "");
    return cells.length === 2 && cells[0].kind === cell.kind && cells[1].kind === "code";
  } catch {
    return false;
  }
}

/** The lesson as MyST Markdown. As with Jupytext, cell ids and empty Markdown cells are not kept. */
export function writeMyst(lesson: Lesson): string {
  const blocks = [["---", ...formatOptions(markdownHeader(lesson.metadata)), "---"].join("\n")];
  let followsProse = false;
  for (const [index, cell] of lesson.cells.entries()) {
    const isProse = cell.kind === "markdown";
    if (isProse && cell.source.trim() === "" && !cell.role) continue;
    const text = isProse ? proseCell(cell, followsProse) : fencedCell(cell);
    if (!readsBack(text, cell)) {
      throw lessonError(
        { path: lesson.path, line: cell.line, cell: index + 1 },
        "Markdown cannot hold this cell as it is. Look for a line of +++, a {code-cell} block or its options, " +
          "a ``` block that is not closed, or an exercise with no text, and change it.",
      );
    }
    blocks.push(text);
    followsProse = isProse;
  }
  return `${blocks.join("\n\n")}\n`;
}
