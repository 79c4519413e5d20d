import { code, phrase, strong } from "../drawing/markup.ts";
import type { WordSheet } from "../drawing/word-sheet.ts";
import type { View } from "../view.ts";
import type { Story } from "./story.ts";
import { WORD } from "./word-rows.ts";

interface Sticky {
  readonly flag: string;
  readonly before: number;
  readonly state: "set now" | "already set" | "not touched";
  /** Whether the operation can set it at all. */
  readonly canRaise: boolean;
}

function stickyOf(story: Story): Sticky | undefined {
  const steps = story.all("sticky");
  if (steps.length === 0) return undefined;
  const [{ flag, before, raised }] = steps;
  const isRaised = steps.some((step) => step.raised);
  const state = isRaised ? (before ? "already set" : "set now") : "not touched";
  return { flag, before, state, canRaise: raised !== undefined };
}

export function stickyRow(sheet: WordSheet, story: Story): void {
  const sticky = stickyOf(story);
  if (!sticky) return;
  const { flag, before, state } = sticky;
  const main = state === "set now" ? strong("0 → 1") : `stays ${before}`;
  const tone = state === "not touched" ? "unused" : "written";
  sheet.gap().row(strong(flag), [{ ...WORD, tone, main, detail: state }]);
}

/** `mishap` is what sets the flag: "was clamped" or "overflowed". */
export function stickyWords(story: Story, mishap: string): View[] {
  const sticky = stickyOf(story);
  if (!sticky) return [];
  const { before, state, canRaise } = sticky;
  const flag = code(sticky.flag);
  const clearing = phrase`it is sticky, and stays 1 until ${code("msr")} clears it`;
  if (state === "set now") return [phrase`A value ${mishap}, so ${flag} is set now: ${clearing}.`];
  if (state === "already set") return [phrase`A value ${mishap}, but ${flag} was already set: ${clearing}.`];
  if (!canRaise)
    return [phrase`${flag} is not touched, and stays ${before}: this instruction never sets it, even when it clamps.`];
  const earlier = before ? " That 1 is from earlier: arithmetic never clears it." : "";
  return [phrase`Nothing ${mishap}, so ${flag} is not touched, and stays ${before}.${earlier}`];
}
