/** What some bits mean in one instruction. Text has code in backticks. */
export interface Meaning {
  /** In a word or two: "r1". */
  readonly brief?: string;
  readonly text: string;
  /** Where each bit stands for something of its own, from the top bit down. */
  readonly bitNames?: readonly string[];
}

export interface Field {
  /** None for fixed bits that the manual does not name. */
  readonly name?: string;
  readonly shift: number;
  readonly width: number;
  readonly value: number;
  /** None for fixed bits that only help to tell this instruction from others. */
  readonly meaning?: Meaning;
}

/** How an operand comes from its bits, where that takes more than a sentence. */
export type Working =
  | { readonly kind: "rotation"; readonly byte: number; readonly places: number; readonly value: number }
  /** No eight bits, rotated by an even number of places, give this value. */
  | { readonly kind: "no-rotation"; readonly value: number }
  | {
      readonly kind: "sum";
      readonly title: string;
      readonly steps: readonly (readonly [what: string, arithmetic: string, result: string])[];
    };

/** A word, cut into its fields. */
export interface Dissection {
  readonly word: number;
  readonly size: number;
  /** Undefined where no encoding has this word. */
  readonly instruction?: { readonly text: string; readonly title: string };
  /** From the top bit down. Every bit is in exactly one. */
  readonly fields: readonly Field[];
  readonly workings: readonly Working[];
  /** Sentences on what the instruction does without any bits to say so. */
  readonly remarks: readonly string[];
  /** Why this core would not run it, in whole sentences. */
  readonly problem?: string;
}
