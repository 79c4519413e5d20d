import type { Diagnostic } from "../../machines/assembler/program.ts";
import type { Dissection } from "../../machines/isa/dissection.ts";
import type { Instruction, InstructionSet } from "../../machines/isa/instruction-set.ts";
import { toBytes } from "../../machines/memory/byte-order.ts";
import { hex } from "../../machines/numbers.ts";
import { notesOn } from "./architectures.ts";
import {
  callout,
  code,
  element,
  frame,
  heading,
  lines,
  listed,
  paragraph,
  phrase,
  prose,
  quiet,
  strong,
} from "./drawing/markup.ts";
import { fieldTable, wordPicture } from "./encoding/fields.ts";
import { workingView } from "./encoding/workings.ts";
import { hexBytes, sizedHex } from "./format.ts";
import { labelAt, type Scene } from "./scene.ts";
import { stack, type View } from "./view.ts";

export interface Located {
  readonly set: InstructionSet;
  readonly instruction: Instruction;
  readonly address: number;
}

type Remark = Pick<Diagnostic, "severity" | "message" | "fix" | "working">;

export interface EncodingOptions {
  /** The source, if there was one. */
  readonly typed?: string;
  readonly instructions: readonly Located[];
  readonly literals: readonly { readonly address: number; readonly value: number }[];
  readonly diagnostics: readonly Remark[];
}

export function encodingView(scene: Scene, { typed, instructions, literals, diagnostics }: EncodingOptions): View {
  const { features } = scene.machine.core.model;
  const dissections = instructions.map(({ set, instruction, address }) =>
    set.dissect(instruction, features, address, (target) => labelAt(scene, target)),
  );
  const pool = literals.map(({ address, value }) =>
    paragraph(
      phrase`The value itself, ${strong(code(hex(value)))}, is a word of data in the literal pool, at ${code(hex(address))}. In a longer program the pool is further away.`,
    ),
  );
  // The assembler and the decoder warn of the same things.
  const news = diagnostics.filter(
    ({ message }) => !dissections.some(({ problem }) => problem?.startsWith(message.split(". ")[0])),
  );
  return frame(
    typed === undefined || news.some(({ severity }) => severity === "note")
      ? undefined
      : becameView(typed, dissections),
    ...news.map((remark) => remarkView(remark)),
    ...dissections.map((dissection, index) => dissectionView(scene, instructions[index], dissection)),
    ...pool,
  );
}

/** For an instruction that has no encoding, for a reason that can be drawn. */
export function misfitView(typed: string, errors: readonly Remark[]): View {
  return frame(heading(code(typed), "has no machine code"), ...errors.map(remarkView));
}

/** Says nothing where the two differ only in how numbers and registers are spelt. */
function becameView(typed: string, dissections: readonly Dissection[]): View | undefined {
  const texts = dissections.flatMap(({ instruction }) => instruction?.text ?? []);
  const shapeOf = (text: string): string =>
    `${text.toLowerCase().split(/\s/)[0]} ${text.replace(/\{.*\}|[^=[,]/g, "")}`;
  if (texts.length === 0 || (texts.length === 1 && shapeOf(texts[0]) === shapeOf(typed))) return undefined;
  const made = listed(texts.map((text) => strong(code(text))));
  return paragraph(phrase`As machine code, ${code(typed)} is ${made}.`);
}

function remarkView({ severity, message, fix, working }: Remark): View {
  const word = { note: "Note:", warning: "Warning:", error: "Why:" }[severity];
  return stack(
    callout(severity === "note" ? "read" : "warning", phrase`${strong(word)} ${prose(message)}`),
    working && workingView(working),
    fix === undefined ? undefined : callout("good", phrase`${strong("Fix:")} ${prose(fix)}`),
  );
}

function dissectionView({ machine }: Scene, { set, address }: Located, dissection: Dissection): View {
  const { word, size, instruction, workings, remarks, problem } = dissection;
  const { model } = machine.core;
  const bytes = set.units(word, size).flatMap((unit) => [...toBytes(unit, set.unit, model.codeOrder)]);
  const place = workings.some(({ kind }) => kind === "sum") ? ` at ${hex(address)}` : "";
  const about = `${notesOn(model).stateName(set.name)} code${place}; in memory, the bytes ${hexBytes(bytes)}`;
  const number = element("span", "margin-right:.3em", strong(code(sizedHex(word, size))));
  return stack(
    lines(
      instruction && heading(code(instruction.text), instruction.title),
      paragraph(phrase`${number} ${quiet(about)}`),
      problem === undefined ? undefined : callout("warning", phrase`${strong("Warning:")} ${prose(problem)}`),
    ),
    wordPicture(dissection),
    instruction && fieldTable(dissection),
    ...remarks.map((remark) => paragraph(prose(remark))),
    ...workings.map(workingView),
  );
}
