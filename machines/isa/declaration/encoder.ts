import type { EncodeContext, Encoded, OperandReader, Refusal } from "../instruction-set.ts";
import { deposit } from "./bit-pattern.ts";
import type { Reading, SetDesign } from "./design.ts";
import type { Form } from "./form.ts";
import { END, Matcher, type Mismatch, type TypedOperand } from "./matcher.ts";
import { isRefusal } from "./operand-kind.ts";
import { type Mnemonic, mnemonicsOf, type Piece, piecesOf, splitSpelling, variantsOf } from "./syntax.ts";

/** One mnemonic and one run of operands by which a form can be written. */
export interface Spelling {
  readonly form: Form;
  readonly mnemonic: Mnemonic;
  readonly template: string;
  variants?: readonly (readonly Piece[])[];
}

/** A form whose syntax matched, though it could not be used. The one with the least distance is reported. */
interface NearMiss {
  readonly refusal: Refusal;
  readonly distance: number;
}

const MOST_FORMS_LISTED = 3;
const MOST_READINGS = 4096;

const Distance = { problem: 1, feature: 2, value: 3, impliedOperand: 4, suffix: 10, alias: 20 } as const;

/** Turns text into a word: the first form whose syntax matches and whose operands fit. */
export class Encoder {
  readonly spellings = new Map<string, Spelling[]>();
  private readonly readings = new Map<string, Reading | undefined>();

  constructor(
    forms: readonly Form[],
    private readonly design: SetDesign,
    private readonly describe: (word: number, size: number, context: EncodeContext) => string,
  ) {
    for (const form of forms) {
      for (const [names, template] of form.spellings.map(splitSpelling)) {
        for (const mnemonic of mnemonicsOf(names)) {
          const known = this.spellings.get(mnemonic.text) ?? [];
          known.push({ form, mnemonic, template });
          this.spellings.set(mnemonic.text, known);
        }
      }
    }
  }

  read(typed: string): Reading | undefined {
    if (this.readings.has(typed)) return this.readings.get(typed);
    const reading = this.design.readings(typed).find(({ mnemonic }) => this.spellings.has(mnemonic));
    // Every label is asked about too, so there is no end to the words.
    if (this.readings.size >= MOST_READINGS) this.readings.clear();
    this.readings.set(typed, reading);
    return reading;
  }

  encode(typed: string, reader: OperandReader, context: EncodeContext): Encoded | Refusal {
    const reading = this.read(typed);
    if (!reading) return this.design.undeclared(typed) ?? { reason: `\`${typed}\` is not an instruction.` };
    const all = this.spellings.get(reading.mnemonic) ?? [];
    if (!all.some(({ form }) => context.features.has(form.needs))) {
      return this.design.lacks(`\`${reading.mnemonic}\``, all[0].form.needs, context);
    }
    const spellings: Spelling[] = [];
    for (const dialect of this.design.dialects(context)) {
      for (const each of all) if ((each.form.encoding.dialect ?? dialect) === dialect) spellings.push(each);
    }
    const matcher = new Matcher(reader, context);
    const mismatches: Mismatch[] = [];
    let nearest: NearMiss | undefined;
    for (const spelling of spellings) {
      spelling.variants ??= variantsOf(spelling.template).map(piecesOf);
      for (const pieces of spelling.variants) {
        const match = matcher.match(spelling.form, pieces);
        if ("position" in match) {
          mismatches.push(match);
          continue;
        }
        const result = this.build(spelling, reading, match, context, typed);
        if (result && "word" in result) {
          return result.note && nearest ? { ...result, working: nearest.refusal.working } : result;
        }
        if (result && result.distance < (nearest?.distance ?? Number.POSITIVE_INFINITY)) nearest = result;
      }
    }
    const refusal = nearest?.refusal ?? explainMismatch(mismatches, matcher, all, context);
    reader.position = matcher.start;
    return this.design.advise(refusal, reading, reader, context);
  }

