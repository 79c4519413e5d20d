import { type Behaviour, type Operation, operation } from "../../declaration/operation.ts";
import { ACCUMULATE_SYNTAX, carried, checkWord, type MultiplyOperands, PRODUCT_SYNTAX } from "./multiply-accumulate.ts";
import { explainSum } from "./sum-explanation.ts";

type Use = "keep" | "add" | "subtract";

/** The top word of a 64-bit sum or difference. The product meets ra on top of zeros, or of a half to round with. */
function topWord(use: Use, rounds: boolean): (operands: MultiplyOperands) => Behaviour {
  const fraction = rounds ? 1 << 31 : 0;
  return ({ rd, rn, rm, ra }) =>
    (cpu) => {
      if (cpu.explain) {
        const [terms, adds] = [[{ subtract: use === "subtract" }], use === "keep" ? [] : [[ra]]];
        explainSum(cpu, { rn, rm }, { signedness: "signed", terms, adds, droppedBits: 32, rounds, into: [rd] });
      }
      const a = cpu.read(rn);
      const b = cpu.read(rm);
      const low = cpu.multiply(a, b);
      const high = cpu.multiplyHighSigned(a, b);
      const whole = use === "keep" ? 0 : cpu.read(ra);
      if (use === "subtract") cpu.write(rd, cpu.subtract(cpu.subtract(whole, high), cpu.lessUnsigned(fraction, low)));
      else cpu.write(rd, cpu.add(cpu.add(whole, high), carried(cpu, low, cpu.add(low, fraction))));
    };
}

function mostSignificant(rounds: boolean): Operation[] {
  const [smmul, smmla, smmls] = ["smmul", "smmla", "smmls"].map((stem) => (rounds ? `${stem}r` : stem));
  const titled = (title: string): string => `Signed most significant word ${title}${rounds ? ", rounded" : ""}`;
  const rounded = rounds ? "rounded to the nearest" : "rounded down";
  const bits = (ra: string, op: string): string => `cond:4 01110101 rd:4 ${ra} rm:4 ${op} R=${Number(rounds)} 1 rn:4`;
  return [
    operation<MultiplyOperands>({
      name: smmul,
      title: titled("multiply"),
      summary: `Multiplies two signed registers and keeps the top 32 bits of the 64-bit product: rd = rn × rm ÷ 2³², ${rounded}.`,
      example: `${smmul} r0, r1, r2`,
      needs: "ARMv6",
      encodings: [{ set: "arm", bits: bits("1111", "00"), syntax: `${smmul} ${PRODUCT_SYNTAX}`, refines: [smmla] }],
      check: checkWord,
      run: topWord("keep", rounds),
    }),
    operation<MultiplyOperands>({
      name: smmla,
      title: titled("multiply accumulate"),
      summary: `Multiplies two signed registers and adds the top 32 bits of the product to a third: rd = ra + rn × rm ÷ 2³², ${rounded}.`,
      example: `${smmla} r0, r1, r2, r3`,
      needs: "ARMv6",
      encodings: [{ set: "arm", bits: bits("ra:4", "00"), syntax: `${smmla} ${ACCUMULATE_SYNTAX}` }],
      check: checkWord,
      run: topWord("add", rounds),
    }),
    operation<MultiplyOperands>({
      name: smmls,
      title: titled("multiply subtract"),
      summary: `Multiplies two signed registers and takes the product, scaled down, from a third: rd = ra − rn × rm ÷ 2³², with the result ${rounded}.`,
      example: `${smmls} r0, r1, r2, r3`,
      needs: "ARMv6",
      encodings: [{ set: "arm", bits: bits("ra:4", "11"), syntax: `${smmls} ${ACCUMULATE_SYNTAX}` }],
      check: checkWord,
      run: topWord("subtract", rounds),
    }),
  ];
}

export const HIGH_MULTIPLIES: readonly Operation[] = [false, true].flatMap(mostSignificant);
