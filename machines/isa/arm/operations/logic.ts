import { type Operation, operation } from "../../declaration/operation.ts";
import { type AluOperands, aluBehaviour } from "../behaviour/alu.ts";
import { armForms, thumbComparison, thumbForms } from "./alu-encodings.ts";

const and = operation<AluOperands>({
  name: "and",
  title: "Bitwise AND",
  summary: "Gives a 1 wherever both values have a 1. It keeps the bits that a mask picks out, and clears the rest.",
  example: "and r0, r1, #0xff",
  encodings: [...armForms("and"), ...thumbForms("and", "commutes")],
  run: (operands) => aluBehaviour({ operator: "and" }, operands),
});

const orr = operation<AluOperands>({
  name: "orr",
  title: "Bitwise OR",
  summary: "Gives a 1 wherever either value has a 1. It sets the bits that a mask picks out.",
  example: "orr r0, r1, #0x80",
  encodings: [...armForms("orr"), ...thumbForms("orr", "commutes")],
  run: (operands) => aluBehaviour({ operator: "or" }, operands),
});

const eor = operation<AluOperands>({
  name: "eor",
  title: "Bitwise exclusive OR",
  summary: "Gives a 1 wherever the two values differ. It flips the bits that a mask picks out.",
  example: "eor r0, r1, #1",
  encodings: [...armForms("eor"), ...thumbForms("eor", "commutes")],
  run: (operands) => aluBehaviour({ operator: "xor" }, operands),
});

const bic = operation<AluOperands>({
  name: "bic",
  title: "Bit clear",
  summary: "Clears each bit that is 1 in the last value, and keeps the rest.",
  example: "bic r0, r1, #3",
  encodings: [...armForms("bic"), ...thumbForms("bic", "ordered")],
  run: (operands) => aluBehaviour({ operator: "and-not" }, operands),
});

const tst = operation<AluOperands>({
  name: "tst",
  title: "Test bits",
  summary: "ANDs two values, sets the flags, and throws the result away. Z becomes 1 if all of the tested bits are 0.",
  example: "tst r0, #1",
  encodings: [...armForms("tst"), thumbComparison("tst")],
  run: (operands) => aluBehaviour({ operator: "and", compares: true }, operands),
});

const teq = operation<AluOperands>({
  name: "teq",
  title: "Test equivalence",
  summary:
    "Takes the exclusive OR of two values, sets the flags, and throws the result away. Z becomes 1 if they are equal, and V does not change.",
  example: "teq r0, r1",
  encodings: armForms("teq"),
  run: (operands) => aluBehaviour({ operator: "xor", compares: true }, operands),
});

export const LOGIC: readonly Operation[] = [and, orr, eor, bic, tst, teq];
