import type { Cpu, Word } from "../../cpu.ts";
import { type OperandKind, unsigned } from "../../declaration/operand-kind.ts";
import { type Operation, operation } from "../../declaration/operation.ts";
import { noPc } from "../operands/checks.ts";
import { registerName } from "../register-names.ts";
import { sumOverflowed } from "./multiply-accumulate.ts";
import { computeLanes, type LanePlan, laneWorking, saturateTo, setQWhen, slices, wholeWord } from "./packed-lanes.ts";
import { LEFT_AMOUNT, RIGHT_AMOUNT, readShifted } from "./packed-shifts.ts";

const LARGEST = 0x7fffffff;
const DOUBLED = -1;

/** The exact result needs 33 bits, which is more than `computeLanes` has. */
function saturatingSum(cpu: Cpu, a: Word, b: Word, subtracts: boolean): Word {
  const wrapped = subtracts ? cpu.subtract(a, b) : cpu.add(a, b);
  const overflowed = subtracts ? sumOverflowed(cpu, wrapped, b, a) : sumOverflowed(cpu, a, b, wrapped);
  setQWhen(cpu, overflowed);
  // An exact result that is out of range has the sign of `a`.
  return cpu.select(overflowed, cpu.xor(cpu.shiftRightSigned(a, 31), LARGEST), wrapped);
}

/** The doubled value has no register, on its way out of one step or into the next. */
function explainStep(cpu: Cpu, subtract: boolean, words: readonly Word[], registers: readonly number[]): void {
  const [first, second, destination] = words.map((_, at) =>
    registers[at] === DOUBLED ? undefined : registerName(registers[at]),
  );
  const [a, b, result] = words;
  const word = wholeWord(true);
  cpu.explain?.({
    kind: "lanes",
    inputs: [
      { register: first, value: a },
      { register: second, value: b },
    ],
    lanes: [laneWorking(cpu, { first: word, second: word, subtract, result: word }, words, result)],
    fit: saturateTo(32, true),
    result,
    destination,
  });
}

function saturatingArithmetic(
  name: string,
  { doubles, subtracts }: { doubles: boolean; subtracts: boolean },
): Operation {
  const does = doubles
    ? `Doubles rn and ${subtracts ? "takes that from" : "adds that to"} rm, as signed numbers. If either step`
    : `${subtracts ? "Takes rn from rm" : "Adds two registers"}, as signed numbers. If the result`;
  return operation<{ rd: number; rm: number; rn: number }>({
    name,
    title: `Saturating ${doubles ? "double and " : ""}${subtracts ? "subtract" : "add"}`,
    summary: `${does} does not fit in 32 bits, it stops at the largest or smallest value instead of wrapping round, and sets the Q flag.`,
    example: `${name} r0, r1, r2`,
    needs: "ARMv5TE",
    encodings: [
      {
        set: "arm",
        bits: `cond:4 00010 double=${Number(doubles)} subtract=${Number(subtracts)} 0 rn:4 rd:4 0000 0101 rm:4`,
        syntax: `${name} <rd>, <rm>, <rn>`,
      },
    ],
    check: noPc("rd", "rn", "rm"),
    run:
      ({ rd, rm, rn }) =>
      (cpu) => {
        const a = cpu.read(rm);
        const b = cpu.read(rn);
        const second = doubles ? saturatingSum(cpu, b, b, false) : b;
        const result = saturatingSum(cpu, a, second, subtracts);
        if (cpu.explain) {
          if (doubles) explainStep(cpu, false, [b, b, second], [rn, rn, DOUBLED]);
          explainStep(cpu, subtracts, [a, second, result], [rm, doubles ? DOUBLED : rn, rd]);
        }
        cpu.write(rd, result);
      },
  });
}

interface SaturateOperands {
  readonly rd: number;
  readonly rn: number;
  readonly bits: number;
}

function widthKind(signed: boolean): OperandKind<number> {
  return unsigned({ what: "number of bits", least: Number(signed) });
}

function clamping(laneBits: number, bits: number, signed: boolean): LanePlan {
  const lanes = slices(laneBits, true).map((slice) => ({ first: slice, result: slice }));
  return { lanes, fit: saturateTo(bits, signed), flag: "Q" };
}

function rangeInWords(signed: boolean): string {
  return signed
    ? "the range of a signed number with so many bits: #8 means −128 to 127"
    : "the range of an unsigned number with so many bits: #8 means 0 to 255";
}

function saturateWord(name: string, signed: boolean): Operation {
  const bits = (right: number): string =>
    `cond:4 01101 U=${Number(!signed)} 1 bits:5 rd:4 amount:5 sh=${right} 01 rn:4`;
  const start = `${name} <rd>, #<bits>, <rn>`;
  return operation<SaturateOperands & { type: "lsl" | "asr"; amount: number }>({
    name,
    title: signed ? "Signed saturate" : "Unsigned saturate",
    summary:
      `Limits a signed value, which may be shifted first, to ${rangeInWords(signed)}. ` +
      "A value outside the range becomes its nearer end, and sets the Q flag.",
    example: `${name} r0, #8, r1`,
    needs: "ARMv6",
    encodings: [
      {
        set: "arm",
        bits: bits(0),
        syntax: [`${start}{, lsl #<amount>}`, `${start}, asl #<amount>`, `${start}, asr #0`],
        operands: { bits: widthKind(signed), amount: LEFT_AMOUNT },
        implied: { type: "lsl" },
      },
      {
        set: "arm",
        bits: bits(1),
        syntax: `${start}, asr #<amount>`,
        operands: { bits: widthKind(signed), amount: RIGHT_AMOUNT },
        implied: { type: "asr" },
      },
    ],
    check: noPc("rd", "rn", "rm"),
    run({ rd, rn, bits, type, amount }) {
      const plan = clamping(32, bits, signed);
      const registers = { rd, sources: [rn] };
      return (cpu) => computeLanes(cpu, plan, registers, readShifted(cpu, rn, type, amount));
    },
  });
}

function saturateHalfwords(name: string, signed: boolean): Operation {
  return operation<SaturateOperands>({
    name,
    title: signed ? "Signed saturate 16" : "Unsigned saturate 16",
    summary:
      `Limits each of a register's two signed halfwords to ${rangeInWords(signed)}. ` +
      "A halfword outside the range becomes its nearer end, and sets the Q flag.",
    example: `${name} r0, #8, r1`,
    needs: "ARMv6",
    encodings: [
      {
        set: "arm",
        bits: `cond:4 01101 U=${Number(!signed)} 10 bits:4 rd:4 1111 0011 rn:4`,
        syntax: `${name} <rd>, #<bits>, <rn>`,
        operands: { bits: widthKind(signed) },
      },
    ],
    check: noPc("rd", "rn", "rm"),
    run({ rd, rn, bits }) {
      const plan = clamping(16, bits, signed);
      const registers = { rd, sources: [rn] };
      return (cpu) => computeLanes(cpu, plan, registers, cpu.read(rn));
    },
  });
}

export const SATURATING: readonly Operation[] = [
  saturatingArithmetic("qadd", { doubles: false, subtracts: false }),
  saturatingArithmetic("qsub", { doubles: false, subtracts: true }),
  saturatingArithmetic("qdadd", { doubles: true, subtracts: false }),
  saturatingArithmetic("qdsub", { doubles: true, subtracts: true }),
  saturateWord("ssat", true),
  saturateWord("usat", false),
  saturateHalfwords("ssat16", true),
  saturateHalfwords("usat16", false),
];
