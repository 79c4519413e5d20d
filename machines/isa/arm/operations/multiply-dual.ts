import type { Cpu, Word } from "../../cpu.ts";
import { type Behaviour, type Operation, operation } from "../../declaration/operation.ts";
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
  sumOverflowed,
} from "./multiply-accumulate.ts";
import { readSlice, setQWhen, slices } from "./packed-lanes.ts";
import { explainSum, type SumPlan } from "./sum-explanation.ts";

interface Variant {
  readonly subtracts: boolean;
  readonly exchanges: boolean;
}

const HALVES = slices(16, true);
const SETS_Q = "If the result does not fit in 32 bits, it wraps round and the Q flag is set.";

/** What one half of `a` adds to the total. No product of halfwords is too big to negate. */
function term(cpu: Cpu, a: Word, b: Word, half: 0 | 1, { subtracts, exchanges }: Variant): Word {
  const product = cpu.multiply(readSlice(cpu, a, HALVES[half]), readSlice(cpu, b, HALVES[exchanges ? 1 - half : half]));
  return subtracts && half === 1 ? cpu.subtract(0, product) : product;
}

function termsOf({ subtracts, exchanges }: Variant): SumPlan["terms"] {
  return HALVES.map((first, half) => ({
    first,
    second: HALVES[exchanges ? 1 - half : half],
    subtract: subtracts && half === 1,
  }));
}

function intoWord(variant: Variant, accumulates: boolean): (operands: MultiplyOperands) => Behaviour {
  return ({ rd, rn, rm, ra }) =>
    (cpu) => {
      if (cpu.explain)
        explainSum(
          cpu,
          { rn, rm },
          { signedness: "signed", terms: termsOf(variant), adds: accumulates ? [[ra]] : [], into: [rd] },
        );
      const a = cpu.read(rn);
      const b = cpu.read(rm);
      const bottom = term(cpu, a, b, 0, variant);
      const top = term(cpu, a, b, 1, variant);
      const both = cpu.add(bottom, top);
      const total = accumulates ? cpu.read(ra) : 0;
      const result = cpu.add(both, total);
      cpu.write(rd, result);
      // A second overflow can only go the other way, and brings the result back into range.
      setQWhen(cpu, cpu.xor(sumOverflowed(cpu, bottom, top, both), sumOverflowed(cpu, both, total, result)));
    };
}

function intoPair(variant: Variant): (operands: LongOperands) => Behaviour {
  return (operands) => (cpu) => {
    if (cpu.explain) {
      const into = [operands.rdlo, operands.rdhi];
      explainSum(cpu, operands, { signedness: "signed", terms: termsOf(variant), adds: [into], into });
    }
    const a = cpu.read(operands.rn);
    const b = cpu.read(operands.rm);
    const bottom = term(cpu, a, b, 0, variant);
    const top = term(cpu, a, b, 1, variant);
    const low = cpu.add(bottom, top);
    const signs = cpu.add(cpu.shiftRightSigned(bottom, 31), cpu.shiftRightSigned(top, 31));
    accumulateLong(cpu, operands, low, cpu.add(signs, carried(cpu, bottom, low)));
  };
}

function dual(variant: Variant): Operation[] {
  const { subtracts, exchanges } = variant;
  const stems = subtracts ? ["smusd", "smlsd", "smlsld"] : ["smuad", "smlad", "smlald"];
  const [plain, accumulate, long] = stems.map((stem) => (exchanges ? `${stem}x` : stem));
  const titled = (title: string): string => `Signed ${title}${exchanges ? ", with exchange" : ""}`;
  const verb = subtracts ? "subtract" : "accumulate";
  const multiplies =
    `Does two signed 16-bit multiplications: the bottom half of rn by the ${exchanges ? "top" : "bottom"} half of rm, ` +
    `and the top half of rn by the ${exchanges ? "bottom" : "top"} half of rm. ` +
    `It ${subtracts ? "takes the second product from the first" : "adds the two products"}`;
  const sources = `rm:4 0 subtract=${Number(subtracts)} X=${Number(exchanges)} 1 rn:4`;
  return [
    operation<MultiplyOperands>({
      name: plain,
      title: titled(`dual multiply ${subtracts ? "subtract" : "add"}`),
      summary: subtracts ? `${multiplies}.` : `${multiplies}. ${SETS_Q}`,
      example: `${plain} r0, r1, r2`,
      needs: "ARMv6",
      encodings: [
        {
          set: "arm",
          bits: `cond:4 01110000 rd:4 1111 ${sources}`,
          syntax: `${plain} ${PRODUCT_SYNTAX}`,
          refines: [accumulate],
        },
      ],
      check: checkWord,
      run: intoWord(variant, false),
    }),
    operation<MultiplyOperands>({
      name: accumulate,
      title: titled(`multiply ${verb} dual`),
      summary: `${multiplies}, then adds ra. ${SETS_Q}`,
      example: `${accumulate} r0, r1, r2, r3`,
      needs: "ARMv6",
      encodings: [
        { set: "arm", bits: `cond:4 01110000 rd:4 ra:4 ${sources}`, syntax: `${accumulate} ${ACCUMULATE_SYNTAX}` },
      ],
      check: checkWord,
      run: intoWord(variant, true),
    }),
    operation<LongOperands>({
      name: long,
      title: titled(`multiply ${verb} long dual`),
      summary: `${multiplies}, then adds that to the 64-bit number whose low word is in rdlo and high word in rdhi.`,
      example: `${long} r0, r1, r2, r3`,
      needs: "ARMv6",
      encodings: [{ set: "arm", bits: `cond:4 01110100 rdhi:4 rdlo:4 ${sources}`, syntax: `${long} ${LONG_SYNTAX}` }],
      check: checkLong,
      run: intoPair(variant),
    }),
  ];
}

export const DUAL_MULTIPLIES: readonly Operation[] = [false, true].flatMap((subtracts) =>
  [false, true].flatMap((exchanges) => dual({ subtracts, exchanges })),
);
