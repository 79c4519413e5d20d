import type { Cpu, Word } from "../../cpu.ts";
import type { OperandKind } from "../../declaration/operand-kind.ts";
import { type Operation, operation, type Problem } from "../../declaration/operation.ts";
import type { Piece, Slice } from "../../explanations.ts";
import { noPc } from "../operands/checks.ts";
import { registerName } from "../register-names.ts";
import { placeSlice, readSlice, wholeWord } from "./packed-lanes.ts";

interface FieldOperands {
  readonly rd: number;
  readonly rn: number;
  readonly field: Slice;
}

/** `lsb, #width`. It is one operand because an insertion encodes its highest bit, which depends on both numbers. */
function fieldKind(upper: "msb" | "widthm1", signed = false): OperandKind<Slice> {
  const origin = (lowest: number): number => (upper === "msb" ? lowest : 0);
  return {
    expected: "the number of the field's lowest bit",
    shown: "lsb, #width",
    fields: [upper, "lsb"],
    parse(reader) {
      const lowest = reader.expression()?.value;
      if (lowest === undefined) return undefined;
      const hasComma = reader.accept(",");
      reader.accept("#");
      const bits = hasComma ? reader.expression()?.value : undefined;
      if (bits !== undefined) return { lowest, bits, signed };
      return {
        reason: "A bit field needs two constants: its lowest bit, then its width.",
        fix: "For bits 4 to 11, write `#4, #8`.",
      };
    },
    print: ({ lowest, bits }) => `${lowest}, #${bits}`,
    encode: ({ lowest, bits }) => ((origin(lowest) + bits - 1) << 5) | (lowest & 31),
    decode: (both) => ({ lowest: both & 31, bits: (both >> 5) + 1 - origin(both & 31), signed }),
  };
}

function checkField(operands: FieldOperands): Problem | undefined {
  const { lowest, bits } = operands.field;
  const refuse = (reason: string): Problem => ({ severity: "refused", operand: "field", reason });
  if (lowest < 0 || lowest > 31) return refuse(`The lowest bit must be from 0 to 31, and ${lowest} is not.`);
  if (bits < 1 || lowest + bits > 32) {
    return refuse(
      `A field that starts at bit ${lowest} must have a width from 1 to ${32 - lowest}, and ${bits} is not.`,
    );
  }
  return noPc("rd", "rn")(operands);
}

function bitsOutside({ lowest, bits }: Slice): number {
  return ~((-1 >>> (32 - bits)) << lowest);
}

/** The field, between the runs of bits that stay as they are in the destination, which is the last input. */
function amongKept(field: Piece, inputs: number): Piece[] {
  const { lowest, bits } = field.to;
  const kept = (from: number, end: number): Piece => {
    const to = { lowest: from, bits: end - from, signed: false };
    return { to, from: { ...to, input: inputs - 1 } };
  };
  return [kept(0, lowest), field, kept(lowest + bits, 32)].filter(({ to }) => to.bits > 0);
}

function writePieces(cpu: Cpu, rd: number, sources: readonly number[], pieces: readonly Piece[], result: Word): void {
  cpu.explain?.({
    kind: "pieces",
    inputs: sources.map((source) => ({ register: registerName(source), value: cpu.read(source) })),
    pieces,
    result,
    destination: registerName(rd),
  });
  cpu.write(rd, result);
}

const CLEAR_BITS = "cond:4 0111110 msb:5 rd:4 lsb:5 001 1111";
const INSERTED = { field: fieldKind("msb") };

const bfc = operation<FieldOperands>({
  name: "bfc",
  title: "Bit field clear",
  summary:
    "Clears a run of bits in a register and leaves the rest alone. You give the run's lowest bit, then its width.",
  example: "bfc r0, #4, #8",
  needs: "ARMv6T2",
  encodings: [{ set: "arm", bits: CLEAR_BITS, syntax: "bfc <rd>, #<field>", operands: INSERTED, refines: ["bfi"] }],
  check: checkField,
  run({ rd, field }) {
    const kept = bitsOutside(field);
    const [sources, pieces] = [[rd], amongKept({ to: field }, 1)];
    return (cpu) => writePieces(cpu, rd, sources, pieces, cpu.and(cpu.read(rd), kept));
  },
});

