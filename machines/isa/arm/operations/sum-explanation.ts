import type { Cpu, Word } from "../../cpu.ts";
import type { Addend, Exact, Slice, SumExplanation } from "../../explanations.ts";
import { exactly, exactProduct, exactSum, scaledDown, scaledUp } from "../behaviour/exact.ts";
import { registerName } from "../register-names.ts";
import { distanceBetween, readSlice, wholeWord } from "./packed-lanes.ts";

/** What a multiply or a sum of differences adds up. */
export interface SumPlan {
  readonly operator?: SumExplanation["operator"];
  readonly signedness: SumExplanation["signedness"];
  /** The parts of rn and rm that meet. A term that names none takes the whole registers. */
  readonly terms?: readonly { readonly first?: Slice; readonly second?: Slice; readonly subtract?: boolean }[];
  /** Each is a register, or a pair with the low word first. */
  readonly adds?: readonly (readonly number[])[];
  readonly droppedBits?: number;
  readonly rounds?: boolean;
  readonly into: readonly number[];
}

/** Only for a Cpu that explains, and before the operation has written anything. */
export function explainSum(cpu: Cpu, { rn, rm }: { readonly rn: number; readonly rm: number }, plan: SumPlan): void {
  const { operator = "multiply", signedness, droppedBits = 0 } = plan;
  const signed = signedness !== "unsigned";
  const inputs = [rn, rm].map((register) => ({ register: registerName(register), value: cpu.read(register) }));
  const whole = wholeWord(signed);
  const terms = (plan.terms ?? [{}]).map(({ first = whole, second = whole, subtract = false }) => {
    const [a, b] = [first, second].map((slice, at) => readSlice(cpu, inputs[at].value, slice));
    const value =
      operator === "multiply" ? exactProduct(cpu, signed, a, b) : exactly(cpu, false, distanceBetween(cpu, a, b));
    return { first: { ...first, value: a }, second: { ...second, value: b }, subtract, value };
  });
  const addends = (plan.adds ?? []).map((registers): Addend<Word> => {
    const [low, high] = registers.map((register) => cpu.read(register));
    return { registers: registers.map(registerName), value: exactly(cpu, signed, low, high) };
  });
  let exact: Exact<Word> = exactly(cpu, false, plan.rounds ? 1 << (droppedBits - 1) : 0);
  for (const { value, subtract } of terms) exact = exactSum(cpu, exact, value, subtract);
  for (const { value } of addends) exact = exactSum(cpu, exact, scaledUp(cpu, value, droppedBits));
  cpu.explain?.({
    kind: "sum",
    operator,
    signedness,
    inputs,
    terms,
    addends,
    rounds: plan.rounds ?? false,
    exact,
    droppedBits,
    scaled: scaledDown(cpu, exact, droppedBits),
    destinations: plan.into.map(registerName),
  });
}
