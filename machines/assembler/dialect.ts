import type { Dialect } from "./program.ts";

const DOTTED_DIRECTIVE = /^\s*(?:[\w.$]+:\s*)?\.(?!todo\b)[a-z]\w*(?![\w.$]*:)/i;
const AREA = /^\s*area\s+(?!(?:dc[bwdq]|equ|fill|space|rn)\b)(?:\|[^|]*\||\w+)\s*(?:,|$)/i;
const BARE_DIRECTIVE =
  /^\s*(?:[\w$|]+:?\s+)?(?:(?:dc[bwdqi]u?|equ|fill|space|rn|gbl[als]|set[als]|export|import)\s+\S|(?:proc|endp|mend|entry|ltorg|preserve8)\s*$)|^\s*(?:macro|thumb)\s*$/i;
const WORD_OPERATOR = /:(?:and|or|eor|not|shl|shr|mod|rol|ror|def):/i;

/** Whether expressions, numbers and strings follow armasm's rules, rather than GNU's. */
export function followsArmasm(dialect: Dialect): boolean {
  return dialect === "armasm" || dialect === "visual";
}

/**
 * Every directive is understood in every dialect, so a wrong guess matters little. ARMSim# needs no
 * guess: it is GNU with `;` for comments, which is how GNU source is read unless the user says otherwise.
 */
export function detectDialect(codes: readonly string[], fallback: Dialect): Dialect {
  let dotted = 0;
  let bare = 0;
  for (const whole of codes) {
    const code = whole.trimStart().slice(0, 200);
    if (DOTTED_DIRECTIVE.test(code)) dotted++;
    else if (AREA.test(code)) return "armasm";
    else if (BARE_DIRECTIVE.test(code) || WORD_OPERATOR.test(code)) bare++;
  }
  if (dotted === bare) return fallback;
  if (dotted > bare) return followsArmasm(fallback) ? "gnu" : fallback;
  return followsArmasm(fallback) ? fallback : "visual";
}
