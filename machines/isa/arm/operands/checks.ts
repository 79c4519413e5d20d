import type { Problem } from "../../declaration/operation.ts";
import { PC } from "../slots.ts";

/** A `check` that refuses pc as any of these operands. */
export function noPc<Name extends string>(
  ...names: readonly Name[]
): (operands: { readonly [Each in Name]?: unknown }) => Problem | undefined {
  return (operands) => {
    const operand = names.find((name) => operands[name] === PC);
    return operand === undefined ? undefined : pcProblem(operand);
  };
}

export function pcProblem(operand: string): Problem {
  return {
    severity: "refused",
    operand,
    reason: "pc cannot be used here: the architecture does not say what would happen.",
    fix: "Use one of the other registers, and copy to or from pc with `mov`.",
  };
}
