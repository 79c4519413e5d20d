import type { CellFailure, CellRequest, Completions } from "../notebook/outputs.ts";
import type { Session } from "../notebook/session.ts";
import type { View } from "../views/view.ts";

/** All that the protocol asks of a notebook. Cursors count UTF-16 units. */
export interface Language {
  readonly session: Session;
  execute(request: CellRequest): Promise<CellFailure | undefined>;
  complete(code: string, cursor: number): Completions;
  inspect(code: string, cursor: number): View | undefined;
  isComplete(code: string): { readonly status: "complete" | "incomplete" | "invalid"; readonly indent?: string };
  /** Throws an Error that says why an expression has no value. */
  evaluate(expression: string): View;
}
