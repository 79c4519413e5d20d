import type { OperandKind, OperandKinds } from "../../declaration/operand-kind.ts";
import type { OperandReader } from "../../instruction-set.ts";
import { registerName, registerNumber } from "../register-names.ts";

/** Takes the next token if it names a general register. */
export function parseRegister(reader: OperandReader): number | undefined {
  const token = reader.peek();
  const number = token?.kind === "name" ? registerNumber(token.text) : undefined;
  if (number !== undefined) reader.position++;
  return number;
}

/** A general register, by its number. Thumb's fields of three bits reach only r0 to r7. */
export const REGISTER: OperandKind<number> = {
  expected: "a register",
  parse: parseRegister,
  print: registerName,
  decode: (bits) => bits,
  encode(number, { width }) {
    if (number < 2 ** width) return number;
    return {
      reason: `This Thumb instruction has three bits for this register, so it reaches r0 to r7, and not ${registerName(number)}.`,
      fix: "Copy the value to or from a low register with `mov`.",
    };
  },
};

/** A register that is the operand `other` where it is left out, as in `add r0, #1`. */
export function registerOr(other: string): OperandKind<number> {
  return { ...REGISTER, absent: (operands) => operands[other] as number };
}

/** The operands that are registers wherever they appear. */
export const REGISTER_OPERANDS: OperandKinds = Object.fromEntries(
  ["rd", "rn", "rm", "rs", "ra", "rt", "rt2", "rdlo", "rdhi"].map((name) => [name, REGISTER]),
);

/** Thumb reaches r8 to r15 by a fourth bit, `H`, which lies apart from the other three. */
export function splitRegister(field: string): OperandKind<number> {
  return { ...REGISTER, fields: ["H", field] };
}
