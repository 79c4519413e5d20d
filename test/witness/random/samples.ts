import type { Run } from "../../references/unicorn.ts";
import { ARM_ARITHMETIC } from "./arm-arithmetic.ts";
import { ARM_CONTROL } from "./arm-control.ts";
import { ARM_TRANSFERS } from "./arm-transfers.ts";
import type { Dice } from "./dice.ts";
import { Draft, type Form, type Setting } from "./draft.ts";
import { CODE } from "./memory.ts";
import { THUMB_FORMS } from "./thumb.ts";

/** Usually one instruction. */
export interface Sample extends Run {
  readonly form: Form;
  readonly lines: readonly string[];
  readonly mnemonics: readonly string[];
  readonly address: number;
  /** Of each line. */
  readonly size: number;
}

export const FORMS: Readonly<Record<Setting["set"], readonly Form[]>> = {
  arm: [...ARM_ARITHMETIC, ...ARM_TRANSFERS, ...ARM_CONTROL],
  thumb: THUMB_FORMS,
};

/** Random instructions that follow one another in memory, each with its own state to start from. */
export function drawSamples(dice: Dice, setting: Setting, forms: readonly Form[], count: number): Sample[] {
  const urn = forms.flatMap((form) => Array<Form>(form.weight).fill(form));
  let end = CODE;
  return Array.from({ length: count }, () => {
    const form = dice.pick(urn);
    const draft = new Draft(dice, setting, end);
    const lines = [form.write(draft)].flat().map((line) => (dice.oneIn(8) ? inCapitals(line) : line));
    const { address, size, state, mnemonics } = draft;
    end += size * lines.length;
    return { form, lines, mnemonics, address, size, state, steps: lines.length, end };
  });
}

function inCapitals(line: string): string {
  // GNU as knows the fields of a status register in lower case only.
  return line.toUpperCase().replace(/_[A-Z]+/, (field) => field.toLowerCase());
}

/** The first of `lines` is on line FIRST_LINE. */
export function sourceOf({ set, syntax }: Pick<Setting, "set" | "syntax">, lines: readonly string[]): string {
  return [`.syntax ${syntax}`, `.${set}`, ...lines].join("\n");
}
export const FIRST_LINE = 3;
