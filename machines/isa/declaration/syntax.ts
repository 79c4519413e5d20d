/** One name that a spelling answers to. */
export interface Mnemonic {
  readonly text: string;
  /** Without its optional letters. */
  readonly stem: string;
  /** Each optional letter: 1 if it is there. */
  readonly letters: Readonly<Record<string, number>>;
}

export type Piece = { readonly operand: string } | { readonly literal: string };

const OPTIONAL = /\{([^{}]*)\}/;
const PLACEHOLDER = /<(\w+)>/g;

export function splitSpelling(spelling: string): [mnemonics: string, operands: string] {
  const end = spelling.indexOf(" ");
  return end < 0 ? [spelling, ""] : [spelling.slice(0, end), spelling.slice(end + 1)];
}

/** `add{s}|plus` has three. */
export function mnemonicsOf(pattern: string): Mnemonic[] {
  return pattern.split("|").flatMap((name): Mnemonic[] => {
    const letter = OPTIONAL.exec(name)?.[1];
    const stem = name.replace(OPTIONAL, "");
    if (!letter) return [{ text: name, stem, letters: {} }];
    return [
      { text: stem, stem, letters: { [letter]: 0 } },
      { text: name.replace(OPTIONAL, letter), stem, letters: { [letter]: 1 } },
    ];
  });
}

/** The template with and without each optional part, the shortest first. */
export function variantsOf(template: string): string[] {
  if (!OPTIONAL.test(template)) return [template];
  return [...variantsOf(template.replace(OPTIONAL, "")), ...variantsOf(template.replace(OPTIONAL, "$1"))];
}

export function piecesOf(variant: string): Piece[] {
  return Array.from(variant.matchAll(/<(\w+)>|\w+|\S/g), ([literal, operand]) => (operand ? { operand } : { literal }));
}

export function operandNames(template: string): string[] {
  return Array.from(template.matchAll(PLACEHOLDER), (match) => match[1]);
}

export function fill(template: string, textOf: (operand: string) => string): string {
  return template.replace(PLACEHOLDER, (_, name: string) => textOf(name));
}
