import MarkdownIt from "markdown-it";
import { InputError } from "../../../machines/input-error.ts";
import type { CellKind, Metadata } from "../../lesson/lesson.ts";
import { parseMyst } from "../../lesson/parse-myst.ts";
import { LIMITS, tooManyLines } from "./limits.ts";
import type { Sheet, SheetCell } from "./sheet.ts";

type Draft = Omit<SheetCell, "number">;

const FENCE = /^ {0,3}(`{3,}|~{3,})(.*)/;
const PERCENT_CELL = /^(?:#|;+|@|\/\/) ?%%(?:\s(.*))?$/;
const { unescapeAll } = new MarkdownIt().utils;

function sheetOf(name: string, form: Sheet["form"], drafts: readonly Draft[], metadata: Metadata = {}): Sheet {
  const content = drafts
    .filter(({ source }) => source.trim() !== "")
    .map((cell, index) => ({ ...cell, number: index + 1 }));
  if (content.length > LIMITS.cells) throw new InputError(`It has more than ${LIMITS.cells} cells.`);
  return { name, form, content, metadata, remarks: [] };
}

/** Reads MyST, Jupytext's other formats, ordinary Markdown, or plain assembly. */
export function readPlain(name: string, text: string): Sheet {
  const lines = text.split("\n", LIMITS.lines + 1);
  if (lines.length > LIMITS.lines) throw tooManyLines();
  if (text.includes("{code-cell}")) {
    try {
      const { cells, metadata } = parseMyst(text, name);
      return sheetOf(name, "notebook", cells, metadata);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  if (lines.some((line) => PERCENT_CELL.test(line))) return sheetOf(name, "notebook", percentCells(lines));
  if (lines.some((line) => FENCE.test(line))) return sheetOf(name, "notebook", fencedCells(lines));
  return { name, form: "source", content: text, metadata: {}, remarks: [] };
}

/** From `exercise="sum"`, `{"exercise": "sum"}` or `:exercise: sum`. */
function roleIn(options: string): Metadata {
  const [, key, value] = /\b(exercise|test|grade_id)"?\s*[=:]\s*"?([\w-]+)/.exec(options) ?? [];
  return key === "grade_id" ? { nbgrader: { grade_id: value } } : key ? { [key]: value } : {};
}

class Drafts {
  private readonly cells: { kind: CellKind; options: string; lines: string[] }[] = [];

  start(kind: CellKind, options = ""): void {
    this.cells.push({ kind, options, lines: [] });
  }

  add(line: string): void {
    const cell = this.cells[this.cells.length - 1];
    if (cell.lines.length === 0 && cell.kind === "code" && /^:\w+:/.test(line)) cell.options += `${line} `;
    else if (cell.lines.length > 0 || line.trim() !== "") {
      cell.lines.push(line);
    }
  }

  finish(): Draft[] {
    return this.cells.map(({ kind, options, lines }) => ({
      kind,
      source: lines.join("\n").trimEnd(),
      metadata: roleIn(options),
    }));
  }
}

function fencedCells(lines: readonly string[]): Draft[] {
  const drafts = new Drafts();
  drafts.start("markdown");
  let [fence, isInRegion] = ["", false];
  for (const line of lines.slice(lines[0] === "---" ? lines.indexOf("---", 1) + 1 : 0)) {
    const [, marks, info] = (!isInRegion && FENCE.exec(line)) || [];
    const isCellStart = marks && (fence === "" || info.includes("{code-cell}"));
    if (isCellStart || (marks?.startsWith(fence) && info.trim() === "")) {
      drafts.start(isCellStart ? "code" : "markdown", info);
      fence = isCellStart ? marks : "";
    } else if (fence === "" && /^(?:\+\+\+|<!-- #(?:end)?region)/.test(line)) {
      drafts.start("markdown", line);
      isInRegion = line.startsWith("<!-- #region");
    } else drafts.add(line);
  }
  return drafts.finish();
}

function percentCells(lines: readonly string[]): Draft[] {
  const drafts = new Drafts();
  drafts.start("code");
  let isProse = false;
  for (const line of lines) {
    const start = PERCENT_CELL.exec(line);
    if (start) {
      isProse = /\[(?:markdown|md|raw)\]/.test(line);
      drafts.start(isProse ? "markdown" : "code", line);
    } else {
      // Jupytext makes comments of prose, and of commands.
      drafts.add(line.replace(isProse ? /^(?:#|;+|@|\/\/) ?/ : /^(?:#|;+|@|\/\/) (?=%%?[a-z])/, ""));
    }
  }
  return drafts.finish();
}

/** Reads the cells of a notebook that was exported as HTML, or the text that was typed into Canvas or Moodle. */
export function readPage(name: string, html: string): Sheet {
  const body = withoutScripts(html);
  const cells = body.split(/<div (?=[^<>]{0,200}class="(?:jp-Cell|cell) )/).slice(1);
  if (cells.length === 0) return { ...readPlain(name, textOf(body)), form: "page" };
  const drafts = cells.map((cell): Draft => {
    const end = cell.indexOf(">") + 1;
    const id = /\bid="cell-id=([\w-]+)"/.exec(cell.slice(0, end))?.[1];
    if (!/CodeCell|code_cell/.test(cell.slice(0, end))) {
      return { kind: "markdown", source: textOf(cell.slice(end)).replaceAll("¶", "").trim(), metadata: {}, id };
    }
    const start = cell.indexOf("<pre");
    const source = start < 0 ? "" : textOf(cell.slice(start, cell.indexOf("</pre>", start))).trimEnd();
    return { kind: "code", source, metadata: {}, id };
  });
  return sheetOf(name, "page", drafts);
}

function withoutScripts(html: string): string {
  const pieces = html.split(/<(\/?)(?:script|style|title)\b[^<>]*>/i);
  return pieces.filter((_, index) => index % 2 === 0 && (index === 0 || pieces[index - 1] === "/")).join("");
}

function textOf(html: string): string {
  return html
    .replace(/<(?:br|\/p|\/div|\/li|\/h\d|\/tr|\/pre)\b[^<>]*>\n?/gi, "\n")
    .replace(/<[^<>]*>/g, "")
    .replace(/&#?\w{1,30};/g, (entity) => unescapeAll(entity))
    .replaceAll("\u00a0", " ");
}
