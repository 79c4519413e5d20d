import { CellError } from "../notebook/cell-error.ts";
import type { LineCommand } from "../notebook/command.ts";
import { areEqual, evaluate, holds, sidesOf } from "../notebook/expressions/evaluate.ts";
import { COMPARISONS, type Expression, parseExpression } from "../notebook/expressions/parser.ts";
import { textOf } from "../notebook/expressions/scanner.ts";
import { describe, type Value } from "../notebook/expressions/values.ts";
import type { Problem } from "../notebook/outputs.ts";
import type { Session } from "../notebook/session.ts";
import { checkView } from "../views/message-view.ts";

interface Side {
  readonly text: string;
  readonly value: string;
}

export const EXPECT: LineCommand = {
  help: {
    name: "%expect",
    usage: ["%expect CONDITION"],
    summary: "Fail the cell unless a condition holds.",
    details: `Values are unsigned, so write \`signed(r0) < 0\` to test a sign. An address compared with text or an
      array stands for what is stored there. See \`%help expressions\`.`,
    example: "mov r0, #6\n%expect r0 * 7 == 42",
  },
  parse(scanner) {
    const condition = parseExpression(scanner);
    if (scanner.peek().text === "=") throw scanner.unexpected("a comparison", "Compare with `==`.");
    return {
      run(cell) {
        const { session } = cell;
        if (!holds(session, condition)) throw new CellError("ExpectationFailed", explain(session, condition));
        cell.show(() => checkView(textOf(condition.span), variableSides(session, condition)));
      },
    };
  },
};

function isWrittenOut(expression: Expression): boolean {
  if (expression.kind === "unary") return isWrittenOut(expression.operand);
  return expression.kind === "constant" || (expression.kind === "array" && expression.items.every(isWrittenOut));
}

/** The sides of a comparison whose values cannot be read off the page. */
function variableSides(session: Session, condition: Expression): Side[] {
  if (condition.kind !== "binary" || !COMPARISONS.has(condition.operator)) return [];
  const values = sidesOf(session, condition);
  return [condition.left, condition.right].flatMap((side, index) =>
    isWrittenOut(side) ? [] : { text: textOf(side.span), value: describe(values[index]) },
  );
}

/** Of conditions joined by `&&`, the first that fails is the one to show. */
function explain(session: Session, condition: Expression): Problem {
  if (condition.kind === "brackets") return explain(session, condition.inner);
  if (condition.kind === "binary" && condition.operator === "&&") {
    return explain(session, holds(session, condition.left) ? condition.right : condition.left);
  }
  const { span } = condition;
  const expected = `Expected \`${textOf(span)}\``;
  if (condition.kind !== "binary" || !COMPARISONS.has(condition.operator)) {
    return { message: `${expected} to hold, but it is ${describe(evaluate(session, condition))}.`, span };
  }
  const values = sidesOf(session, condition);
  const found = variableSides(session, condition).map(({ text, value }) => `\`${text}\` is ${value}`);
  const details = [`left:  ${describe(values[0])}`, `right: ${describe(values[1])}`, ...firstDifference(values)];
  const message = found.length > 0 ? `${expected}, but ${found.join(" and ")}.` : `${expected}, which is false.`;
  return { message, span, details, fix: signHint(session, condition) };
}

function firstDifference([left, right]: readonly Value[]): string[] {
  if (left.kind !== "array" || right.kind !== "array" || left.items.length !== right.items.length) return [];
  const item = (array: typeof left, at: number): Value => ({ ...array, items: [array.items[at]] });
  const at = left.items.findIndex((_, index) => !areEqual(item(left, index), item(right, index)));
  if (at < 0) return [];
  const [first, second] = [left, right].map((array) => describe(item(array, at)).slice(1, -1));
  return [`They first differ at item ${at}, counting from 0: ${first} and ${second}.`];
}

function signHint(session: Session, comparison: Extract<Expression, { kind: "binary" }>): string | undefined {
  const { left, operator, right } = comparison;
  if (operator === "==" || operator === "!=") return undefined;
  const signed: Expression = { kind: "unary", operator: "signed", operand: left, span: left.span };
  if (!holds(session, { ...comparison, left: signed })) return undefined;
  const rewritten = `signed(${textOf(left.span)}) ${operator} ${textOf(right.span)}`;
  return `Values are compared as unsigned. As signed numbers this would hold: \`${rewritten}\`.`;
}
