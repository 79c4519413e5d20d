/**
 * What an operation says about its own working, for the views to draw. `W` is a Word where behaviour
 * builds one, and a signed 32-bit number where a view reads it.
 */
export type Explanation<W = number> =
  | ConditionExplanation<W>
  | ShiftExplanation<W>
  | AluExplanation<W>
  | AddressExplanation<W>
  | BlockExplanation<W>
  | TransferExplanation<W>;

/** Given first, for any condition but "always". */
export interface ConditionExplanation<W = number> {
  readonly kind: "condition";
  /** The suffix, such as "eq". */
  readonly name: string;
  /** Such as "equal". */
  readonly meaning: string;
  /** Such as "Z = 1". */
  readonly test: string;
  readonly passed: W;
}

/** A register passing through the barrel shifter. Not given for an unshifted register. */
export interface ShiftExplanation<W = number> {
  readonly kind: "shift";
  readonly type: "lsl" | "lsr" | "asr" | "ror" | "rrx";
  readonly register: string;
  readonly input: W;
  readonly amount: W;
  readonly amountRegister?: string;
  readonly result: W;
  readonly carryIn: W;
  readonly carryOut: W;
}

/** An input of the ALU or the address adder: a register's name, or none for a constant. */
export interface Input<W = number> {
  readonly register?: string;
  /** After the shifter, if a `shift` explanation came before. */
  readonly value: W;
}

/** A data-processing operation, with its inputs in the order of the arithmetic (so RSB's are swapped). */
export interface AluExplanation<W = number> {
  readonly kind: "alu";
  readonly operator: "add" | "subtract" | "and" | "or" | "xor" | "and-not" | "move" | "not";
  readonly inputs: readonly Input<W>[];
  /** The C flag, for the operations that take it in. */
  readonly carryIn?: W;
  readonly result: W;
  /** None for a comparison. */
  readonly destination?: string;
}

/** The address of a single or doubleword transfer. Given before the access. */
export interface AddressExplanation<W = number> {
  readonly kind: "address";
  readonly direction: "load" | "store" | "swap";
  readonly indexing: "offset" | "pre-indexed" | "post-indexed";
  readonly base: Input<W> & { readonly register: string };
  /** The magnitude; `subtract` gives the sign. */
  readonly offset: Input<W>;
  readonly subtract: boolean;
  /** Base plus or minus offset, which pre- and post-indexing write back. */
  readonly sum: W;
  /** The effective address. */
  readonly address: W;
}

/** The addresses of a block transfer. Given before the first access. */
export interface BlockExplanation<W = number> {
  readonly kind: "block";
  readonly direction: "load" | "store";
  readonly order: "ia" | "ib" | "da" | "db";
  readonly base: Input<W> & { readonly register: string };
  /** From the lowest address up. */
  readonly registers: readonly string[];
  readonly lowest: W;
  /** The base's new value, if it is written back. */
  readonly writeBack?: W;
}

/** One register moved to or from memory. It follows the engine's `load` or `store` event for the same access. */
export interface TransferExplanation<W = number> {
  readonly kind: "transfer";
  readonly direction: "load" | "store";
  readonly register: string;
  readonly address: W;
  readonly size: 1 | 2 | 4;
  /** The whole register: what a load puts in it, or what it holds at a store. */
  readonly value: W;
  /** How a load widened or rearranged the bytes, if it did. */
  readonly adjustment?: "zero-extend" | "sign-extend";
  /** Bits by which an unaligned load rotated its word, on the cores that do so. */
  readonly rotation?: W;
}
