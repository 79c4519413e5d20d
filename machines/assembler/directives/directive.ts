import type { Pass } from "../pass.ts";
import type { Statement } from "../statement.ts";
import { Cursor, tokenize } from "../tokens.ts";

export interface Directive {
  /** It needs no operands, so alone on a line it is no label. */
  readonly standsAlone?: boolean;
  /** The word before it is the name that it defines, and no label. */
  readonly takesName?: boolean;
  readonly holdsData?: boolean;
  readonly marksFunction?: boolean;
  /** Its operands are names, even where they look like instructions. */
  readonly namesSymbols?: boolean;
  /** Its part in a conditional. These run even where lines are being skipped. */
  readonly condition?: "if" | "elseif" | "else" | "endif";
  /** The kind of block that it opens or closes. */
  readonly opens?: string;
  readonly closes?: string;
  run(pass: Pass, statement: Statement): void;
}

/** By name in lower case. */
export type DirectiveTable = ReadonlyMap<string, Directive>;

/** Each key lists the spellings of one directive, with spaces between. */
export function directiveTable(...groups: readonly Readonly<Record<string, Directive>>[]): DirectiveTable {
  const rows = groups.flatMap((group) => Object.entries(group));
  return new Map(rows.flatMap(([names, directive]) => names.split(" ").map((name) => [name, directive] as const)));
}

export function operandsOf(statement: Statement): Cursor {
  return new Cursor(statement.line, tokenize(statement.line, statement.rest));
}

export function operandText(statement: Statement): string {
  return statement.line.code.slice(statement.rest).trim();
}

/** A directive without operands. */
export function bare(run: Directive["run"]): Directive {
  return {
    standsAlone: true,
    run(pass, statement) {
      operandsOf(statement).expectEnd();
      run(pass, statement);
    },
  };
}

/** For a linker, a debugger or a listing. It changes no byte of the program. */
export const WITHOUT_EFFECT: Directive = { standsAlone: true, run() {} };
