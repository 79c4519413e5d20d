import { hex } from "../../../numbers.ts";
import { keyword, type OperandKind, unsigned } from "../../declaration/operand-kind.ts";
import type { Problem } from "../../declaration/operation.ts";
import type { Meaning } from "../../dissection.ts";
import { MODES } from "../modes.ts";

/** A bit for each letter of `text`, the first of `letters` highest. Undefined for a stray or repeated letter. */
function bitsOfLetters(text: string, letters: string): number | undefined {
  const places = [...text].map((letter) => letters.indexOf(letter));
  if (places.length === 0 || places.includes(-1) || new Set(places).size < places.length) return undefined;
  return places.reduce((bits, place) => bits | (1 << (letters.length - 1 - place)), 0);
}

function lettersOfBits(bits: number, letters: string): string {
  return [...letters].filter((_, place) => bits & (1 << (letters.length - 1 - place))).join("");
}

/** 1 for the SPSR. */
export const STATUS_REGISTER: OperandKind<number> = {
  ...keyword("`cpsr` or `spsr`", { cpsr: 0, spsr: 1, apsr: 0, cpsr_all: 0, spsr_all: 1 }),
  shown: "cpsr|spsr",
  fields: ["R"],
};

export interface StatusFields {
  readonly isSaved: boolean;
  /** A bit for each byte to write. */
  readonly bytes: number;
}

const FIELD_LETTERS = "fsxc";
const OLDER_FIELDS: ReadonlyMap<string, string> = new Map(Object.entries({ "": "fc", all: "fc", flg: "f", ctl: "c" }));
const APSR_FIELDS: ReadonlyMap<string, string> = new Map(Object.entries({ "": "f", nzcvq: "f", g: "s", nzcvqg: "fs" }));

/** Such as `cpsr_c`. */
export const STATUS_FIELDS: OperandKind<StatusFields> = {
  expected: "a status register such as `cpsr_c`",
  shown: "cpsr_fields|spsr_fields",
  fields: ["R", "mask"],
  parse(reader, { features, machineName }) {
    const [, register, suffix = ""] = /^([acs]psr)(?:_(\w+))?$/.exec(reader.peek()?.text.toLowerCase() ?? "") ?? [];
    if (!register) return undefined;
    reader.position++;
    if (register === "apsr" && suffix.endsWith("g") && !features.has("ARMv6")) {
      return { reason: `The GE flags need ARMv6, which \`${machineName}\` does not have.`, fix: "Write `apsr_nzcvq`." };
    }
    const letters = register === "apsr" ? APSR_FIELDS.get(suffix) : (OLDER_FIELDS.get(suffix) ?? suffix);
    const bytes = bitsOfLetters(letters ?? "", FIELD_LETTERS);
    if (bytes !== undefined) return { isSaved: register === "spsr", bytes };
    const fix =
      register === "apsr"
        ? "Write `apsr_nzcvq`, `apsr_g` or `apsr_nzcvqg`."
        : "Use each of `f` (flags), `s` (status), `x` (extension) and `c` (control) at most once, as in `cpsr_fc`.";
    return { reason: `\`${suffix}\` does not name fields of the ${register.toUpperCase()}.`, fix };
  },
  print: ({ isSaved, bytes }) => `${isSaved ? "spsr" : "cpsr"}_${lettersOfBits(bytes, FIELD_LETTERS)}`,
  encode: ({ isSaved, bytes }) => (isSaved ? 16 : 0) | bytes,
  decode: (bits) => (bits & 15 ? { isSaved: bits >= 16, bytes: bits & 15 } : undefined),
  account({ bytes }) {
    const chosen = ["flags", "status", "extension", "control"].filter((_, place) => bytes & (8 >> place));
    return { meanings: { mask: { text: `the bytes to write: ${chosen.join(", ")}`, bitNames: [...FIELD_LETTERS] } } };
  },
};

/** The A, I and F bits. */
export const INTERRUPT_MASKS: OperandKind<number> = {
  expected: "some of the letters `a`, `i` and `f`",
  shown: "aif",
  fields: ["A", "I", "F"],
  parse(reader) {
    const bits = bitsOfLetters(reader.peek()?.text.toLowerCase() ?? "", "aif");
    if (bits !== undefined) reader.position++;
    return bits;
  },
  print: (bits) => lettersOfBits(bits, "aif"),
  encode: (bits) => bits,
  decode: (bits) => bits || undefined,
  account(bits) {
    const mask = (bit: number, of: string): Meaning => ({
      text: `${bits & bit ? "changes" : "leaves"} the mask of ${of}`,
    });
    return { meanings: { A: mask(4, "imprecise aborts"), I: mask(2, "IRQ"), F: mask(1, "FIQ") } };
  },
};

export const MODE_NUMBER = unsigned({ what: "mode", print: (value) => hex(value, 2) });

export function checkMode({ mode }: { readonly mode?: number }): Problem | undefined {
  if (mode === undefined || MODES.some(({ bits }) => bits === mode)) return undefined;
  const fix = `The modes are ${MODES.map(({ bits, name }) => `${hex(bits, 2)} ${name}`).join(", ")}.`;
  return { severity: "unpredictable", operand: "mode", reason: `${hex(mode, 2)} is not the number of a mode.`, fix };
}
