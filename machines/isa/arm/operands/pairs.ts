import type { Encoding, Problem } from "../../declaration/operation.ts";
import { registerName } from "../register-names.ts";
import { LR } from "../slots.ts";

/** Two registers that one field names: an even one, and the next. */
interface Pair {
  readonly rt: number;
  readonly rt2?: number;
}

/** `<rt2>` has no bits, and may be left out. */
export function withSecondRegister<O extends Pair>(encoding: Encoding<O>): Encoding<O> {
  const spellings = [encoding.syntax].flat();

  return {
    ...encoding,
    syntax: [...spellings, ...spellings.map((spelling) => spelling.replace(", <rt2>", ""))],
    implied: { ...encoding.implied, rt2: ({ rt }: O) => rt + 1 } as Encoding<O>["implied"],
  };
}

export function checkPair({ rt }: Pair): Problem | undefined {
  if (rt % 2 === 0 && rt !== LR) return undefined;
  const reason =
    rt === LR
      ? "The first register of the pair cannot be lr, because the second would be pc."
      : `The first register of the pair must be even, and ${registerName(rt)} is not.`;
  return { severity: "refused", operand: "rt", reason, fix: "Use a pair such as `r2, r3`, or two single transfers." };
}
