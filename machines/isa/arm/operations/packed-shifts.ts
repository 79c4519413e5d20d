import type { Cpu, Word } from "../../cpu.ts";
import { isRefusal, type OperandKind, unsigned } from "../../declaration/operand-kind.ts";

// The packs and the saturations can shift one operand, by a constant, in two ways only.

export const LEFT_AMOUNT: OperandKind<number> = unsigned({ what: "shift" });

const FROM_ONE = unsigned({ what: "shift", least: 1 });

/** A field of zeros means 32. */
export const RIGHT_AMOUNT: OperandKind<number> = {
  ...FROM_ONE,
  decode: (bits) => bits || 32,
  encode(amount, attempt) {
    const bits = FROM_ONE.encode(amount, attempt);
    return isRefusal(bits) ? bits : amount % 32;
  },
};

export function shifted(cpu: Cpu, value: Word, type: "lsl" | "asr", amount: number): Word {
  // By 31 places, only copies of the sign are left.
  return type === "lsl" ? cpu.shiftLeft(value, amount) : cpu.shiftRightSigned(value, Math.min(amount, 31));
}
