import type { Session } from "../session.ts";
import { type Case, caseText, complexityOf, drawCase } from "./cases.ts";
import { simplest } from "./draws.ts";

type Numbers = readonly (readonly number[])[];

/** What a number's distance from the simplest one may become. */
const STRIDES: readonly ((gap: number) => number)[] = [
  () => 0,
  Math.sign,
  (gap) => Math.trunc(gap / 256),
  (gap) => Math.trunc(gap / 2),
  // Its top bit alone.
  (gap) => Math.sign(gap) * 2 ** Math.floor(Math.log2(Math.abs(gap))),
  (gap) => (Math.abs(gap) <= 256 ? gap - Math.sign(gap) : gap),
];

/**
 * The simplest case that can be reached from a failing one, and that still fails.
 * `fails` gives undefined when it has had enough.
 */
export async function shrink(
  session: Session,
  failing: Case,
  fails: (candidate: Case) => Promise<boolean | undefined>,
): Promise<Case> {
  const tried = new Set([caseText(failing.values)]);
  let best = failing;
  for (let from: Case | undefined; from !== best; ) {
    from = best;
    for (const numbers of simplerThan(from)) {
      const candidate = redraw(session, from, numbers);
      const text = caseText(candidate.values);
      if (tried.has(text) || complexityOf(candidate) >= complexityOf(best)) continue;
      tried.add(text);
      const verdict = await fails(candidate);
      if (verdict === undefined) return best;
      if (!verdict) continue;
      best = candidate;
      break;
    }
  }
  return best;
}

/** Drawing again keeps what one value owes to another, such as an index to a length. */
function redraw(session: Session, { source }: Case, numbers: Numbers): Case {
  return drawCase(session, source, (binding) => {
    let next = 0;
    return (choice) => Math.min(choice.high, Math.max(choice.low, numbers[binding][next++] ?? simplest(choice)));
  });
}

/** The boldest changes come first. */
function* simplerThan({ choices }: Case): Generator<Numbers> {
  const numbers = choices.map((made) => made.map(({ value }) => value));
  const withValue = (from: Numbers, binding: number, at: number, value: number): Numbers =>
    from.with(binding, from[binding].with(at, value));
  // An item goes from the middle of an array when a length, which is some binding's first choice, goes down with it.
  for (const [binding, made] of numbers.entries()) {
    for (let at = 0; at < made.length && made.length > 1; at++) {
      const shorter = numbers.with(binding, made.toSpliced(at, 1));
      for (let length = 0; length <= binding; length++) {
        if (shorter[length][0] > 0) yield withValue(shorter, length, 0, shorter[length][0] - 1);
      }
    }
  }
  for (const stride of STRIDES) {
    for (const [binding, made] of choices.entries()) {
      for (const [at, chosen] of made.entries()) {
        const origin = simplest(chosen);
        if (chosen.value !== origin) yield withValue(numbers, binding, at, origin + stride(chosen.value - origin));
      }
    }
  }
}
