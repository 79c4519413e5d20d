import type { Cpu, Word } from "../cpu.ts";
import type { OperandKind } from "../declaration/operand-kind.ts";
import { type Behaviour, guarded } from "../declaration/operation.ts";
import type { ConditionExplanation } from "../explanations.ts";
import { C, N, V, Z } from "./slots.ts";

export interface Condition {
  readonly name: string;
  readonly meaning: string;
  readonly test: string;
}

export const ALWAYS = 14;

/** By the value of the `cond` field. */
export const CONDITIONS: readonly Condition[] = [
  { name: "eq", meaning: "equal", test: "Z = 1" },
  { name: "ne", meaning: "not equal", test: "Z = 0" },
  { name: "cs", meaning: "carry set, or unsigned higher or same", test: "C = 1" },
  { name: "cc", meaning: "carry clear, or unsigned lower", test: "C = 0" },
  { name: "mi", meaning: "negative", test: "N = 1" },
  { name: "pl", meaning: "positive or zero", test: "N = 0" },
  { name: "vs", meaning: "overflow", test: "V = 1" },
  { name: "vc", meaning: "no overflow", test: "V = 0" },
  { name: "hi", meaning: "unsigned higher", test: "C = 1 and Z = 0" },
  { name: "ls", meaning: "unsigned lower or same", test: "C = 0 or Z = 1" },
  { name: "ge", meaning: "signed greater than or equal", test: "N = V" },
  { name: "lt", meaning: "signed less than", test: "N ≠ V" },
  { name: "gt", meaning: "signed greater than", test: "Z = 0 and N = V" },
  { name: "le", meaning: "signed less than or equal", test: "Z = 1 or N ≠ V" },
];

/** Every suffix that names a condition. */
export const CONDITION_CODES: ReadonlyMap<string, number> = new Map([
  ...CONDITIONS.map(({ name }, code): [string, number] => [name, code]),
  ["hs", 2],
  ["lo", 3],
  ["al", ALWAYS],
]);

/** It is typed as part of the mnemonic. The code above "always" belongs to other encodings. */
export const CONDITION: OperandKind<number> = {
  expected: "a condition",
  absent: () => ALWAYS,
  parse: () => undefined,
  print: (code) => CONDITIONS[code]?.name ?? "",
  encode: (code) => code,
  decode: (bits) => (bits <= ALWAYS ? bits : undefined),
};

/** The codes come in pairs, of a test and its opposite. This is the first of each pair. */
function holds(cpu: Cpu, pair: number): Word {
  switch (pair) {
    case 0:
      return cpu.read(Z);
    case 1:
      return cpu.read(C);
    case 2:
      return cpu.read(N);
    case 3:
      return cpu.read(V);
    case 4:
      return cpu.and(cpu.read(C), cpu.xor(cpu.read(Z), 1));
    case 5:
      return cpu.equal(cpu.read(N), cpu.read(V));
    default:
      return cpu.and(cpu.xor(cpu.read(Z), 1), cpu.equal(cpu.read(N), cpu.read(V)));
  }
}

const FLAGS: Readonly<Record<string, number>> = { N, Z, C, V };

const CLAUSES = CONDITIONS.map((condition) =>
  condition.test.split(/ and | or /).map((test) => {
    const [left, sign, right] = test.split(" ");
    return { test, left, sign, right };
  }),
);

/** The flags are looked at as settings, so that a recording holds each read only once. */
function clausesOf(cpu: Cpu, code: number): ConditionExplanation["clauses"] {
  const valueIn = (side: string): number => (side in FLAGS ? cpu.setting(FLAGS[side]) : Number(side));
  return CLAUSES[code].map(({ test, left, sign, right }) => ({
    test,
    holds: Number((valueIn(left) === valueIn(right)) === (sign === "=")),
  }));
}

export function conditional(code: number, behaviour: Behaviour): Behaviour {
  if (code >= ALWAYS) return behaviour;
  const { name, meaning, test } = CONDITIONS[code];
  const runIf = guarded(behaviour);
  return (cpu) => {
    const passed = cpu.xor(holds(cpu, code >> 1), code & 1);
    cpu.explain?.({ kind: "condition", name, meaning, test, clauses: clausesOf(cpu, code), passed });
    runIf(cpu, passed);
  };
}
