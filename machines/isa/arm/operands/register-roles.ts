import type { Specimen } from "../../declaration/design.ts";
import { operandNames } from "../../declaration/syntax.ts";
import type { Field, Meaning } from "../../dissection.ts";
import { registerName } from "../register-names.ts";
import { PC } from "../slots.ts";

/** Which register a field names, and what the instruction does with it. */
export function registerRole(operand: string, { name, value }: Field, specimen: Specimen): Meaning {
  const high = specimen.form.slots.find((slot) => slot.name === operand)?.fields.some((field) => field.name === "H");
  if (name === "H") return { text: `the top bit of ${operand}: ${value ? "one of r8 to r15" : "one of r0 to r7"}` };
  const number = high ? (specimen.operands[operand] as number) : value;
  if (specimen.mnemonic.startsWith("mrc") && operand === "rt" && number === PC) {
    return { brief: "flags", text: "15 stands here for the flags N, Z, C and V" };
  }
  const brief = registerName(number);
  const also = brief === `r${number}` ? "" : ` (r${number})`;
  return { brief, text: `\`${brief}\`${also}${high ? " with H" : ""}, ${roleOf(operand, specimen)}` };
}

function roleOf(operand: string, { form, operands }: Specimen): string {
  const { name } = form.operation;
  const [syntax] = form.spellings;
  const { implied = {} } = form.encoding;
  const isMove = /^(mov|mvn|cpy)/.test(name);
  const readsDestination = !isMove && (typeof implied.rn === "function" || typeof implied.rm === "function");
  const pair = "rt2" in implied ? ", with the register after it" : "";
  switch (operand) {
    case "rd":
      if (name.startsWith("strex")) return "gets 0 if the store succeeds, and 1 if not";
      return readsDestination ? "the destination, and the first operand too" : "the destination";
    case "rdlo":
      return "the low word of the result";
    case "rdhi":
      return "the high word of the result";
    case "ra":
      return "the accumulator";
    case "rs":
      return "whose low byte is the amount of the shift";
    case "rt":
    case "rt2":
      return (
        (/^(ld|pop|swp|mr)/.test(name)
          ? "the destination"
          : name.startsWith("mc")
            ? "the source"
            : "whose value is stored") + pair
      );
  }
  if (operand === "rn" && /^(ld|st|pl|push|pop|swp|rfe)/.test(name)) return "the base address";
  if ("index" in operands) return "the offset";
  if (name.startsWith("swp")) return "whose value is stored";
  if (/^bl?x/.test(name)) return "the address to go to";
  if (readsDestination) return "the second operand";
  const sources = operandNames(syntax).filter((each) => /^(rn|rm|constant)$/.test(each));
  return sources.length < 2 ? "the source" : `the ${sources.indexOf(operand) === 0 ? "first" : "second"} operand`;
}