  private build(
    { form, mnemonic }: Spelling,
    reading: Reading,
    typed: ReadonlyMap<string, TypedOperand>,
    context: EncodeContext,
    text: string,
  ): Encoded | NearMiss | undefined {
    const { encoding, size } = form;
    // Spreading an object takes microseconds in Node 20, so none is spread on the way to a success.
    const operands: Record<string, unknown> = Object.assign({}, reading.operands, mnemonic.letters);
    for (const [name, { value }] of typed) operands[name] = value;
    for (const { name, kind } of form.slots) operands[name] ??= kind.absent?.(operands);
    const misses: NearMiss[] = [];
    const miss = (distance: number, refusal: Refusal, operand = ""): void => {
      misses.push({ distance, refusal: { tokens: typed.get(operand)?.tokens, ...refusal } });
    };

    if (Object.keys(reading.operands).some((name) => !form.slots.some((slot) => slot.name === name))) {
      miss(Distance.suffix, this.design.refuseSuffix(reading));
    }
    for (const [name, value] of Object.entries(form.implied(operands))) {
      const textOf = (operand: unknown): string => form.kindOf(name).print(operand, context);
      if (typed.get(name)?.known && textOf(operands[name]) !== textOf(value)) {
        const reason = `In this form of \`${reading.mnemonic}\`, this operand can only be \`${textOf(value)}\`.`;
        miss(Distance.impliedOperand, { reason, fix: `The form is \`${form.manual}\`.` }, name);
      }
      operands[name] = value;
    }
    if (encoding.when?.(operands, context.features) === false) return undefined;
    let word = form.pattern.value;
    const { address, features, machineName, syntax } = context;
    for (const { name, kind, fields, width } of form.slots) {
      const attempt = { address, features, machineName, syntax, mnemonic: text, operands, width };
      const bits = kind.encode(operands[name], attempt);
      if (!isRefusal(bits)) word |= deposit(bits, fields);
      else if (typed.get(name)?.known !== false) miss(Distance.value, bits, name);
    }
    word >>>= 0;
    if (!context.features.has(form.needs)) {
      miss(Distance.feature, this.design.lacks(`This form of \`${reading.mnemonic}\``, form.needs, context));
    }
    const settled = misses.length === 0 && [...typed.values()].every(({ known }) => known);
    const problem = settled ? form.problem(operands, context.features) : undefined;
    if (problem?.severity === "refused") {
      miss(Distance.problem, { reason: problem.reason, fix: problem.fix }, problem.operand);
    }
    if (misses.length > 0) {
      const distance = misses.reduce((sum, each) => sum + each.distance, encoding.note ? Distance.alias : 0);
      return { refusal: misses[0].refusal, distance };
    }
    const note = settled ? encoding.note?.(this.describe(word, size, context), operands) : undefined;
    const warning = problem && [problem.reason, problem.fix].filter(Boolean).join(" ");
    return { word, size, note, warning };
  }
}

/** Says what could have stood at the furthest token that any syntax reached. */
function explainMismatch(
  mismatches: readonly Mismatch[],
  matcher: Matcher,
  spellings: readonly Spelling[],
  { features }: EncodeContext,
): Refusal {
  const position = Math.max(matcher.start, ...mismatches.map((mismatch) => mismatch.position));
  const furthest = mismatches.filter((mismatch) => mismatch.position === position);
  const malformed = furthest.find(({ refusal }) => refusal)?.refusal;
  if (malformed) return malformed;
  const expected = either([...new Set(furthest.map((mismatch) => mismatch.expected))]) || END;
  const usable = spellings.filter(({ form }) => features.has(form.needs) && !form.encoding.note);
  const forms = [...new Set(usable.map(({ form }) => `\`${form.manual}\``))];
  const [{ mnemonic }] = spellings;
  const fix =
    forms.length <= MOST_FORMS_LISTED
      ? `Write ${either(forms)}.`
      : `It has several forms, such as ${forms[0]}. \`%help ${mnemonic.stem}\` lists them all.`;
  matcher.position = position;
  const found = matcher.peek();
  if (found) {
    const tokens = { from: position, to: position + 1 };
    return { reason: `Expected ${expected}, but found \`${found.text}\`.`, fix, tokens };
  }
  const tokens = position > matcher.start ? { from: position - 1, to: position } : undefined;
  return { reason: `The instruction ends too soon: expected ${expected} after this.`, fix, tokens };
}

/** "a, b or c". */
export function either(choices: readonly string[]): string {
  return choices.length > 1 ? `${choices.slice(0, -1).join(", ")} or ${choices.at(-1)}` : choices.join("");
}
