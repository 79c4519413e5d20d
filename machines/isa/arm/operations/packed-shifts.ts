import type { Cpu, Word } from "../../cpu.ts";
import { isRefusal, type OperandKind, unsigned } from "../../declaration/operand-kind.ts";
import { registerName } from "../register-names.ts";

// The packs, saturations and extensions can shift one operand, by a constant only.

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

export function readShifted(cpu: Cpu, register: number, type: "lsl" | "asr" | "ror", amount: number): Word {
  const input = cpu.read(register);
  if (amount === 0) return input;
  const result = shifted(cpu, input, type, amount);
  cpu.explain?.({ kind: "shift", type, register: registerName(register), input, amount, result });
  return result;
}

function shifted(cpu: Cpu, value: Word, type: "lsl" | "asr" | "ror", amount: number): Word {
  if (type === "ror") return cpu.rotateRight(value, amount);
  // By 31 places, only copies of the sign are left.
  return type === "lsl" ? cpu.shiftLeft(value, amount) : cpu.shiftRightSigned(value, Math.min(amount, 31));
}
