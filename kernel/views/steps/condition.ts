import type { ConditionExplanation } from "../../../machines/isa/explanations.ts";
import { callout, code, phrase, strong } from "../drawing/markup.ts";
import type { FlagState } from "../flags.ts";
import type { View } from "../view.ts";
import type { Figure } from "./figure.ts";
import { flagsBox, flagWords, flow, operationBox } from "./parts.ts";
import type { Story } from "./story.ts";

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
  return { kind: "skipped", picture, stages: [phrase`${verdict(story, condition)} ${outcome}`] };
}

/** The line that goes above the figure of an instruction whose condition held. */
export function conditionPassed(story: Story): View | undefined {
  const condition = story.first("condition");
  return condition?.passed ? callout("good", phrase`${strong("✓")} ${verdict(story, condition)}`) : undefined;
}

function verdict(story: Story, condition: ConditionExplanation): View {
  const { name, meaning, test, passed } = condition;
  const flags = flagsTested(story, condition);
  const found = flags.length > 0 ? phrase`, ${passed ? "and" : "but"} finds ${flagWords(flags)}` : undefined;
  return phrase`The condition ${code(name)} (${meaning}) ${passed ? "holds" : "fails"}: it needs ${code(test)}${found}.`;
}

/** The operation may read other flags for itself, so only those that the test names count. */
function flagsTested(story: Story, { test }: ConditionExplanation): FlagState[] {
  const named = test.split(/\W+/);
  return story.reads("flag").flatMap(({ name, value }) => {
    const register = story.register(name);
    return register && named.includes(name) ? [{ register, before: value, after: value }] : [];
  });
}
