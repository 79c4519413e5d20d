import { type Operation, operation, type Problem } from "../../declaration/operation.ts";
import { type AluOperands, aluBehaviour } from "../behaviour/alu.ts";
import { pcProblem } from "../operands/checks.ts";
import { changed, negated, plainConstant } from "../operands/constants.ts";
import { splitRegister } from "../operands/registers.ts";
import { PC, SP } from "../slots.ts";
import {
  type AluEncoding,
  aluBits,
  armForms,
  becauseOfConstant,
  SAME_AS_RD,
  thumbAluBits,
  thumbComparison,
  thumbForms,
} from "./alu-encodings.ts";
import { flagSetting } from "./thumb-syntax.ts";

const ZERO = { value: 0 };
const BYTE = plainConstant(["imm8"]);
const WORDS = plainConstant(["imm"], 4);

/** Thumb's additions and subtractions of a constant. `op` is the bit that makes them subtract. */
function thumbConstantForms(name: "add" | "sub", isOpposite: boolean): AluEncoding[] {
  const op = `op=${Number((name === "sub") !== isOpposite)}`;
  const rewrite = isOpposite ? { alias: true, note: becauseOfConstant("its negative does") } : {};
  const holding = (kind: typeof BYTE) => ({
    ...rewrite,
    operands: { constant: isOpposite ? changed(kind, negated) : kind },
  });
  return [
    ...flagSetting<AluOperands>({
      ...holding(BYTE),
      bits: `0011 ${op} rd:3 imm8:8`,
      syntax: [`${name} <rd>, #<constant>`, `${name} <rd>, <rn>, #<constant>`],
      implied: { rn: SAME_AS_RD },
    }),
    ...flagSetting<AluOperands>({
      ...holding(plainConstant(["imm3"])),
      bits: `00011 I=1 ${op} imm3:3 rn:3 rd:3`,
      syntax: `${name} <rd>, <rn>, #<constant>`,
    }),
    {
      ...holding(WORDS),
      set: "thumb",
      bits: `10110000 ${op} imm:7`,
      syntax: [`${name} <rd>, #<constant>`, `${name} <rd>, <rn>, #<constant>`],
      implied: { s: 0, rd: SP, rn: SP },
    },
  ];
}

function thumbAdderForms(name: "add" | "sub"): AluEncoding[] {
  const bits = `00011 I=0 op=${Number(name === "sub")} rm:3 rn:3 rd:3`;
  return [
    ...flagSetting<AluOperands>({ bits, syntax: `${name} <rd>, <rn>, <rm>` }),
    ...flagSetting<AluOperands>({ bits, syntax: `${name} <rd>, <rm>`, implied: { rn: SAME_AS_RD }, alias: true }),
    ...thumbConstantForms(name, false),
    ...thumbConstantForms(name, true),
  ];
}

function checkOneIsHigh(first: number, second: number): Problem | undefined {
  if (first >= 8 || second >= 8) return undefined;
  return { severity: "refused", reason: "Before Thumb-2, this encoding needs one of r8 to r15 among its registers." };
}

const ADD_HIGH = {
  set: "thumb",
  bits: "010001 op=00 H rm:4 rd:3",
  operands: { rd: splitRegister("rd") },
  implied: { s: 0, rn: SAME_AS_RD },
  check: ({ rd, rm }: AluOperands) => checkOneIsHigh(rd, rm),
};

const add = operation<AluOperands>({
  name: "add",
  title: "Add",
  summary: "Adds two values, and puts the sum in the first register.",
  example: "add r0, r1, #4",
  encodings: [
    ...armForms("add"),
    ...thumbAdderForms("add"),
    { ...ADD_HIGH, syntax: ["add <rd>, <rm>", "add <rd>, <rn>, <rm>"] },
    { ...ADD_HIGH, syntax: "add <rd>, <rm>, <rn>", alias: true },
    {
      set: "thumb",
      bits: "1010 SP=1 rd:3 imm:8",
      syntax: "add <rd>, <rn>, #<constant>",
      operands: { constant: WORDS },
      implied: { s: 0, rn: SP },
    },
  ],
  run: (operands) => aluBehaviour({ operator: "add" }, operands),
});

