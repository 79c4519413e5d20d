import type { Diagnostic, Span } from "../../machines/assembler/program.ts";
import { formatDiagnostics } from "../../machines/assembler/report.ts";
import type { CellFailure, FailureName, Problem } from "./outputs.ts";

/** Ends a cell. A problem that has no span yet gets that of the command that was running. */
export class CellError extends Error {
  readonly problems: readonly Problem[];
  private caseIndex?: number;

  constructor(
    override readonly name: FailureName,
    ...problems: readonly Problem[]
  ) {
    super(problems.find(({ severity = "error" }) => severity === "error")?.message);
    this.problems = problems;
  }

  at(span: Span): CellError {
    return new CellError(this.name, ...this.problems.map((problem) => ({ ...problem, span: problem.span ?? span })));
  }

  inCase(index: number, detail: string): CellError {
    const last = this.problems[this.problems.length - 1];
    const error = new CellError(
      this.name,
      ...this.problems.with(-1, { ...last, details: [...(last.details ?? []), detail] }),
    );
    error.caseIndex = index;
    return error;
  }

  toFailure(input?: string): CellFailure {
    const { name, problems, caseIndex } = this;
    const traceback = problems.map(report).join("\n\n").split("\n");
    return { name, message: this.message.replace(/\s*\n\s*/g, " "), traceback, problems, input, caseIndex };
  }
}

export function commandError(message: string, fix?: string, span?: Span): CellError {
  return new CellError("CommandError", { message, fix, span });
}

function report({ details = [], span, severity = "error", ...rest }: Problem): string {
  const diagnostic: Diagnostic | undefined = span && { ...rest, severity, span };
  const head = diagnostic
    ? [formatDiagnostics([diagnostic], { colour: true }).trimEnd()]
    : [`${severity}: ${rest.message}`, ...(rest.fix ? [`help: ${rest.fix}`] : [])];
  return [...head, ...details].join("\n");
}
