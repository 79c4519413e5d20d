import type { Cpu, Word } from "../../cpu.ts";
import { type Operation, operation, type Problem } from "../../declaration/operation.ts";
import type { Features } from "../../instruction-set.ts";
import { setNegativeAndZero } from "../behaviour/flags.ts";
import { registerOr } from "../operands/registers.ts";
import {
  ACCUMULATE_SYNTAX,
  accumulateLong,
  carried,
  checkLong,
  checkWord,
  LONG_SYNTAX,
  type LongOperands,
  type MultiplyOperands,
  PRODUCT_SYNTAX,
  writeLong,
} from "./multiply-accumulate.ts";
import { explainSum } from "./sum-explanation.ts";
import { flagSetting } from "./thumb-syntax.ts";

/** GNU as only warns of this, and much teaching code does it, so it runs. */
function checkOverlap(rn: number, destinations: readonly number[], features: Features): Problem | undefined {
  if (features.has("ARMv6") || !destinations.includes(rn)) return undefined;
  return {
    severity: "doubtful",
    operand: "rn",
    reason: "Before ARMv6, the result is unpredictable if the first register to be multiplied is also a destination.",
    fix: "Swap the two registers that are multiplied, or choose another destination.",
  };
}

function checkShort(operands: MultiplyOperands, features: Features): Problem | undefined {
  return checkWord(operands) ?? checkOverlap(operands.rn, [operands.rd], features);
}

/** ARMv4 leaves C meaningless after a multiply. Here it is kept, as on every later core. */
function writeProduct(cpu: Cpu, { rd, s }: MultiplyOperands, result: Word): void {
  cpu.write(rd, result);
  if (s) setNegativeAndZero(cpu, result);
}

/** `use` is what will be done with it, which the explanation tells. */
function product(cpu: Cpu, { rd, rn, rm, ra }: MultiplyOperands, use: "keep" | "add" | "subtract"): Word {
  if (cpu.explain) {
    const [terms, adds] = [[{ subtract: use === "subtract" }], use === "keep" ? [] : [[ra]]];
    explainSum(cpu, { rn, rm }, { signedness: "either", terms, adds, into: [rd] });
  }
  return cpu.multiply(cpu.read(rn), cpu.read(rm));
}

const mul = operation<MultiplyOperands>({
  name: "mul",
  title: "Multiply",
  summary:
    "Multiplies two registers and keeps the low 32 bits, which are the same for signed and unsigned numbers. " +
    "It cannot take a constant: put that in a register first.",
  example: "mul r0, r1, r2",
  encodings: [
    {
      set: "arm",
      bits: "cond:4 0000000 S rd:4 0000 rm:4 1001 rn:4",
      syntax: [`mul{s} ${PRODUCT_SYNTAX}`, "mul{s} <rd>, <rn>"],
      operands: { rm: registerOr("rd") },
    },
    ...flagSetting<MultiplyOperands>({
      bits: "0100001101 rn:3 rd:3",
      syntax: ["mul <rd>, <rn>", `mul ${PRODUCT_SYNTAX}`, "mul <rd>, <rm>, <rn>"],
      implied: { rm: ({ rd }) => rd },
    }),
  ],
  check: checkShort,
  run: (operands) => (cpu) => writeProduct(cpu, operands, product(cpu, operands, "keep")),
});

const mla = operation<MultiplyOperands>({
  name: "mla",
  title: "Multiply accumulate",
  summary: "Multiplies two registers and adds a third: rd = rn × rm + ra. It keeps the low 32 bits.",
  example: "mla r0, r1, r2, r3",
  encodings: [{ set: "arm", bits: "cond:4 0000001 S rd:4 ra:4 rm:4 1001 rn:4", syntax: `mla{s} ${ACCUMULATE_SYNTAX}` }],
  check: checkShort,
  run: (operands) => (cpu) =>
    writeProduct(cpu, operands, cpu.add(product(cpu, operands, "add"), cpu.read(operands.ra))),
});

