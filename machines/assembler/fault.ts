import type { Diagnostic, Span } from "./program.ts";

/** Thrown to abandon one statement. It is no Error, because a stack trace costs more than assembling a line. */
export class Fault {
  readonly diagnostic: Diagnostic;

  constructor(span: Span, message: string, fix?: string, related?: Diagnostic["related"]) {
    this.diagnostic = { severity: "error", message, span, ...(fix && { fix }), ...(related && { related }) };
  }
}

/** A fault whose cause can be drawn. */
export class Illustrated extends Fault {
  override readonly diagnostic: Diagnostic;

  constructor(span: Span, message: string, fix: string | undefined, working: Diagnostic["working"]) {
    super(span, message, fix);
    this.diagnostic = { severity: "error", message, span, fix, working };
  }
}

/** Abandons the whole source. */
export class LimitReached extends Fault {}

/** Something that the source opens and never closes. */
export class Unclosed extends Fault {
  override readonly diagnostic: Diagnostic;

  constructor(span: Span, what: string, fix: string) {
    const message = `This ${what} is never closed.`;
    super(span, message, fix);
    this.diagnostic = { severity: "error", message, span, fix, isUnclosed: true };
  }
}

/** Code for a message: in backticks, and cut short if it is long. */
export function quoted(code: string): string {
  return `\`${code.length > 60 ? `${code.slice(0, 57)}...` : code}\``;
}

/** The result, or undefined after a Fault. */
export function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch (error) {
    if (error instanceof Fault) return undefined;
    throw error;
  }
}
