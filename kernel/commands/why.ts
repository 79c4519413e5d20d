import { counted, hex } from "../../machines/numbers.ts";
import { commandError } from "../notebook/cell-error.ts";
import { type Place, placeAt, placeNamed } from "../notebook/checking/blame.ts";
import type { LineCommand } from "../notebook/command.ts";
import { evaluate } from "../notebook/expressions/evaluate.ts";
import { type Expression, parseExpression } from "../notebook/expressions/parser.ts";
import { textOf } from "../notebook/expressions/scanner.ts";
import { describe } from "../notebook/expressions/values.ts";
import type { Session } from "../notebook/session.ts";
import { findLastWrite, type LastWrite } from "../notebook/time/last-write.ts";
import { contentsOf } from "../notebook/variables.ts";
import { sentenceView } from "../views/message-view.ts";
import { stack } from "../views/view.ts";

export const WHY: LineCommand = {
  help: {
    name: "%why",
    usage: ["%why PLACE"],
    summary: "Find the instruction that last wrote a register, a flag or memory, and draw it.",
    details: "A place is a register, a flag, `mem8[a]`, `mem16[a]`, `mem32[a]` or a label of data.",
    example: "mov r0, #5\nsubs r1, r0, #5\nmov r2, #1\n%why Z",
  },
  parse(scanner) {
    const expression = parseExpression(scanner);
    return {
      async run(cell) {
        const { session } = cell;
        const found = await findLastWrite(cell, placeOf(session, expression));
        const value = describe(contentsOf(session, evaluate(session, expression)));
        const sentence = `\`${textOf(expression.span)}\` is ${value}. ${account(found, cell.history?.checkpoints.hasDropped)}`;
        cell.show(() => stack(sentenceView(sentence), found.kind === "instruction" ? found.view : undefined));
      },
    };
  },
};

function placeOf(session: Session, expression: Expression): Place {
  const place = placeNamed(session, expression);
  if (place) return place;
  const value = evaluate(session, expression);
  const label = value.kind === "number" ? value.label : undefined;
  if (label?.size) return placeAt(session, label.address, label.size);
  const fix = "Name a general register, one flag, a label, or memory as in `mem32[0x9000]`.";
  throw commandError(
    `\`${textOf(expression.span)}\` is not a place that one instruction writes.`,
    fix,
    expression.span,
  );
}

function account(found: LastWrite, hasDropped = false): string {
  const verb = found.isExact ? "wrote" : "changed";
  if (found.kind === "none") {
    const stretch = hasDropped ? `of the last ${counted(found.ago, "instruction")}` : "instruction";
    return `No${hasDropped ? "ne" : ""} ${stretch} ${verb} it. It is as a command, a cell's data or the reset left it.`;
  }
  if (found.kind === "outside") {
    return `No instruction gave it that value. A command, a cell's data or a host call did, after ${found.origin} began to run.`;
  }
  const where = found.span
    ? `line ${found.span.line} of ${found.span.file}`
    : `the instruction at ${hex(found.address)}`;
  const back = found.ago === 0 ? "%back" : `%back ${found.ago + 1}`;
  const when = found.ago === 0 ? "the last instruction that ran" : `${counted(found.ago + 1, "instruction")} ago`;
  return `What last ${verb} it is ${found.isInterrupt ? "the interrupt that came before " : ""}${where}, ${when}. \`${back}\` goes to just before it.`;
}
