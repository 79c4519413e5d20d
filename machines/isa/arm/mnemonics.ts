import type { Reading } from "../declaration/design.ts";
import { ALWAYS, CONDITION_CODES, CONDITIONS } from "./conditions.ts";

/** The older syntax puts the condition before these suffixes: LDREQB, ADDEQS, LDMEQFD. */
const CONDITION_INSIDE = /^([a-z]{3}|[su]m(?:ull|lal))([a-z]{2})([sdl]|s?[bh]t?|t|[id][ab]|[fe][ad])$/;
/** Comparisons always set the flags, but may be written with an `s`. */
const COMPARISON_WITH_S = /^(cmp|cmn|tst|teq)s$/;

/** The ways to part a mnemonic from its condition, in unified and in older syntax. */
export function readingsOf(typed: string): Reading[] {
  const [, stem, inside, suffix] = CONDITION_INSIDE.exec(typed) ?? [];
  return [
    { mnemonic: typed.replace(COMPARISON_WITH_S, "$1"), operands: {}, suffixes: [] },
    ...withCondition(typed.slice(0, -2), typed.slice(-2)),
    ...(stem ? withCondition(stem + suffix, inside) : []),
  ];
}

function withCondition(name: string, text: string): Reading[] {
  const cond = CONDITION_CODES.get(text);
  if (cond === undefined) return [];
  const mnemonic = name.replace(COMPARISON_WITH_S, "$1");
  if (cond === ALWAYS) return [{ mnemonic, operands: {}, suffixes: [{ text, meaning: "always" }] }];
  const { meaning, test } = CONDITIONS[cond];
  return [{ mnemonic, operands: { cond }, suffixes: [{ text, meaning: `only if ${meaning} (${test})` }] }];
}
