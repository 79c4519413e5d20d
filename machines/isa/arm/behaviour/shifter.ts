import type { Cpu, Word } from "../../cpu.ts";
import type { Constant } from "../operands/constants.ts";
import type { Shift, ShiftType } from "../operands/shifts.ts";
import { registerName } from "../register-names.ts";
import { C } from "../slots.ts";
import { readRegister } from "./registers.ts";

/** What comes out of the barrel shifter: an ALU's second input, or a transfer's offset. */
export interface ShifterOutput {
  readonly register?: string;
  value(cpu: Cpu): Word;
  /** The carry that goes with the last `value`, if it was asked for. Undefined where C stays as it is. */
  readonly carry: Word | undefined;
}

const lowestBit = (cpu: Cpu, value: Word): Word => cpu.and(value, 1);

/** For an amount from 0 to 255. */
function shiftedBy(cpu: Cpu, type: ShiftType, input: Word, amount: Word): Word {
  if (type === "ror") return cpu.rotateRight(input, amount);
  const isShort = cpu.lessUnsigned(amount, 32);
  if (type === "asr") return cpu.shiftRightSigned(input, cpu.select(isShort, amount, 31));
  return cpu.select(isShort, type === "lsl" ? cpu.shiftLeft(input, amount) : cpu.shiftRight(input, amount), 0);
}

/** The last bit to be shifted out, for an amount from 1 to 255. */
function lastBitOut(cpu: Cpu, type: ShiftType, input: Word, amount: Word): Word {
  const allButLast = shiftedBy(cpu, type, input, cpu.subtract(amount, 1));
  return type === "lsl" ? cpu.shiftRight(allButLast, 31) : lowestBit(cpu, allButLast);
}

export function constantOutput({ value, rotation }: Constant): ShifterOutput {
  const word = value | 0;
  return { register: undefined, value: () => word, carry: rotation ? word >>> 31 : undefined };
}

export function shiftedRegister(rm: number, { type, amount }: Shift, wantsCarry: boolean): ShifterOutput {
  const register = registerName(rm);
  if (amount === 0) return { register, value: (cpu) => readRegister(cpu, rm), carry: undefined };
  const output = {
    register,
    value(cpu: Cpu): Word {
      const input = readRegister(cpu, rm);
      const result =
        type === "rrx"
          ? cpu.or(cpu.shiftLeft(cpu.read(C), 31), cpu.shiftRight(input, 1))
          : shiftedBy(cpu, type, input, amount);
      if (!wantsCarry && !cpu.explain) return result;
      const carryOut = type === "rrx" ? lowestBit(cpu, input) : lastBitOut(cpu, type, input, amount);
      cpu.explain?.({ kind: "shift", type, register, input, amount, result, carryIn: cpu.read(C), carryOut });
      output.carry = carryOut;
      return result;
    },
    carry: undefined as Word | undefined,
  };
  return output;
}

/** Only the low byte of `rs` counts. */
export function shiftedByRegister(rm: number, type: ShiftType, rs: number, wantsCarry: boolean): ShifterOutput {
  const [register, amountRegister] = [registerName(rm), registerName(rs)];
  const output = {
    register,
    value(cpu: Cpu): Word {
      const input = cpu.read(rm);
      const amount = cpu.and(cpu.read(rs), 0xff);
      const result = shiftedBy(cpu, type, input, amount);
      if (!wantsCarry && !cpu.explain) return result;
      const carryIn = cpu.read(C);
      const carryOut = cpu.select(amount, lastBitOut(cpu, type, input, amount), carryIn);
      cpu.explain?.({ kind: "shift", type, register, input, amount, amountRegister, result, carryIn, carryOut });
      output.carry = carryOut;
      return result;
    },
    carry: undefined as Word | undefined,
  };
  return output;
}