const bfi = operation<FieldOperands>({
  name: "bfi",
  title: "Bit field insert",
  summary:
    "Copies the low bits of rn into a run of bits in rd, and leaves the rest of rd alone. " +
    "You give the run's lowest bit, then its width.",
  example: "bfi r0, r1, #4, #8",
  needs: "ARMv6T2",
  encodings: [
    {
      set: "arm",
      bits: "cond:4 0111110 msb:5 rd:4 lsb:5 001 rn:4",
      syntax: "bfi <rd>, <rn>, #<field>",
      operands: INSERTED,
    },
    {
      set: "arm",
      bits: CLEAR_BITS,
      syntax: "bfi <rd>, #0, #<field>",
      operands: INSERTED,
      alias: true,
      note: (became) => `This became \`${became}\`, because inserting zeros clears the field.`,
    },
  ],
  check: checkField,
  run({ rd, rn, field }) {
    const kept = bitsOutside(field);
    const [sources, pieces] = [[rn, rd], amongKept({ to: field, from: { ...field, lowest: 0, input: 0 } }, 2)];
    return (cpu) =>
      writePieces(cpu, rd, sources, pieces, cpu.or(cpu.and(cpu.read(rd), kept), placeSlice(cpu, cpu.read(rn), field)));
  },
});

function extraction(name: string, signed: boolean): Operation {
  return operation<FieldOperands>({
    name,
    title: `${signed ? "Signed" : "Unsigned"} bit field extract`,
    summary:
      `Copies a run of bits from rn to the bottom of rd, and fills the rest with ${signed ? "copies of the run's top bit" : "zeros"}. ` +
      "You give the run's lowest bit, then its width.",
    example: `${name} r0, r1, #4, #8`,
    needs: "ARMv6T2",
    encodings: [
      {
        set: "arm",
        bits: `cond:4 01111 U=${Number(!signed)} 1 widthm1:5 rd:4 lsb:5 101 rn:4`,
        syntax: `${name} <rd>, <rn>, #<field>`,
        operands: { field: fieldKind("widthm1", signed) },
      },
    ],
    check: checkField,
    run({ rd, rn, field }) {
      const [sources, pieces] = [[rn], [{ to: wholeWord(signed), from: { ...field, input: 0 } }]];
      return (cpu) => writePieces(cpu, rd, sources, pieces, readSlice(cpu, cpu.read(rn), field));
    },
  });
}

const clz = operation<{ rd: number; rm: number }>({
  name: "clz",
  title: "Count leading zeros",
  summary:
    "Counts the zero bits above a register's highest 1. It gives 0 if bit 31 is set, and 32 if the register is zero.",
  example: "clz r0, r1",
  needs: "ARMv5T",
  encodings: [{ set: "arm", bits: "cond:4 00010110 1111 rd:4 1111 0001 rm:4", syntax: "clz <rd>, <rm>" }],
  check: noPc("rd", "rm"),
  run:
    ({ rd, rm }) =>
    (cpu) => {
      const value = cpu.read(rm);
      const result = cpu.countLeadingZeros(value);
      cpu.explain?.({
        kind: "bits",
        operator: "count-leading-zeros",
        input: { register: registerName(rm), value },
        result,
        destination: registerName(rd),
      });
      cpu.write(rd, result);
    },
});

/** Swapping neighbouring bits, then pairs, and so on up to halfwords, reverses a word. */
const SWAPS = [0x55555555, 0x33333333, 0x0f0f0f0f, 0x00ff00ff, 0x0000ffff].map((mask, step) => ({
  mask,
  by: 1 << step,
}));

const rbit = operation<{ rd: number; rm: number }>({
  name: "rbit",
  title: "Reverse bits",
  summary: "Reverses the order of a register's 32 bits: bit 0 becomes bit 31, bit 1 becomes bit 30, and so on.",
  example: "rbit r0, r1",
  needs: "ARMv6T2",
  encodings: [{ set: "arm", bits: "cond:4 01101111 1111 rd:4 1111 0011 rm:4", syntax: "rbit <rd>, <rm>" }],
  check: noPc("rd", "rm"),
  run:
    ({ rd, rm }) =>
    (cpu) => {
      const value = cpu.read(rm);
      let word = value;
      for (const { mask, by } of SWAPS) {
        word = cpu.or(cpu.shiftLeft(cpu.and(word, mask), by), cpu.and(cpu.shiftRight(word, by), mask));
      }
      cpu.explain?.({
        kind: "bits",
        operator: "reverse",
        input: { register: registerName(rm), value },
        result: word,
        destination: registerName(rd),
      });
      cpu.write(rd, word);
    },
});

export const BIT_OPERATIONS: readonly Operation[] = [
  clz,
  rbit,
  bfc,
  bfi,
  extraction("sbfx", true),
  extraction("ubfx", false),
];
