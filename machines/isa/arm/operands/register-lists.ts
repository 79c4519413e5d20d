import type { Account, OperandKind } from "../../declaration/operand-kind.ts";
import type { OperandReader, Refusal } from "../../instruction-set.ts";
import { registerName } from "../register-names.ts";
import { PC, SP } from "../slots.ts";
import { parseRegister } from "./registers.ts";

export interface RegisterList {
  /** A bit for each register. */
  readonly mask: number;
  /** It was typed out of order, or with a register twice. */
  readonly isJumbled?: boolean;
}

const ALL = Array.from({ length: PC + 1 }, (_, register) => register);
const EXAMPLE = "Write a list as `{r4, r5, lr}` or `{r4-r7, lr}`.";

export const membersOf = ({ mask }: RegisterList): number[] => ALL.filter((register) => mask & (1 << register));
export const includes = ({ mask }: RegisterList, register: number): boolean => (mask & (1 << register)) !== 0;

function parseList(reader: OperandReader): RegisterList | Refusal | undefined {
  if (!reader.accept("{")) return undefined;
  const expected = (what: string): Refusal => {
    const found = reader.peek();
    if (!found) return { reason: "This list is never closed.", fix: "End it with `}`." };
    const tokens = { from: reader.position, to: reader.position + 1 };
    return { reason: `Expected ${what} in this list, but found \`${found.text}\`.`, fix: EXAMPLE, tokens };
  };
  let [mask, isJumbled] = [0, false];
  do {
    const first = parseRegister(reader);
    const last = first !== undefined && reader.accept("-") ? parseRegister(reader) : first;
    if (first === undefined || last === undefined) return expected("a register");
    if (last < first) {
      return {
        reason: "A range must go from the lower register to the higher.",
        fix: `Write \`${registerName(last)}-${registerName(first)}\`.`,
        tokens: { from: reader.position - 3, to: reader.position },
      };
    }
    isJumbled ||= mask >= 1 << first;
    mask |= (2 << last) - (1 << first);
  } while (reader.accept(","));
  return reader.accept("}") ? { mask, isJumbled } : expected("`,` or `}`");
}

function printList(list: RegisterList): string {
  const runs: number[][] = [];
  for (const register of membersOf(list)) {
    const run = runs.at(-1);
    if (run?.at(-1) === register - 1 && register < SP) run.push(register);
    else runs.push([register]);
  }
  const parts = runs.map((run) => run.map(registerName));
  return `{${parts.map((names) => (names.length > 2 ? `${names[0]}-${names.at(-1)}` : names.join(", "))).join(", ")}}`;
}

function listAccount(mask: number, width: number): Account {
  const text = `a bit for each register: ${mask === 0 ? "none of these" : `\`${printList({ mask })}\``}`;
  return { meanings: { registers: { text, bitNames: ALL.slice(0, width).map(registerName).reverse() } } };
}

export const REGISTER_LIST: OperandKind<RegisterList> = {
  expected: "a list of registers such as `{r4, lr}`",
  shown: "{registers}",
  parse: parseList,
  print: printList,
  encode: ({ mask }) => mask,
  decode: (mask) => (mask === 0 ? undefined : { mask }),
  account: ({ mask }) => listAccount(mask, ALL.length),
};

/** A list of one, in the field of a single transfer's register. */
export const ONE_REGISTER_LIST: OperandKind<RegisterList> = {
  ...REGISTER_LIST,
  fields: ["rt"],
  encode: (list) => membersOf(list)[0],
  decode: (register) => ({ mask: 1 << register }),
};

/** Thumb's lists have r0 to r7, and perhaps a bit for one more register. */
export function lowRegisterList(extra?: number): OperandKind<RegisterList> {
  const extraBit = extra === undefined ? 0 : 1 << extra;
  return {
    ...REGISTER_LIST,
    fields: ["R", "registers"],
    encode({ mask }) {
      const [beyond] = membersOf({ mask: mask & ~0xff & ~extraBit });
      if (beyond === undefined) return (mask & 0xff) | (mask & extraBit ? 0x100 : 0);
      const allowed = extra === undefined ? "" : ` and ${registerName(extra)}`;
      return {
        reason: `In Thumb code this list can hold r0 to r7${allowed}, and not ${registerName(beyond)}.`,
        fix: "Pass the value through a low register, with `mov`.",
      };
    },
    decode: (bits) => (bits === 0 ? undefined : { mask: (bits & 0xff) | (bits & 0x100 ? extraBit : 0) }),
    account({ mask }) {
      const name = registerName(extra ?? PC);
      const R = { text: `\`${name}\` is ${mask & extraBit ? "" : "not "}in the list`, bitNames: [name] };
      return { meanings: { ...listAccount(mask & 0xff, 8).meanings, R } };
    },
  };
}
