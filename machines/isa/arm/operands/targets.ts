import { counted, grouped, hex, signExtend } from "../../../numbers.ts";
import { numberAccount, type OperandKind } from "../../declaration/operand-kind.ts";
import type { OperandReader } from "../../instruction-set.ts";

/** The value of pc from which an instruction at an address measures distances. */
export type Origin = (address: number) => number;

export const FROM_ARM: Origin = (address) => address + 8;
export const FROM_THUMB: Origin = (address) => address + 4;
export const FROM_THUMB_WORD: Origin = (address) => (address + 4) & ~3;

/** The first line of any sum that starts from pc. */
export function pcStep(origin: Origin, address: number): [what: string, arithmetic: string, result: string] {
  const sum = `${hex(address)} + ${origin(0)}`;
  const isRounded = origin(address) !== address + origin(0) && origin(2) === origin(0);
  return [
    `pc reads as this instruction's address + ${origin(0)}`,
    isRounded ? `${sum}, down to a word` : sum,
    hex(origin(address)),
  ];
}

export function parseDistance(reader: OperandReader, from: number): number | undefined {
  reader.accept("#");
  const target = reader.expression();
  return target && (target.known ? (target.value - from) | 0 : 0);
}

interface TargetOptions {
  readonly origin: Origin;
  /** The bytes that one step of the field stands for. */
  readonly step: number;
  readonly fields?: readonly string[];
  /** The way to reach further. */
  readonly further: string;
}

/** A branch's destination. Its value is the distance, so that a decoded instruction serves at any address. */
export function branchTarget({ origin, step, fields = ["offset"], further }: TargetOptions): OperandKind<number> {
  return {
    expected: "a label",
    shown: "label",
    fields,
    parse: (reader, { address }) => parseDistance(reader, origin(address)),
    print(distance, { address, labelAt }) {
      const target = (origin(address) + distance) >>> 0;
      return labelAt?.(target) ?? hex(target);
    },
    decode: (bits, width) => signExtend(bits, width) * step,
    account(distance, { address, labelAt, bits, width, fields: held }) {
      const [pc, steps] = [origin(address), distance / step];
      const target = (pc + distance) >>> 0;
      const unit = step === 4 ? "word" : "halfword";
      const reading = steps < 0 ? `${hex(bits, 1)} - ${hex(2 ** width, 1)}` : hex(bits, 1);
      const text = `the distance from pc, ${steps} ${unit}${Math.abs(steps) === 1 ? "" : "s"}`;
      const sum = `${hex(pc)} ${distance < 0 ? "-" : "+"} ${Math.abs(distance)}`;
      return {
        ...numberAccount(held, `${steps}`, text),
        working: {
          kind: "sum",
          title: "Where it goes",
          steps: [
            [
              `the offset, ${width} bits with a sign: the top one is ${steps < 0 ? "1, so it is negative" : "0"}`,
              reading,
              `${steps}`,
            ],
            [`in bytes, at ${step} to a ${unit}`, `${steps} × ${step}`, `${distance}`],
            pcStep(origin, address),
            ["the target", sum, `${hex(target)} ${labelAt?.(target) ?? ""}`.trim()],
          ],
        },
      };
    },
    encode(distance, { address, width }) {
      if (distance % step !== 0) {
        return {
          reason: `This branch can only go to a multiple of ${step}, and ${hex(origin(address) + distance)} is not one.`,
          fix: "If the label follows data, put `.align` before it.",
        };
      }
      const reach = step * 2 ** (width - 1);
      if (distance >= -reach && distance < reach) return distance / step;
      const away = counted(Math.abs(distance), "byte");
      return {
        reason: `The target is ${away} from pc, and this branch reaches about ${grouped(reach)}.`,
        fix: further,
      };
    },
  };
}
