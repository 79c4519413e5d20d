import type { Meaning, Working } from "../dissection.ts";
import type { EncodeContext, OperandReader, Refusal } from "../instruction-set.ts";
import type { BitField } from "./bit-pattern.ts";

/** Where an instruction lies, for the operands that are printed as addresses. */
export interface Place {
  readonly address: number;
  readonly labelAt?: (address: number) => string | undefined;
}

/** The instruction in which an operand is being encoded. */
export interface Attempt extends EncodeContext {
  /** As typed, in lower case. */
  readonly mnemonic: string;
  readonly operands: Readonly<Record<string, unknown>>;
  /** The bits that the operand has. */
  readonly width: number;
}

/** An operand as it lies in one word. */
export interface Stored extends Place {
  /** Those of all its fields, side by side. */
  readonly bits: number;
  readonly width: number;
  readonly fields: readonly BitField[];
}

export interface Account {
  /** By the name of the field. One that is left out gets the set's usual meaning. */
  readonly meanings: Readonly<Record<string, Meaning | undefined>>;
  readonly working?: Working;
}

/** A sort of operand, such as a register or a rotated constant: how it is read, printed, encoded and decoded. */
export interface OperandKind<Value = unknown> {
  /** For "Expected …": "a register". */
  readonly expected: string;
  /** How help shows it, if not by its name. */
  readonly shown?: string;
  /** Its fields, highest first, if not the one of its own name. Those that an encoding lacks are passed over. */
  readonly fields?: readonly string[];
  /** Its value where it is left out. */
  absent?(operands: Readonly<Record<string, unknown>>): Value;
  /** Undefined where no such operand starts; a refusal where one does, but is malformed. */
  parse(reader: OperandReader, context: EncodeContext): Value | Refusal | undefined;
  print(value: Value, place: Place): string;
  encode(value: Value, attempt: Attempt): number | Refusal;
  /** Undefined if these bits belong to some other encoding. */
  decode(bits: number, width: number): Value | undefined;
  /** How its bits give its value, where printing the value does not show that. */
  account?(value: Value, stored: Stored): Account;
}

export type OperandKinds = Readonly<Record<string, OperandKind>>;

export function isRefusal(result: unknown): result is Refusal {
  return typeof result === "object" && result !== null && "reason" in result;
}

/** Small numbers read best in decimal, and large ones in hex. */
export function numeral(value: number): string {
  const size = Math.abs(value);
  return `${value < 0 ? "-" : ""}${size < 256 ? size : `0x${size.toString(16)}`}`;
}

/** For a number that one field holds, or several together. `text` says what the whole number means. */
export function numberAccount(fields: readonly BitField[], brief: string, text: string): Account {
  const meanings = fields.map(({ name = "", width }, index): [string, Meaning] => {
    if (fields.length === 1) return [name, { brief, text }];
    const part = `the ${index === 0 ? "top" : "next"} ${width === 1 ? "bit" : `${width} bits`}`;
    return [name, { text: index < fields.length - 1 ? `${part} of a number` : `the rest of it. Together: ${text}` }];
  });
  return { meanings: Object.fromEntries(meanings) };
}

export interface UnsignedOptions {
  /** For a message: "offset". */
  readonly what?: string;
  /** The field holds the value divided by this. */
  readonly scale?: number;
  /** The value that a field of zeros stands for. */
  readonly least?: number;
  readonly shown?: string;
  readonly fields?: readonly string[];
  readonly print?: (value: number) => string;
  readonly fix?: (value: number, attempt: Attempt) => string | undefined;
}

export function unsigned(options: UnsignedOptions = {}): OperandKind<number> {
  const { what = "value", scale = 1, least = 0, shown, fields, print = String, fix } = options;
  return {
    expected: "a number",
    shown,
    fields,
    absent: () => least,
    parse: (reader) => reader.expression()?.value,
    print: (value) => print(value),
    decode: (bits) => least + bits * scale,
    account(value, { bits, fields: held }) {
      const arithmetic = `${bits}${scale > 1 ? ` × ${scale}` : ""}${least ? ` + ${least}` : ""} = `;
      const how = value === bits ? "" : value === least + bits * scale ? arithmetic : `${bits} stands for `;
      return numberAccount(held, print(value), `the ${what}: ${how}${print(value)}`);
    },
    encode(value, attempt) {
      const most = least + (2 ** attempt.width - 1) * scale;
      if (value >= least && value <= most && value % scale === 0) return (value - least) / scale;
      const range = `${scale > 1 ? `a multiple of ${scale} ` : ""}from ${least} to ${most}`;
      return { reason: `The ${what} must be ${range} here, and ${value} is not.`, fix: fix?.(value, attempt) };
    },
  };
}

/** One of some words. Of several for one value, the first is printed. */
export function keyword(expected: string, values: Readonly<Record<string, number>>): OperandKind<number> {
  const names = Object.keys(values);
  const nameOf = (value: number): string | undefined => names.find((name) => values[name] === value);
  return {
    expected,
    parse(reader) {
      const name = names.find((candidate) => reader.accept(candidate));
      return name === undefined ? undefined : values[name];
    },
    print: (value) => nameOf(value) ?? "",
    encode: (value) => value,
    decode: (bits) => (nameOf(bits) === undefined ? undefined : bits),
  };
}

/** A sign such as `!`, which sets a bit by being there. */
export function mark(text: string, field: string): OperandKind<number> {
  return {
    expected: `\`${text}\``,
    shown: `{${text}}`,
    fields: [field],
    absent: () => 0,
    parse: (reader) => Number(reader.accept(text)),
    print: (value) => (value ? text : ""),
    encode: (value) => value,
    decode: (bits) => bits,
  };
}
