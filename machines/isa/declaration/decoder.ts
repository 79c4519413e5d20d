import type { Features } from "../instruction-set.ts";
import type { Form } from "./form.ts";
import type { Operands } from "./operation.ts";

export interface Match {
  readonly form: Form;
  readonly operands: Operands;
}

/** Finds the encoding of a word, among the few that share its key bits. */
export class Decoder {
  private readonly forms: readonly Form[];
  private readonly candidates = new Map<number, readonly Form[]>();

  constructor(
    forms: readonly Form[],
    private readonly keyMask: number,
  ) {
    const decoded = forms.filter(({ encoding }) => !encoding.alias);
    this.forms = decoded.toSorted((a, b) => (b.encoding.refines?.length ?? 0) - (a.encoding.refines?.length ?? 0));
  }

  /** The match may be one that the core lacks. */
  match(word: number, size: number, features: Features): Match | undefined {
    for (const form of this.candidatesFor(word & this.keyMask)) {
      const operands = form.size === size ? form.decode(word, features) : undefined;
      if (operands) return { form, operands };
    }
    return undefined;
  }

  private candidatesFor(key: number): readonly Form[] {
    let forms = this.candidates.get(key);
    if (!forms) {
      forms = this.forms.filter(({ pattern }) => ((pattern.value ^ key) & pattern.mask & this.keyMask) === 0);
      this.candidates.set(key, forms);
    }
    return forms;
  }
}
