import type { Dissection, Field, Meaning, Working } from "../dissection.ts";
import type { Features } from "../instruction-set.ts";
import type { Trap } from "../traps.ts";
import { type BitField, extract } from "./bit-pattern.ts";
import type { Match } from "./decoder.ts";
import type { SetDesign, Specimen } from "./design.ts";
import type { Slot } from "./form.ts";
import type { Place } from "./operand-kind.ts";

export function dissectUnknown(word: number, size: number, trap: Trap): Dissection {
  const reason =
    trap.kind === "undefined" && trap.reason ? trap.reason : "corebook knows no instruction with these bits";
  const problem =
    trap.kind === "unmodelled"
      ? `This is ${trap.what}, which corebook does not emulate.`
      : `This is an undefined instruction: ${reason}.`;
  return { word, size, fields: [{ shift: 0, width: 8 * size, value: word }], workings: [], remarks: [], problem };
}

/** A field is explained by its operand's kind, or else by the set's glossary, or else from the declaration alone. */
export function dissect(match: Match, word: number, design: SetDesign, features: Features, place: Place): Dissection {
  const { form, operands } = match;
  const text = form.print(operands, place);
  const bitsOf = (name: string): number | undefined => {
    const field = form.pattern.fields.find((each) => each.name === name);
    return field && extract(word, [field]);
  };
  const [mnemonic] = form.print({ ...operands, cond: undefined }, place).split(" ");
  const specimen: Specimen = { form, operands, word, mnemonic, place, bitsOf };
  const accounts = new Map(
    form.slots.map((slot) => {
      const { name, kind, fields, width } = slot;
      return [slot, kind.account?.(operands[name], { ...place, bits: extract(word, fields), width, fields })];
    }),
  );
  const fields = joinUnnamed(form.pattern.fields).map((field): Field => {
    const { name, shift, width } = field;
    const value = (word >>> shift) % 2 ** width;
    const slot = form.slots.find((each) => each.fields.includes(field));
    const meaning =
      (slot && accounts.get(slot)?.meanings[name ?? ""]) ??
      design.glossary?.meaning({ name, shift, width, value }, slot?.name, specimen) ??
      plainMeaning(field, slot, specimen);
    return { name, shift, width, value, meaning };
  });
  const workings = [...accounts.values()].map((account) => account?.working);
  return {
    word,
    size: form.size,
    instruction: { text, title: form.operation.title },
    fields,
    workings: [...workings, design.glossary?.working(specimen)].filter((each): each is Working => each !== undefined),
    remarks: design.glossary?.remarks(specimen) ?? [],
    problem: problemOf(specimen, features),
  };
}

function joinUnnamed(fields: readonly BitField[]): BitField[] {
  const joined: BitField[] = [];
  for (const field of fields) {
    const last = joined.at(-1);
    if (!last || last.name || field.name) joined.push(field);
    else joined[joined.length - 1] = { ...field, width: last.width + field.width };
  }
  return joined;
}

function plainMeaning({ name }: BitField, slot: Slot | undefined, specimen: Specimen): Meaning | undefined {
  const { mnemonic, operands, place } = specimen;
  if (!slot) return name === undefined ? undefined : { brief: mnemonic, text: `selects \`${mnemonic}\`` };
  const brief = slot.kind.print(operands[slot.name], place);
  const what = `the ${slot.name}, \`${brief}\``;
  return slot.fields.length > 1 ? { text: `part of ${what}` } : { brief, text: what };
}

function problemOf({ form, operands, mnemonic }: Specimen, features: Features): string | undefined {
  if (!features.has(form.needs)) {
    return `This core does not have \`${mnemonic}\` in this form, which needs ${form.needs}. Here it is an undefined instruction.`;
  }
  const problem = form.problem(operands, features);
  if (!problem || problem.severity === "doubtful") return problem?.reason;
  return `${problem.reason} The result is unpredictable, so corebook would stop here.`;
}
