import { COMMANDS } from "../../kernel/commands/catalogue.ts";
import { parseCell } from "../../kernel/notebook/cell.ts";
import { CellError } from "../../kernel/notebook/cell-error.ts";
import { drawVariant, variantSource } from "../../kernel/notebook/checking/variants.ts";
import { evaluate } from "../../kernel/notebook/expressions/evaluate.ts";
import { parseWhole } from "../../kernel/notebook/expressions/parser.ts";
import type { Value } from "../../kernel/notebook/expressions/values.ts";
import type { Session } from "../../kernel/notebook/session.ts";
import { defineVariable } from "../../kernel/notebook/variables.ts";
import { type Cell, type Lesson, lessonError } from "../lesson/lesson.ts";
import { withoutRegions } from "../lesson/regions.ts";

const VARY_LINE = /^\s*%vary\b/im;
const PLACEHOLDER = /\{\{([^{}\n]+)\}\}/g;
const FORMATTED = /^(hex|bin)\((.*)\)$/;

export function varies({ cells }: Lesson): boolean {
  return cells.some(({ kind, source }) => kind === "code" && VARY_LINE.test(source));
}

/** The lesson with one student's values in place of each `%vary` and `{{…}}`. It uses the session's variables. */
export function variantOf(lesson: Lesson, session: Session, seed: string): Lesson {
  const names = new Set<string>();
  const explained = (cell: Cell, work: () => string): Cell => {
    try {
      return withSource(cell, work());
    } catch (error) {
      if (!(error instanceof CellError)) throw error;
      const place = {
        path: lesson.path,
        line: cell.line,
        cell: lesson.cells.findIndex(({ id }) => id === cell.id) + 1,
      };
      throw lessonError(place, `${error.message} ${error.problems[0].fix ?? ""}`.trim());
    }
  };
  const cells = lesson.cells
    .map((cell) =>
      cell.kind === "code" ? explained(cell, () => defineValues(cell.source, session, seed, names)) : cell,
    )
    .map((cell) => (cell.kind === "markdown" ? explained(cell, () => fillIn(cell.source, session, names)) : cell));
  return { ...lesson, cells };
}

function withSource(cell: Cell, source: string): Cell {
  const { role } = cell;
  const isPublic = role?.kind === "test" && role.publicSource !== undefined;
  return { ...cell, source, role: isPublic ? { ...role, publicSource: withoutRegions(source) } : role };
}

function defineValues(source: string, session: Session, seed: string, names: Set<string>): string {
  if (!VARY_LINE.test(source)) return source;
  const { prelude, parts, problems } = parseCell({ name: "cell", text: source }, COMMANDS);
  if (problems.length > 0) throw new CellError("CommandError", ...problems);
  const lines = source.split("\n");
  for (const part of [...prelude, ...parts]) {
    if (part.kind !== "command" || !part.action.varies) continue;
    const values = drawVariant(session, part.action.varies, seed);
    for (const [name, value] of values) {
      defineVariable(session, name, value);
      names.add(name);
    }
    lines[part.span.line - 1] = variantSource(values);
  }
  return lines.join("\n");
}

/** Braces that name none of the values are left alone, as mathematics needs them. */
function fillIn(prose: string, session: Session, names: ReadonlySet<string>): string {
  return prose.replace(PLACEHOLDER, (whole, inside: string) => {
    if (!inside.split(/[^\p{L}\p{N}_]+/u).some((word) => names.has(word))) return whole;
    const [, format, expression = inside] = FORMATTED.exec(inside.trim()) ?? [];
    return written(evaluate(session, parseWhole(expression)), format);
  });
}

function written(value: Value, format: string | undefined): string {
  if (value.kind === "text") return value.text;
  const numeral = (word: number): string => {
    if (format === undefined) return String(word | 0);
    return format === "hex" ? `0x${(word >>> 0).toString(16)}` : `0b${(word >>> 0).toString(2)}`;
  };
  return value.kind === "array" ? value.items.map(numeral).join(", ") : numeral(value.value);
}
