import type { Span } from "../../machines/assembler/program.ts";
import { CellError, commandError } from "../notebook/cell-error.ts";
import type { LineCommand } from "../notebook/command.ts";
import type { CellContext } from "../notebook/context.ts";
import { isCode, loadSource, startOf } from "../notebook/loader.ts";
import { faultFailure } from "../notebook/running/faults.ts";
import { prepare } from "../notebook/running/runner.ts";
import type { Session } from "../notebook/session.ts";
import { diagnosticsView } from "../views/message-view.ts";
import { stepView } from "../views/step-view.ts";
import { stack, type View } from "../views/view.ts";

/** A pseudo-instruction or a macro may be several. */
const MOST_STEPS = 8;

export const EXPLAIN: LineCommand = {
  help: {
    name: "%explain",
    usage: ["%explain INSTRUCTION"],
    summary: "Draw what an instruction would do now. The machine does not change.",
    example: "%set r1=0x9000 r2=3\n%explain ldr r0, [r1, r2, lsl #2]",
  },
  parse(scanner) {
    if (scanner.atEnd) throw scanner.unexpected("an instruction");
    const span = scanner.rest();
    return {
      run(cell) {
        const before = cell.session.save();
        try {
          explain(cell, span);
        } finally {
          cell.session.restore(before);
        }
      },
    };
  },
};

function explain(cell: CellContext, span: Span): void {
  const { session } = cell;
  const { machine } = session;
  // The instruction keeps its line and column, so that messages point into the command.
  const text = "\n".repeat(span.line - 1) + " ".repeat(span.from) + span.lineText.slice(span.from, span.to);
  const options = { identity: "%explain", instructionSet: machine.core.instructionSet.name };
  const program = onLineOf(span, () => loadSource(session, { name: span.file, text }, options));
  const start = startOf(program);
  if (!start) throw commandError("This is not an instruction.", "`%help` lists the instructions.", span);
  prepare(session, { start });
  const pictures = onLineOf(span, () => draw(session, Math.min(program.items.filter(isCode).length, MOST_STEPS)));
  const notes = program.diagnostics.map((note) => ({ ...note, span: { ...note.span, lineText: span.lineText } }));
  cell.show(() => stack(notes.length > 0 ? diagnosticsView(notes) : undefined, ...pictures));
}

function draw(session: Session, count: number): View[] {
  const { machine } = session;
  const views: View[] = [];
  const stop = machine.run(count, { observe: (step) => views.push(stepView(session.scene, step, { isFresh: true })) });
  machine.console.takeOutput();
  if (stop.kind === "fault") throw faultFailure(session, stop);
  if (views.length > 0) return views;
  throw commandError("There is nothing to draw: this stops the program, or waits for input.", "Run it in a cell.");
}

/** Shows the whole command in a report, where the assembler saw only a part of it. */
function onLineOf<Result>({ file, line, lineText }: Span, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof CellError)) throw error;
    const problems = error.problems.map(({ span, details: _, ...problem }) => ({
      ...problem,
      span: span?.file === file && span.line === line ? { ...span, lineText } : span,
    }));
    throw new CellError(error.name, ...problems);
  }
}
