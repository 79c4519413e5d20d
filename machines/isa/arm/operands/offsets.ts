import { counted } from "../../../numbers.ts";
import { numberAccount, type OperandKind } from "../../declaration/operand-kind.ts";
import { registerName } from "../register-names.ts";
import { parseRegister } from "./registers.ts";
import { type Origin, parseDistance } from "./targets.ts";

/** The sign has a bit of its own, so there is a `#-0`. */
export interface Offset {
  readonly subtract: boolean;
  readonly bytes: number;
}

export interface Index {
  readonly subtract: boolean;
  readonly register: number;
}

export const NO_OFFSET: Offset = { subtract: false, bytes: 0 };

interface OffsetOptions {
  /** The fields of the magnitude. */
  readonly fields: readonly string[];
  /** Whether there is a U bit. Without one the offset is always added. */
  readonly signed: boolean;
  readonly scale?: number;
}

const printOffset = ({ subtract, bytes }: Offset): string => `${subtract ? "-" : ""}${bytes}`;

export function constantOffset({ fields, signed, scale = 1 }: OffsetOptions): OperandKind<Offset> {
  const signBit = (width: number): number => 2 ** (width - Number(signed));
  return {
    expected: "a number",
    fields: signed ? ["U", ...fields] : fields,
    absent: () => NO_OFFSET,
    parse(reader) {
      const hasMinus = reader.peek()?.text === "-";
      const value = reader.expression()?.value;
      return value === undefined
        ? undefined
        : { subtract: value < 0 || (value === 0 && hasMinus), bytes: Math.abs(value) };
    },
    print: printOffset,
    decode: (bits, width) => ({ subtract: signed && bits < signBit(width), bytes: (bits % signBit(width)) * scale }),
    account({ bytes }, { fields: held }) {
      const text = `the offset, ${scale > 1 ? `${bytes / scale} × ${scale} = ` : ""}${counted(bytes, "byte")}`;
      return numberAccount(signed ? held.slice(1) : held, `${bytes}`, text);
    },
    encode(offset, { width }) {
      const { subtract, bytes } = offset;
      const most = (signBit(width) - 1) * scale;
      if (bytes <= most && bytes % scale === 0 && (signed || !subtract || bytes === 0)) {
        return bytes / scale + (signed && !subtract ? signBit(width) : 0);
      }
      const range = `${scale > 1 ? `a multiple of ${scale} ` : ""}from ${signed ? -most : 0} to ${most}`;
      return {
        reason: `The offset must be ${range} here, and ${printOffset(offset)} is not.`,
        fix: `Put the offset in a register first, as in \`ldr r3, =${printOffset(offset)}\`, and add that register to the base.`,
      };
    },
  };
}

/** A label, as an offset from pc. */
export function labelOffset(options: OffsetOptions, origin: Origin): OperandKind<Offset> {
  const kind = constantOffset(options);
  const { signed, scale = 1 } = options;
  return {
    ...kind,
    expected: "a label",
    shown: "label",
    absent: undefined,
    parse(reader, { address }) {
      const distance = reader.peek()?.text === "#" ? undefined : parseDistance(reader, origin(address));
      return distance === undefined ? undefined : { subtract: distance < 0, bytes: Math.abs(distance) };
    },
    encode(offset, attempt) {
      const bits = kind.encode(offset, attempt);
      if (typeof bits === "number") return bits;
      if (offset.bytes % scale !== 0) {
        return {
          reason: `This instruction reaches only addresses that are multiples of ${scale}.`,
          fix: "Put `.align` before the label.",
        };
      }
      const most = (2 ** (attempt.width - Number(signed)) - 1) * scale;
      const where = `${counted(offset.bytes, "byte")} ${offset.subtract ? "before" : "after"} pc`;
      return {
        reason: `This address is ${where}, and the instruction reaches ${most} bytes ${signed ? "either way" : "forwards only"}.`,
        fix: "Load the address first, as in `ldr r3, =label`, and then use `[r3]`.",
      };
    },
  };
}

/** A register that is added to the base, or subtracted from it. */
export const INDEX: OperandKind<Index> = {
  expected: "a register",
  shown: "±rm",
  fields: ["U", "rm"],
  parse(reader) {
    const subtract = reader.accept("-");
    if (!subtract) reader.accept("+");
    const register = parseRegister(reader);
    return register === undefined ? undefined : { subtract, register };
  },
  print: ({ subtract, register }) => `${subtract ? "-" : ""}${registerName(register)}`,
  encode: ({ subtract, register }) => (subtract ? 0 : 16) | register,
  decode: (bits) => ({ subtract: bits < 16, register: bits & 15 }),
};
