import type { Cpu, Word } from "../cpu.ts";
import type { OperandKind } from "../declaration/operand-kind.ts";
import { type Behaviour, guarded } from "../declaration/operation.ts";
import { C, N, V, Z } from "./slots.ts";

export interface Condition {
  readonly name: string;
  readonly meaning: string;
  readonly test: string;
  holds(cpu: Cpu): Word;
}

export const ALWAYS = 14;

const isSet = (flag: number) => (cpu: Cpu) => cpu.read(flag);
const isClear = (flag: number) => (cpu: Cpu) => cpu.xor(cpu.read(flag), 1);
const lowerOrSame = (cpu: Cpu): Word => cpu.or(cpu.xor(cpu.read(C), 1), cpu.read(Z));
const less = (cpu: Cpu): Word => cpu.xor(cpu.read(N), cpu.read(V));
const lessOrEqual = (cpu: Cpu): Word => cpu.or(cpu.read(Z), less(cpu));

/** By the value of the `cond` field. */
export const CONDITIONS: readonly Condition[] = [
  { name: "eq", meaning: "equal", test: "Z = 1", holds: isSet(Z) },
  { name: "ne", meaning: "not equal", test: "Z = 0", holds: isClear(Z) },
  { name: "cs", meaning: "carry set, or unsigned higher or same", test: "C = 1", holds: isSet(C) },
  { name: "cc", meaning: "carry clear, or unsigned lower", test: "C = 0", holds: isClear(C) },
  { name: "mi", meaning: "negative", test: "N = 1", holds: isSet(N) },
  { name: "pl", meaning: "positive or zero", test: "N = 0", holds: isClear(N) },
  { name: "vs", meaning: "overflow", test: "V = 1", holds: isSet(V) },
  { name: "vc", meaning: "no overflow", test: "V = 0", holds: isClear(V) },
  { name: "hi", meaning: "unsigned higher", test: "C = 1 and Z = 0", holds: (cpu) => cpu.xor(lowerOrSame(cpu), 1) },
  { name: "ls", meaning: "unsigned lower or same", test: "C = 0 or Z = 1", holds: lowerOrSame },
  { name: "ge", meaning: "signed greater than or equal", test: "N = V", holds: (cpu) => cpu.xor(less(cpu), 1) },
  { name: "lt", meaning: "signed less than", test: "N ≠ V", holds: less },
  { name: "gt", meaning: "signed greater than", test: "Z = 0 and N = V", holds: (cpu) => cpu.xor(lessOrEqual(cpu), 1) },
  { name: "le", meaning: "signed less than or equal", test: "Z = 1 or N ≠ V", holds: lessOrEqual },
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

export function conditional(code: number, behaviour: Behaviour): Behaviour {
  if (code >= ALWAYS) return behaviour;
  const { name, meaning, test, holds } = CONDITIONS[code];
  const runIf = guarded(behaviour);
  return (cpu) => {
    const passed = holds(cpu);
    cpu.explain?.({ kind: "condition", name, meaning, test, passed });
    runIf(cpu, passed);
  };
}
