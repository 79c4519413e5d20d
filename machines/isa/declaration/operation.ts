import type { Cpu, Word } from "../cpu.ts";
import type { Features } from "../instruction-set.ts";
import type { OperandKinds } from "./operand-kind.ts";

/** The operands of one instruction, by the names in its syntax. Each operation knows the real types of its own. */
export type Operands = Readonly<Record<string, unknown>>;

/** What one instruction does, already specialised for its operands. */
export type Behaviour = (cpu: Cpu) => void;

/** Something wrong with operands that fit their fields. */
export interface Problem {
  /** A whole sentence. */
  readonly reason: string;
  readonly fix?: string;
  /** The operand to underline. */
  readonly operand?: string;
  /** "refused" and "unpredictable" both trap when run, but the second assembles. "doubtful" warns, and runs. */
  readonly severity: "refused" | "unpredictable" | "doubtful";
}

/** One way of writing an operation as bits and as text. */
export interface Encoding<O = Operands> {
  /** The name of its instruction set. */
  readonly set: string;
  /** From the top bit down: `0101` is fixed, `opcode=0100` fixed and named, `rd:4` a field, and `S` a one-bit field. */
  readonly bits: string;
  /**
   * Such as `add{s} <rd>, <rn>{, <shift>}`. `{s}` sets the operand `s` to 1 or 0, `svc|swi` gives two names, braces
   * among the operands mark what may be left out, and `#` always may be. Of several spellings, the first is printed.
   */
  readonly syntax: string | readonly string[];
  /** The kinds of the operands that the instruction set does not know by name. */
  readonly operands?: OperandKinds;
  /** Operands that have no field. Where the syntax has one too, it must be typed as implied. */
  readonly implied?: { readonly [Name in keyof O]?: O[Name] | ((operands: O) => O[Name]) };
  /** The feature that brought it, if that is not the operation's. */
  readonly needs?: string;
  /** The only assembler syntax that has it. */
  readonly dialect?: string;
  /** It is assembled and never decoded: the bits belong to another encoding. */
  readonly alias?: boolean;
  /** It takes some of the words of these operations. No other overlap is allowed. */
  readonly refines?: readonly string[];
  /** Whether it applies at all. */
  when?(operands: O, features: Features): boolean;
  check?(operands: O, features: Features): Problem | undefined;
  /** Why an alias became the instruction `became`. */
  note?(became: string, operands: O): string;
}

export interface Operation<O = Operands> {
  readonly name: string;
  readonly title: string;
  readonly summary: string;
  /** One line that assembles and runs. */
  readonly example: string;
  readonly needs?: string;
  /** The assembler takes the first that fits. */
  readonly encodings: readonly Encoding<O>[];
  check?(operands: O, features: Features): Problem | undefined;
  /** Runs once, at decoding. It may branch on the operands; the behaviour may not branch on a Word. */
  run(operands: O): Behaviour;
}

export function operation<O>(declaration: Operation<O>): Operation {
  // Only this operation's own encodings ever make its operands.
  return declaration as unknown as Operation;
}

/** `cpu.when` for a hot path: it makes no closure each time that it runs. */
export function guarded(behaviour: Behaviour): (cpu: Cpu, condition: Word) => void {
  let current: Cpu;
  const taken = (): void => behaviour(current);
  return (cpu, condition) => {
    current = cpu;
    cpu.when(condition, taken);
  };
}
