import type { ConditionExplanation } from "../../../machines/isa/explanations.ts";
import { callout, code, lines, phrase, strong } from "../drawing/markup.ts";
import { table } from "../drawing/table.ts";
import type { FlagState } from "../flags.ts";
import type { View } from "../view.ts";
import type { Figure } from "./figure.ts";
import { flagsBox, flagWords, flow, operationBox } from "./parts.ts";
import type { Story } from "./story.ts";

/** By a clause's first flag: when it is 0 and when it is 1, or for N, when it differs from V and when it does not. */
const AFTER_COMPARING: Readonly<Record<string, readonly [string, string]>> = {
  Z: ["a and b differ", "a and b are equal"],
  C: ["a < b, as unsigned numbers", "a ≥ b, as unsigned numbers"],
  N: ["a < b, as signed numbers", "a ≥ b, as signed numbers"],
};

/** An instruction whose condition failed. */
export function skippedFigure(story: Story): Figure | undefined {
  const condition = story.first("condition");
  if (!condition || condition.passed) return undefined;
  const flags = flagsTested(story, condition);
  const picture = flow(
    flags.length > 0 ? [{ box: flagsBox(flags, "read") }] : [],
    operationBox(condition.name, "condition", `needs ${condition.test}`),
    [{ box: { shape: "value", tone: "warning", main: strong("✗ fails"), details: ["nothing happens"] } }],
  );
  const outcome = "So this instruction does nothing, and the next one runs.";
  return {
    kind: "skipped",
    picture,
    stages: [phrase`${verdict(story, condition)} ${outcome}`],
    working: clauseTable(story, condition),
  };
}

/** The line that goes above the figure of an instruction whose condition held. */
export function conditionPassed(story: Story): View | undefined {
  const condition = story.first("condition");
  if (!condition?.passed) return undefined;
  return callout("good", lines(phrase`${strong("✓")} ${verdict(story, condition)}`, clauseTable(story, condition)));
}

/** A test of one flag needs no more than the verdict. */
function clauseTable(story: Story, condition: ConditionExplanation): View | undefined {
  if (flagsTested(story, condition).length < 2) return undefined;
  const joint = condition.test.includes(" or ") ? "or" : "and";
  const rows = condition.clauses.map(({ test, holds }, at) => {
    const found = flagsTested(story, { test }).map(({ after }) => after);
    const reading = found.length > 1 ? Number(found[0] === found[1]) : found[0];
    const aside = found.length > 1 && found[1] === 1 ? ": a − b overflowed, so N shows the wrong sign" : "";
    const meaning = phrase`${AFTER_COMPARING[test[0]]?.[reading]}${aside}`;
    return { cells: [at > 0 ? joint : "", test, strong(holds ? "✓ true" : "✗ false"), meaning] };
  });
  return table([{ kind: "number" }, {}, {}, { kind: "words", title: "What these flags mean after cmp a, b" }], rows);
}

function verdict(story: Story, condition: ConditionExplanation): View {
  const { name, meaning, test, passed } = condition;
  const flags = flagsTested(story, condition);
  const found = flags.length > 0 ? phrase`, ${passed ? "and" : "but"} finds ${flagWords(flags)}` : undefined;
  return phrase`The condition ${code(name)} (${meaning}) ${passed ? "holds" : "fails"}: it needs ${code(test)}${found}.`;
}

/** The operation may read other flags for itself, so only those that the test names count. */
function flagsTested(story: Story, { test }: { readonly test: string }): FlagState[] {
  const named = test.split(/\W+/);
  return named.flatMap((name) => {
    const [register, read] = [story.register(name), story.reads("flag").find((flag) => flag.name === name)];
    return register && read ? [{ register, before: read.value, after: read.value }] : [];
  });
}
