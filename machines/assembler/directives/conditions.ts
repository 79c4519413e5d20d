import { Fault, quoted } from "../fault.ts";
import type { Condition } from "../input.ts";
import { splitArguments, unquoted } from "../macro.ts";
import type { Pass } from "../pass.ts";
import { readDecision } from "../scope.ts";
import type { Statement } from "../statement.ts";
import { statementSpan } from "./data.ts";
import { type Directive, operandsOf, operandText } from "./directive.ts";

/** Undefined where an error has been reported. Then no branch is taken. */
type Test = (pass: Pass, statement: Statement) => boolean | undefined;

function numeric(holds: (value: bigint) => boolean): Test {
  return (pass, statement) => {
    const cursor = operandsOf(statement);
    const value = readDecision(pass, cursor);
    cursor.expectEnd();
    return value.known ? holds(value.number) : undefined;
  };
}

export const isTrue = numeric((value) => value !== 0n);

const isDefined: Test = (pass, statement) => {
  const cursor = operandsOf(statement);
  const { text } = cursor.name();
  cursor.expectEnd();
  // As in GNU as, the case counts: `.ifdef DEBUG` does not ask about a label `debug`.
  const { symbols, options } = pass;
  return (
    symbols.definitions.has(text) ||
    options.definitions?.constants.has(text) ||
    options.findLabel?.(text)?.name === text
  );
};

const isBlank: Test = (_, statement) => operandText(statement) === "";

const areSame: Test = (_, statement) => {
  const texts = splitArguments(operandText(statement), false).map(({ text }) => unquoted(text));
  if (texts.length !== 2)
    throw new Fault(statementSpan(statement), "This compares two texts, with a comma between them.");
  return texts[0] === texts[1];
};

const not =
  (test: Test): Test =>
  (pass, statement) =>
    !test(pass, statement);

function decide(condition: Condition, test: () => boolean | undefined): void {
  condition.state = "done";
  const holds = test();
  if (holds !== undefined) condition.state = holds ? "taking" : "waiting";
}

function opening(test: Test): Directive {
  return {
    condition: "if",
    run(pass, statement) {
      const { isSkipping } = pass.input;
      const condition: Condition = { span: statementSpan(statement), state: "done", hasElse: false };
      pass.input.conditions.push(condition);
      if (!isSkipping) decide(condition, () => test(pass, statement));
    },
  };
}

function innermost(pass: Pass, statement: Statement): Condition {
  const condition = pass.input.conditions.at(-1);
  if (condition) return condition;
  throw new Fault(
    statementSpan(statement),
    `There is no open condition for this ${quoted(statement.operation?.text ?? "")}.`,
    "Remove it, or add the `.if` or `IF` above.",
  );
}

function branch(role: "else" | "elseif"): Directive {
  return {
    condition: role,
    standsAlone: role === "else",
    run(pass, statement) {
      const condition = innermost(pass, statement);
      if (condition.hasElse) {
        const related = [{ span: condition.span, message: "The condition starts here." }];
        throw new Fault(
          statementSpan(statement),
          "This condition has had its last branch already.",
          undefined,
          related,
        );
      }
      condition.hasElse = role === "else";
      if (condition.state !== "waiting") condition.state = "done";
      else decide(condition, () => role === "else" || isTrue(pass, statement));
      if (role === "else") operandsOf(statement).expectEnd();
    },
  };
}

export const CONDITIONS: Readonly<Record<string, Directive>> = {
  ".if .ifne if [": opening(isTrue),
  ".ifeq": opening(numeric((value) => value === 0n)),
  ".ifgt": opening(numeric((value) => value > 0n)),
  ".ifge": opening(numeric((value) => value >= 0n)),
  ".iflt": opening(numeric((value) => value < 0n)),
  ".ifle": opening(numeric((value) => value <= 0n)),
  ".ifdef": opening(isDefined),
  ".ifndef .ifnotdef": opening(not(isDefined)),
  ".ifb": opening(isBlank),
  ".ifnb": opening(not(isBlank)),
  ".ifc .ifeqs": opening(areSame),
  ".ifnc .ifnes": opening(not(areSame)),
  ".elseif elif elseif": branch("elseif"),
  ".else else |": branch("else"),
  ".endif endif ]": {
    condition: "endif",
    standsAlone: true,
    run(pass, statement) {
      innermost(pass, statement);
      pass.input.conditions.pop();
      operandsOf(statement).expectEnd();
    },
  },
};