const mls = operation<MultiplyOperands>({
  name: "mls",
  title: "Multiply and subtract",
  summary:
    "Multiplies two registers and takes the product from a third: rd = ra − rn × rm. " +
    "After a division, this gives the remainder.",
  example: "mls r0, r1, r2, r3",
  needs: "ARMv6T2",
  encodings: [{ set: "arm", bits: "cond:4 00000110 rd:4 ra:4 rm:4 1001 rn:4", syntax: `mls ${ACCUMULATE_SYNTAX}` }],
  check: checkWord,
  run: (operands) => (cpu) =>
    cpu.write(operands.rd, cpu.subtract(cpu.read(operands.ra), product(cpu, operands, "subtract"))),
});

function long(name: string, { signed, accumulates }: { signed: boolean; accumulates: boolean }): Operation {
  const finish = accumulates ? accumulateLong : writeLong;
  const outcome = accumulates
    ? "adds the product to the 64-bit number in a pair of registers"
    : "puts the whole 64-bit product in a pair of registers";
  return operation<LongOperands>({
    name,
    title: `${signed ? "Signed" : "Unsigned"} multiply ${accumulates ? "accumulate " : ""}long`,
    summary: `Multiplies two ${signed ? "signed" : "unsigned"} registers and ${outcome}: the low word in rdlo, the high word in rdhi.`,
    example: `${name} r0, r1, r2, r3`,
    encodings: [
      {
        set: "arm",
        bits: `cond:4 00001 signed=${Number(signed)} A=${Number(accumulates)} S rdhi:4 rdlo:4 rm:4 1001 rn:4`,
        syntax: `${name}{s} ${LONG_SYNTAX}`,
      },
    ],
    check: (operands, features) =>
      checkLong(operands) ?? checkOverlap(operands.rn, [operands.rdlo, operands.rdhi], features),
    run: (operands) => (cpu) => {
      if (cpu.explain) {
        const into = [operands.rdlo, operands.rdhi];
        explainSum(cpu, operands, {
          signedness: signed ? "signed" : "unsigned",
          adds: accumulates ? [into] : [],
          into,
        });
      }
      const a = cpu.read(operands.rn);
      const b = cpu.read(operands.rm);
      finish(cpu, operands, cpu.multiply(a, b), signed ? cpu.multiplyHighSigned(a, b) : cpu.multiplyHighUnsigned(a, b));
    },
  });
}

const umaal = operation<LongOperands>({
  name: "umaal",
  title: "Unsigned multiply accumulate accumulate long",
  summary:
    "Multiplies two unsigned registers, adds rdlo and rdhi as two separate 32-bit numbers, and puts the 64-bit total " +
    "back in them. The total always fits, which suits multiplying very long numbers.",
  example: "umaal r0, r1, r2, r3",
  needs: "ARMv6",
  encodings: [{ set: "arm", bits: "cond:4 00000100 rdhi:4 rdlo:4 rm:4 1001 rn:4", syntax: `umaal ${LONG_SYNTAX}` }],
  check: checkLong,
  run: (operands) => (cpu) => {
    if (cpu.explain) {
      const { rdlo, rdhi } = operands;
      explainSum(cpu, operands, { signedness: "unsigned", adds: [[rdlo], [rdhi]], into: [rdlo, rdhi] });
    }
    const a = cpu.read(operands.rn);
    const b = cpu.read(operands.rm);
    const low = cpu.multiply(a, b);
    const once = cpu.add(low, cpu.read(operands.rdlo));
    const twice = cpu.add(once, cpu.read(operands.rdhi));
    const carries = cpu.add(carried(cpu, low, once), carried(cpu, once, twice));
    writeLong(cpu, operands, twice, cpu.add(cpu.multiplyHighUnsigned(a, b), carries));
  },
});

export const MULTIPLIES: readonly Operation[] = [
  mul,
  mla,
  mls,
  long("umull", { signed: false, accumulates: false }),
  long("umlal", { signed: false, accumulates: true }),
  long("smull", { signed: true, accumulates: false }),
  long("smlal", { signed: true, accumulates: true }),
  umaal,
];
