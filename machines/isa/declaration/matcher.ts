import type { EncodeContext, OperandReader, OperandValue, Refusal, Token } from "../instruction-set.ts";
import type { Form } from "./form.ts";
import { isRefusal } from "./operand-kind.ts";
import type { Piece } from "./syntax.ts";

export interface TypedOperand {
  readonly value: unknown;
  /** False if it rests on a forward reference. */
  readonly known: boolean;
  readonly tokens: { readonly from: number; readonly to: number };
}

/** Where the text parted from a syntax. */
export interface Mismatch {
  readonly position: number;
  readonly expected: string;
  /** If an operand began here, but was malformed. */
  readonly refusal?: Refusal;
}

export const END = "the end of the instruction";

/** Holds one instruction's operands against one syntax after another. */
export class Matcher implements OperandReader {
  readonly start: number;
  private known = true;

  constructor(
    private readonly reader: OperandReader,
    private readonly context: EncodeContext,
  ) {
    this.start = reader.position;
  }

  get position(): number {
    return this.reader.position;
  }

  set position(position: number) {
    this.reader.position = position;
  }

  peek(ahead?: number): Token | undefined {
    return this.reader.peek(ahead);
  }

  accept(text: string): boolean {
    return this.reader.accept(text);
  }

  expression(): OperandValue | undefined {
    const result = this.reader.expression();
    if (result?.known === false) this.known = false;
    return result;
  }

  match(form: Form, pieces: readonly Piece[]): Map<string, TypedOperand> | Mismatch {
    const typed = new Map<string, TypedOperand>();
    this.position = this.start;
    let from = this.start;
    for (const piece of pieces) {
      const { position } = this;
      if ("literal" in piece) {
        const accepted = this.accept(piece.literal);
        // A `#` is underlined with the number that follows it.
        if (piece.literal === "#") continue;
        if (!accepted) return { position, expected: `\`${piece.literal}\`` };
      } else {
        const kind = form.kindOf(piece.operand);
        this.known = true;
        const value = kind.parse(this, this.context);
        if (value === undefined) return { position, expected: kind.expected };
        const tokens = { from, to: Math.max(this.position, from + 1) };
        if (isRefusal(value)) return { position: tokens.to, expected: kind.expected, refusal: { tokens, ...value } };
        typed.set(piece.operand, { value, known: this.known, tokens });
      }
      from = this.position;
    }
    return this.peek() ? { position: this.position, expected: END } : typed;
  }
}
