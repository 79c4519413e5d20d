import { textOf } from "../expressions/scanner.ts";
import { literalOf, type Value } from "../expressions/values.ts";
import type { Session } from "../session.ts";
import { defineVariable, refuseBuiltIn } from "../variables.ts";
import { Dice } from "./dice.ts";
import { type Binding, type Choice, type Chooser, drawValue, simplest } from "./draws.ts";

/** How many edges of each of the first two choices are tried in every pairing. */
const PAIRED_EDGES = 5;
const TRIES_FOR_EACH_CASE = 4;

export const USUAL_CASE_COUNT = 50;

/** One `%case` or `%random` line. */
export interface CaseSource {
  readonly line: number;
  readonly bindings: readonly Binding[];
  readonly isRandom: boolean;
  readonly count?: number;
}

export interface Chosen extends Pick<Choice, "low" | "high"> {
  readonly value: number;
}

/** One set of inputs. */
export interface Case {
  readonly source: CaseSource;
  readonly values: ReadonlyMap<string, Value>;
  /** For each binding, the choices that its value came from. */
  readonly choices: readonly (readonly Chosen[])[];
}

/** The cases of a test: the written ones as they stand, and then the random ones, simplest first. */
export function casesOf(session: Session, sources: readonly CaseSource[], seed: string, count: number): Case[] {
  const random = sources.filter(({ isRandom }) => isRandom);
  return [
    ...sources.filter(({ isRandom }) => !isRandom).map((source) => drawCase(session, source, () => simplest)),
    ...random.flatMap((source, index) => randomCases(session, source, new Dice(`${seed}\n${index}`), count)),
  ];
}

/** `chooserFor` gives the chooser of each binding in turn. A binding may use the names before it. */
export function drawCase(session: Session, source: CaseSource, chooserFor: (binding: number) => Chooser): Case {
  const { variables } = session.state;
  const values = new Map<string, Value>();
  try {
    const choices = source.bindings.map(({ name, draw }, index) => {
      refuseBuiltIn(session, name);
      const choose = chooserFor(index);
      const made: Chosen[] = [];
      const value = drawValue(session, draw, (choice) => {
        made.push({ low: choice.low, high: choice.high, value: choose(choice) });
        return made[made.length - 1].value;
      });
      values.set(textOf(name), value);
      defineVariable(session, textOf(name), value);
      return made;
    });
    return { source, values, choices };
  } finally {
    session.update({ variables });
  }
}

/** As `%case` takes them. */
export function caseText(values: ReadonlyMap<string, Value>): string {
  return [...values].map(([name, value]) => `${name}=${literalOf(value)}`).join(" ");
}

/** Less for fewer choices, and then for smaller numbers. */
export function complexityOf({ choices }: Case): number {
  return choices.flat().reduce((sum, chosen) => sum + 64 + Math.log2(1 + Math.abs(chosen.value - simplest(chosen))), 0);
}

function randomCases(session: Session, source: CaseSource, dice: Dice, usualCount: number): Case[] {
  const count = source.count ?? usualCount;
  const found = new Map<string, Case>();
  for (let attempt = 0; found.size < count && attempt < TRIES_FOR_EACH_CASE * count; attempt++) {
    const isEdgeCase = attempt < Math.min(PAIRED_EDGES ** 2, count / 2);
    const choose = chooser(dice, isEdgeCase ? attempt : undefined);
    const drawn = drawCase(session, source, () => choose);
    found.set(caseText(drawn.values), drawn);
  }
  return [...found.values()].sort((a, b) => complexityOf(a) - complexityOf(b));
}

/** In the edge cases, numbered from 0, the first two choices go through every pair of their edges. */
function chooser(dice: Dice, edgeCase: number | undefined): Chooser {
  const made: number[] = [];
  return (choice) => {
    const { edges } = choice;
    const position = made.length;
    const paired = edgeCase !== undefined && position < 2;
    const turn = paired ? (edgeCase + position * Math.floor(edgeCase / PAIRED_EDGES)) % PAIRED_EDGES : 0;
    made.push(paired ? edges[turn % edges.length] : mixed(dice, choice, made));
    return made[position];
  };
}

/** Evenly spread numbers are nearly all huge, and never equal, so those are only a part of the mix. */
function mixed(dice: Dice, choice: Choice, earlier: readonly number[]): number {
  const { low, high, edges } = choice;
  const kind = dice.below(10);
  if (kind < 2) return dice.oneOf(edges);
  const small = (): number => simplest(choice) + dice.oneOf([1, -1]) * dice.below(2 ** (1 + dice.below(20)));
  const near = kind === 2 && earlier.length > 0 ? dice.oneOf(earlier) : kind < 6 ? small() : Number.NaN;
  return near >= low && near <= high ? near : low + dice.below(high - low + 1);
}
