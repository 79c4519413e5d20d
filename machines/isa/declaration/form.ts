import type { Features } from "../instruction-set.ts";
import { type BitField, type BitPattern, extract, readBitPattern } from "./bit-pattern.ts";
import type { SetDesign } from "./design.ts";
import type { OperandKind, Place } from "./operand-kind.ts";
import type { Encoding, Operands, Operation, Problem } from "./operation.ts";
import { fill, mnemonicsOf, operandNames, splitSpelling, variantsOf } from "./syntax.ts";

/** An operand, and where its bits lie. */
export interface Slot {
  readonly name: string;
  readonly kind: OperandKind;
  readonly fields: readonly BitField[];
  readonly width: number;
}

/** A field that no operand kind describes: an optional letter of the mnemonic. */
const LETTER: OperandKind<number> = {
  expected: "a letter",
  absent: () => 0,
  parse: () => undefined,
  print: String,
  encode: (value) => value,
  decode: (bits) => bits,
};

/** An encoding made ready for use. Each part is worked out when first needed, to keep start-up short. */
export class Form {
  readonly needs: string;
  readonly spellings: readonly string[];
  private knownPattern?: BitPattern;
  private knownSlots?: readonly Slot[];

  constructor(
    readonly operation: Operation,
    readonly encoding: Encoding,
    private readonly design: SetDesign,
  ) {
    this.needs = encoding.needs ?? operation.needs ?? design.baseline;
    this.spellings = [encoding.syntax].flat();
  }

  get pattern(): BitPattern {
    this.knownPattern ??= readBitPattern(this.encoding.bits);
    return this.knownPattern;
  }

  get size(): number {
    return this.pattern.width / 8;
  }

  /** The operands that have bits: those of the syntax in its order, then those of the mnemonic. */
  get slots(): readonly Slot[] {
    this.knownSlots ??= this.findSlots();
    return this.knownSlots;
  }

  kindOf(name: string): OperandKind {
    return this.encoding.operands?.[name] ?? this.design.operands[name] ?? LETTER;
  }

  /** Undefined unless the word has this encoding. */
  decode(word: number, features: Features): Operands | undefined {
    if ((word & this.pattern.mask) !== this.pattern.value) return undefined;
    const operands: Record<string, unknown> = {};
    for (const { name, kind, fields, width } of this.slots) {
      operands[name] = kind.decode(extract(word, fields), width);
      if (operands[name] === undefined) return undefined;
    }
    Object.assign(operands, this.implied(operands));
    return this.encoding.when?.(operands, features) === false ? undefined : operands;
  }

  implied(operands: Operands): Operands {
    const values: Record<string, unknown> = {};
    for (const [name, how] of Object.entries(this.encoding.implied ?? {})) {
      values[name] = typeof how === "function" ? how(operands) : how;
    }
    return values;
  }

  problem(operands: Operands, features: Features): Problem | undefined {
    return this.encoding.check?.(operands, features) ?? this.operation.check?.(operands, features);
  }

  print(operands: Operands, place: Place): string {
    const [names, template] = splitSpelling(this.spellings[0]);
    const mnemonics = mnemonicsOf(names);
    const { text } =
      mnemonics.find(({ letters }) => Object.keys(letters).every((letter) => letters[letter] === operands[letter])) ??
      mnemonics[0];
    const textOf = (name: string): string => this.kindOf(name).print(operands[name], place);
    const needed = operandNames(template).filter((name) => {
      const kind = this.kindOf(name);
      return !kind.absent || kind.print(kind.absent(operands), place) !== textOf(name);
    });
    const shortest = variantsOf(template).find((variant) => needed.every((name) => variant.includes(`<${name}>`)));
    return `${this.design.spell(text, operands)} ${fill(shortest ?? template, textOf)}`.trimEnd();
  }

  /** As a manual would print it. */
  get manual(): string {
    const [names, template] = splitSpelling(this.spellings[0]);
    const inMnemonic = this.slots.filter(
      ({ name, kind }) =>
        kind !== LETTER && !template.includes(`<${name}>`) && !(name in (this.encoding.implied ?? {})),
    );
    const shown = (name: string): string => {
      const [kind, fixed] = [this.kindOf(name), this.encoding.implied?.[name]];
      return fixed === undefined || typeof fixed === "function"
        ? (kind.shown ?? name)
        : kind.print(fixed, { address: 0 });
    };
    const suffixes = inMnemonic.map(({ name }) => `{${name}}`).join("");
    return `${names.split("|")[0]}${suffixes} ${fill(template, shown)}`.trimEnd();
  }

  private findSlots(): Slot[] {
    const free = new Set(this.pattern.fields.filter(({ fixed }) => !fixed));
    const slotFor = (name: string): Slot => {
      const kind = this.kindOf(name);
      const fields = (kind.fields ?? [name]).flatMap((wanted) =>
        [...free].filter((field) => field.name?.toLowerCase() === wanted.toLowerCase()),
      );
      for (const field of fields) free.delete(field);
      return { name, kind, fields, width: fields.reduce((sum, { width }) => sum + width, 0) };
    };
    const written = operandNames(this.spellings[0]).filter((name) => !(name in (this.encoding.implied ?? {})));
    const slots = written.map(slotFor);
    for (const { name = "" } of free) slots.push(slotFor(name.toLowerCase()));
    return slots;
  }
}

export function formsOf(design: SetDesign): Form[] {
  return design.operations.flatMap((operation) =>
    operation.encodings.filter(({ set }) => set === design.name).map((each) => new Form(operation, each, design)),
  );
}