const adc = operation<AluOperands>({
  name: "adc",
  title: "Add with carry",
  summary: "Adds two values and the C flag. After `adds` on the low words, it adds the high words of a long number.",
  example: "adc r1, r1, r3",
  encodings: [...armForms("adc"), ...thumbForms("adc", "commutes")],
  run: (operands) => aluBehaviour({ operator: "add", withCarry: true }, operands),
});

const sub = operation<AluOperands>({
  name: "sub",
  title: "Subtract",
  summary: "Subtracts the last value from the one before it, and puts the difference in the first register.",
  example: "sub r0, r1, #4",
  encodings: [...armForms("sub"), ...thumbAdderForms("sub")],
  run: (operands) => aluBehaviour({ operator: "subtract" }, operands),
});

const sbc = operation<AluOperands>({
  name: "sbc",
  title: "Subtract with carry",
  summary:
    "Subtracts, and takes 1 more away if the C flag is 0, which means a borrow. After `subs` on the low words, it subtracts the high words of a long number.",
  example: "sbc r1, r1, r3",
  encodings: [...armForms("sbc"), ...thumbForms("sbc", "ordered")],
  run: (operands) => aluBehaviour({ operator: "subtract", withCarry: true }, operands),
});

const NEGATE = { bits: thumbAluBits("neg", "rn:3 rd:3"), operands: { constant: BYTE }, implied: { constant: ZERO } };

const rsb = operation<AluOperands>({
  name: "rsb",
  title: "Reverse subtract",
  summary: "Subtracts the other way round: the last value minus the one before it. `rsb r0, r1, #0` negates r1.",
  example: "rsb r0, r1, #10",
  encodings: [
    ...armForms("rsb"),
    { ...NEGATE, set: "thumb", syntax: "rsbs <rd>, <rn>, #<constant>", dialect: "unified", alias: true },
  ],
  run: (operands) => aluBehaviour({ operator: "subtract", reversed: true }, operands),
});

const neg = operation<AluOperands>({
  name: "neg",
  title: "Negate",
  summary: "Puts 0 minus a register in the first register. It is another way to write `rsb` with `#0`.",
  example: "neg r0, r1",
  encodings: [
    { set: "arm", bits: `${aluBits("rsb", true)} 000000000000`, syntax: "neg{s} <rd>, <rn>", alias: true },
    ...flagSetting<AluOperands>({ ...NEGATE, syntax: "neg <rd>, <rn>" }),
  ],
  run: (operands) => aluBehaviour({ operator: "subtract", reversed: true }, operands),
});

const rsc = operation<AluOperands>({
  name: "rsc",
  title: "Reverse subtract with carry",
  summary: "Works out the last value minus the one before it, and takes 1 more away if the C flag is 0.",
  example: "rsc r1, r1, #0",
  encodings: armForms("rsc"),
  run: (operands) => aluBehaviour({ operator: "subtract", reversed: true, withCarry: true }, operands),
});

const cmp = operation<AluOperands>({
  name: "cmp",
  title: "Compare",
  summary:
    "Subtracts the second value from the first, sets the flags, and throws the result away. A condition such as `eq` or `lt` then tests how the two compare.",
  example: "cmp r0, #10",
  encodings: [
    ...armForms("cmp"),
    { set: "thumb", bits: "001 op=01 rn:3 imm8:8", syntax: "cmp <rn>, #<constant>", operands: { constant: BYTE } },
    thumbComparison("cmp"),
    {
      set: "thumb",
      bits: "010001 op=01 H rm:4 rn:3",
      syntax: "cmp <rn>, <rm>",
      operands: { rn: splitRegister("rn") },
      check: ({ rn, rm }) => (rn === PC || rm === PC ? pcProblem(rn === PC ? "rn" : "rm") : checkOneIsHigh(rn, rm)),
    },
  ],
  run: (operands) => aluBehaviour({ operator: "subtract", compares: true }, operands),
});

const cmn = operation<AluOperands>({
  name: "cmn",
  title: "Compare negative",
  summary: "Adds two values, sets the flags, and throws the result away. It compares the first with minus the second.",
  example: "cmn r0, #1",
  encodings: [...armForms("cmn"), thumbComparison("cmn")],
  run: (operands) => aluBehaviour({ operator: "add", compares: true }, operands),
});

export const ARITHMETIC: readonly Operation[] = [add, adc, sub, sbc, rsb, neg, rsc, cmp, cmn];
