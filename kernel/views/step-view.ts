import type { Step } from "../../machines/engine/events.ts";
import { stageBadge } from "./drawing/diagram.ts";
import { code, element, frame, heading, joined, lines, paragraph, phrase } from "./drawing/markup.ts";
import { disassembly, type Scene } from "./scene.ts";
import { aluFigure } from "./steps/alu.ts";
import { blockFigure } from "./steps/block-transfer.ts";
import { branchFigure } from "./steps/branch.ts";
import { conditionPassed, skippedFigure } from "./steps/condition.ts";
import { consequences } from "./steps/consequences.ts";
import type { Figure } from "./steps/figure.ts";
import { operandsFigure } from "./steps/operands.ts";
import { transferFigure } from "./steps/single-transfer.ts";
import { Story } from "./steps/story.ts";
import type { View } from "./view.ts";

/** The first that has something to say draws the instruction. If none has, it gets the plain operands and results. */
const FIGURES: readonly ((story: Story) => Figure | undefined)[] = [
  skippedFigure,
  transferFigure,
  blockFigure,
  aluFigure,
  branchFigure,
];

/** The diagram of one instruction. Every value comes from its events, because the machine may have moved on. */
export function stepView(scene: Scene, step: Step): View {
  const story = new Story(scene, step);
  const { kind, picture, stages, working } = figureOf(story);
  const about = [story.title(), kind].filter((part) => part !== undefined);
  const sentences = [...stages, ...consequences(story)];
  return frame(
    lines(
      heading(
        code(disassembly(scene, step.instruction, step.address)),
        about.length > 0 ? joined(about, ", ") : undefined,
      ),
      conditionPassed(story),
      picture,
      ...sentences.map((sentence, index) =>
        sentences.length > 1 ? numbered(index + 1, sentence) : paragraph(sentence),
      ),
      working && element("div", "margin-left:1.4em", working),
    ),
  );
}

function figureOf(story: Story): Figure {
  for (const draw of FIGURES) {
    const figure = draw(story);
    if (figure) return figure;
  }
  return operandsFigure(story);
}

function numbered(stage: number, sentence: View): View {
  const badge = element("span", "position:absolute;left:0", stageBadge(stage));
  return element(
    "div",
    "position:relative;margin:3px 0;padding-left:1.9em;max-width:54em",
    phrase`${badge} ${sentence}`,
  );
}
