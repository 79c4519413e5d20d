import { commandError } from "../notebook/cell-error.ts";
import type { Action, LineCommand } from "../notebook/command.ts";
import type { CellContext } from "../notebook/context.ts";
import { evaluate } from "../notebook/expressions/evaluate.ts";
import { parseCount, parseExpression } from "../notebook/expressions/parser.ts";
import { type Scanner, textOf } from "../notebook/expressions/scanner.ts";
import { isCode } from "../notebook/loader.ts";
import { addressOf, type CellLine, type StopPoint } from "../notebook/running/stop-points.ts";
import type { Session } from "../notebook/session.ts";
import { sentenceView } from "../views/message-view.ts";

const NOUNS = { break: "breakpoints", watch: "watchpoints" } as const;

export const BREAK: LineCommand = {
  help: {
    name: "%break",
    usage: ["%break LABEL|ADDRESS [if CONDITION]", "%break line N [if CONDITION]", "%break off [WHERE]", "%break"],
    summary: "Pause every later run before an instruction. Alone, list the breakpoints.",
    details: "`line N` is a line of the cell that was assembled last. Tests take no notice of stop points.",
    example: "%break again if r0 == 3\nagain: add r0, r0, #1\n       cmp r0, #10\n       bne again",
  },
  parse(scanner) {
    const housekeeping = parseHousekeeping(scanner, "break");
    if (housekeeping) return housekeeping;
    const { from } = scanner.peek();
    const isLine = scanner.peek(1).kind === "number" && scanner.accept("line");
    const where = isLine ? parseCount(scanner, "the line") : parseExpression(scanner);
    const condition = scanner.accept("if") ? parseExpression(scanner) : undefined;
    const text = textOf(scanner.spanOf(from));
    return {
      run(cell) {
        const { session } = cell;
        const at = typeof where === "number" ? lineOfLastCell(session, where) : where;
        const address = addressOf(session, at);
        const item = address === undefined ? undefined : session.layout.itemAt(address);
        if (address === undefined || (item && (!isCode(item) || item.address !== address))) {
          throw commandError("No instruction starts there.", "To pause when data changes, use `%watch`.");
        }
        if (condition) evaluate(session, condition);
        add(cell, { kind: "break", text, at, condition });
      },
    };
  },
};

export const WATCH: LineCommand = {
  help: {
    name: "%watch",
    usage: ["%watch PLACE", "%watch off [PLACE]", "%watch"],
    summary: "Pause every later run when a register, a flag or memory changes. Alone, list what is watched.",
    details:
      "A label of data stands for all of that data. Any other expression will do too. Watching slows a run down.",
    example: "%watch total\nldr r1, =total\nstr r1, [r1]\nmov r0, #1\ntotal: .word 0",
  },
  parse(scanner) {
    const housekeeping = parseHousekeeping(scanner, "watch");
    if (housekeeping) return housekeeping;
    const place = parseExpression(scanner);
    return {
      run(cell) {
        const value = evaluate(cell.session, place);
        const isFixed = place.kind === "constant" || (value.kind === "number" && value.label?.instructionSet);
        const text = textOf(place.span);
        if (isFixed)
          throw commandError(`\`${text}\` never changes.`, `For the word at that address, watch \`mem32[${text}]\`.`);
        add(cell, { kind: "watch", text, place });
      },
    };
  },
};

function lineOfLastCell({ layout }: Session, line: number): CellLine {
  return { identity: layout.residents.findLast(({ items }) => items.some(isCode))?.identity ?? "", line };
}

/** Listing and removing. */
function parseHousekeeping(scanner: Scanner, kind: StopPoint["kind"]): Action | undefined {
  if (scanner.atEnd) return { run: (cell) => list(cell, kind) };
  if (!scanner.accept("off")) return undefined;
  const text = textOf(scanner.rest());
  return {
    run(cell) {
      const { stopPoints = [] } = cell.session.state;
      const isMeant = (point: StopPoint): boolean => text === "" || `${point.text} if`.startsWith(`${text} if`);
      const kept = stopPoints.filter((point) => point.kind !== kind || !isMeant(point));
      if (text !== "" && kept.length === stopPoints.length) {
        throw commandError(`\`${text}\` is not among the ${NOUNS[kind]}.`, `\`%${kind}\` lists them.`);
      }
      cell.session.update({ stopPoints: kept });
      list(cell, kind);
    },
  };
}

function add(cell: CellContext, point: StopPoint): void {
  const { stopPoints = [] } = cell.session.state;
  const others = stopPoints.filter(({ kind, text }) => kind !== point.kind || text !== point.text);
  cell.session.update({ stopPoints: [...others, point] });
  list(cell, point.kind);
}

function list(cell: CellContext, kind: StopPoint["kind"]): void {
  const texts = (cell.session.state.stopPoints ?? []).flatMap((point) =>
    point.kind === kind ? `\`${point.text}\`` : [],
  );
  const lead = kind === "break" ? "Runs will pause at" : "Runs will pause on a change of";
  const sentence = `${lead} ${texts.join(", ")}. \`%${kind} off\` ends that.`;
  cell.show(() => sentenceView(texts.length > 0 ? sentence : `There are no ${NOUNS[kind]}.`));
}
