import type { Cpu, Word } from "../../cpu.ts";
import { type Behaviour, type Operation, operation } from "../../declaration/operation.ts";
import type { Slice } from "../../explanations.ts";
import {
  ACCUMULATE_SYNTAX,
  accumulateLong,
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

interface Half {
  readonly name: string;
  readonly bit: number;
  readonly slice: Slice;
}

type Product = (cpu: Cpu, operands: { readonly rn: number; readonly rm: number }) => Word;

type Factors = Omit<SumPlan, "into">;

const HALVES: readonly Half[] = slices(16, true).map((slice, bit) => ({ name: bit ? "top" : "bottom", bit, slice }));
const ADDS_RA = "It then adds ra. If that overflows, the result wraps round and the Q flag is set.";

function storing(product: Product, factors: Factors): (operands: MultiplyOperands) => Behaviour {
  return (operands) => (cpu) => {
    if (cpu.explain) explainSum(cpu, operands, { ...factors, into: [operands.rd] });
    cpu.write(operands.rd, product(cpu, operands));
  };
}

function accumulating(product: Product, factors: Factors): (operands: MultiplyOperands) => Behaviour {
  return (operands) => (cpu) => {
    if (cpu.explain) explainSum(cpu, operands, { ...factors, adds: [[operands.ra]], into: [operands.rd] });
    const term = product(cpu, operands);
    const total = cpu.read(operands.ra);
    const sum = cpu.add(term, total);
    cpu.write(operands.rd, sum);
    setQWhen(cpu, sumOverflowed(cpu, term, total, sum));
  };
}

function halfByHalf(x: Half, y: Half): Operation[] {
  const suffix = x.name[0] + y.name[0];
  const which = `${x.name} by ${y.name}`;
  const multiplies = `Multiplies the ${x.name} 16 bits of rn by the ${y.name} 16 bits of rm, as signed numbers.`;
  const sources = `rm:4 1 y=${y.bit} x=${x.bit} 0 rn:4`;
  const product: Product = (cpu, { rn, rm }) =>
    cpu.multiply(readSlice(cpu, cpu.read(rn), x.slice), readSlice(cpu, cpu.read(rm), y.slice));
  const factors: Factors = { signedness: "signed", terms: [{ first: x.slice, second: y.slice }] };
  return [
    operation<MultiplyOperands>({
      name: `smul${suffix}`,
      title: `Signed multiply halfwords, ${which}`,
      summary: `${multiplies} The product always fits in 32 bits.`,
      example: `smul${suffix} r0, r1, r2`,
      needs: "ARMv5TE",
      encodings: [
        { set: "arm", bits: `cond:4 00010110 rd:4 0000 ${sources}`, syntax: `smul${suffix} ${PRODUCT_SYNTAX}` },
      ],
      check: checkWord,
      run: storing(product, factors),
    }),
    operation<MultiplyOperands>({
      name: `smla${suffix}`,
      title: `Signed multiply accumulate halfwords, ${which}`,
      summary: `${multiplies} ${ADDS_RA}`,
      example: `smla${suffix} r0, r1, r2, r3`,
      needs: "ARMv5TE",
      encodings: [
        { set: "arm", bits: `cond:4 00010000 rd:4 ra:4 ${sources}`, syntax: `smla${suffix} ${ACCUMULATE_SYNTAX}` },
      ],
      check: checkWord,
      run: accumulating(product, factors),
    }),
    operation<LongOperands>({
      name: `smlal${suffix}`,
      title: `Signed multiply accumulate long halfwords, ${which}`,
      summary: `${multiplies} It adds the product to the 64-bit number whose low word is in rdlo and high word in rdhi.`,
      example: `smlal${suffix} r0, r1, r2, r3`,
      needs: "ARMv5TE",
      encodings: [
        { set: "arm", bits: `cond:4 00010100 rdhi:4 rdlo:4 ${sources}`, syntax: `smlal${suffix} ${LONG_SYNTAX}` },
      ],
      check: checkLong,
      run: (operands) => (cpu) => {
        if (cpu.explain) {
          const into = [operands.rdlo, operands.rdhi];
          explainSum(cpu, operands, { ...factors, adds: [into], into });
        }
        const term = product(cpu, operands);
        accumulateLong(cpu, operands, term, cpu.shiftRightSigned(term, 31));
      },
    }),
  ];
}

function wordByHalf(y: Half): Operation[] {
  const suffix = `w${y.name[0]}`;
  const multiplies = `Multiplies rn by the ${y.name} 16 bits of rm, as signed numbers, and keeps the top 32 bits of the 48-bit product.`;
  // Moving the halfword up 16 places brings the wanted bits into the product's high word.
  const product: Product = (cpu, { rn, rm }) =>
    cpu.multiplyHighSigned(cpu.read(rn), cpu.shiftLeft(readSlice(cpu, cpu.read(rm), y.slice), 16));
  const factors: Factors = { signedness: "signed", terms: [{ second: y.slice }], droppedBits: 16 };
  return [
    operation<MultiplyOperands>({
      name: `smul${suffix}`,
      title: `Signed multiply word by ${y.name} halfword`,
      summary: multiplies,
      example: `smul${suffix} r0, r1, r2`,
      needs: "ARMv5TE",
      encodings: [
        {
          set: "arm",
          bits: `cond:4 00010010 rd:4 0000 rm:4 1 y=${y.bit} 10 rn:4`,
          syntax: `smul${suffix} ${PRODUCT_SYNTAX}`,
        },
      ],
      check: checkWord,
      run: storing(product, factors),
    }),
    operation<MultiplyOperands>({
      name: `smla${suffix}`,
      title: `Signed multiply accumulate word by ${y.name} halfword`,
      summary: `${multiplies} ${ADDS_RA}`,
      example: `smla${suffix} r0, r1, r2, r3`,
      needs: "ARMv5TE",
      encodings: [
        {
          set: "arm",
          bits: `cond:4 00010010 rd:4 ra:4 rm:4 1 y=${y.bit} 00 rn:4`,
          syntax: `smla${suffix} ${ACCUMULATE_SYNTAX}`,
        },
      ],
      check: checkWord,
      run: accumulating(product, factors),
    }),
  ];
}

export const HALFWORD_MULTIPLIES: readonly Operation[] = [
  ...HALVES.flatMap((x) => HALVES.flatMap((y) => halfByHalf(x, y))),
  ...HALVES.flatMap(wordByHalf),
];
