import { counted } from "../../../numbers.ts";
import { type Account, keyword, type OperandKind } from "../../declaration/operand-kind.ts";
import type { Refusal } from "../../instruction-set.ts";
import { parseRegister } from "./registers.ts";

/** By the value of the `type` field. */
export const SHIFT_TYPES = ["lsl", "lsr", "asr", "ror"] as const;
export type ShiftType = (typeof SHIFT_TYPES)[number];

/** A shift by a constant. */
export interface Shift {
  readonly type: ShiftType | "rrx";
  readonly amount: number;
}

export const NO_SHIFT: Shift = { type: "lsl", amount: 0 };
export const RRX: Shift = { type: "rrx", amount: 1 };
export const SHIFT_MEANINGS: Readonly<Record<ShiftType, string>> = {
  lsl: "`lsl`, logical shift left",
  lsr: "`lsr`, logical shift right",
  asr: "`asr`, arithmetic shift right",
  ror: "`ror`, rotate right",
};
const A_SHIFT = "a shift such as `lsl #2`";
const ROR_BITS = SHIFT_TYPES.indexOf("ror");

export const SHIFT_TYPE: OperandKind<number> = {
  ...keyword(A_SHIFT, { lsl: 0, lsr: 1, asr: 2, ror: 3, asl: 0 }),
  shown: "lsl|lsr|asr|ror",
};

/** A field of zeros stands for 32 in `lsr` and `asr`, and for `rrx` in `ror`. */
function decodeShift(bits: number): Shift {
  const [amount, type] = [bits >> 2, SHIFT_TYPES[bits & 3]];
  if (amount > 0 || type === "lsl") return { type, amount };
  return type === "ror" ? RRX : { type, amount: 32 };
}

export function shiftAccount({ type, amount }: Shift): Account {
  if (type === "rrx") return { meanings: { amount: { text: "`ror` by 0 stands for `rrx`: one place, through C" } } };
  const text =
    amount === 0 ? "no shift" : `shift by ${counted(amount, "place")}${amount === 32 ? ", for which 0 stands" : ""}`;
  return { meanings: { amount: { brief: `${amount}`, text } } };
}

function encodeShift({ type, amount }: Shift): number | Refusal {
  if (type === "rrx") return ROR_BITS;
  const most = type === "lsr" || type === "asr" ? 32 : 31;
  if (amount === 0) return 0;
  if (amount > 0 && amount <= most) return ((amount & 31) << 2) | SHIFT_TYPES.indexOf(type);
  const fix =
    amount < 0
      ? "To go the other way, use another shift: `lsl` goes left, and `lsr`, `asr` and `ror` go right."
      : "A register has 32 bits. An amount that is held in a register may be larger.";
  return { reason: `\`${type}\` shifts by 0 to ${most} places, and ${amount} is outside that range.`, fix };
}

/** `lsl #2` or `rrx`, after a register. */
export const SHIFT: OperandKind<Shift> = {
  expected: A_SHIFT,
  fields: ["amount", "type"],
  absent: () => NO_SHIFT,
  parse(reader, context) {
    if (reader.accept("rrx")) return RRX;
    const bits = SHIFT_TYPE.parse(reader, context);
    if (typeof bits !== "number") return undefined;
    const type = SHIFT_TYPES[bits];
    reader.accept("#");
    const amount = reader.expression()?.value;
    if (amount !== undefined) return { type, amount };
    if (parseRegister(reader) === undefined) {
      return { reason: `\`${type}\` needs an amount to shift by.`, fix: `Write \`${type} #2\`, for example.` };
    }
    return {
      reason: "Here a shift's amount must be a constant, and cannot be a register.",
      fix: `Shift the register first, with an \`${type}\` instruction of its own.`,
    };
  },
  print: ({ type, amount }) => (type === "rrx" ? type : `${type} #${amount}`),
  encode: encodeShift,
  decode: decodeShift,
  account: shiftAccount,
};

/** The amount alone, where the mnemonic names the shift. A shift by 0 is encoded, and decoded, as `mov`. */
export function shiftAmount(type: ShiftType): OperandKind<Shift> {
  return {
    expected: "a number",
    shown: "amount",
    fields: SHIFT.fields,
    parse(reader) {
      const amount = reader.expression()?.value;
      return amount === undefined ? undefined : { type, amount };
    },
    print: ({ amount }) => String(amount),
    encode: encodeShift,
    account: shiftAccount,
    decode(bits) {
      const shift = decodeShift(bits);
      return shift.type === type && shift.amount > 0 ? shift : undefined;
    },
  };
}
