import type { CoreModel } from "../../machines/isa/architecture.ts";
import { MODES, SYSTEM } from "../../machines/isa/arm/modes.ts";
import { type StatusField, statusFields } from "../../machines/isa/arm/status.ts";
import { hex } from "../../machines/numbers.ts";

/** What the views say about an architecture, beyond what its Core can tell them. */
export interface ArchitectureNotes {
  readonly notEmulated: string;
  /** The flags that are worth showing even when they are clear. */
  readonly everydayFlags: readonly string[];
  /** The field of the status register that chooses which banked registers are in use. */
  readonly modeField: string;
  /** A field of the status register that is not a flag, in words: "Thumb state". */
  fieldMeaning(model: CoreModel, name: string): string | undefined;
  modeName(bits: number): string;
  /** The fields of the status register, from the top. */
  statusFields(model: CoreModel): readonly Pick<StatusField, "name" | "meaning" | "shift" | "bits">[];
  /** Each set of banked registers: the ending of their names, and the modes that use it. The first is the one that others share. */
  readonly banks: readonly { readonly suffix: string; readonly modes: readonly string[] }[];
  /** How an instruction set's name is written in a sentence. */
  stateName(instructionSet: string): string;
}

const NOTES: Readonly<Record<CoreModel["architecture"], ArchitectureNotes>> = {
  arm: {
    notEmulated: "floating point, NEON, Jazelle and 64-bit ARM",
    everydayFlags: ["N", "Z", "C", "V"],
    modeField: "M",
    fieldMeaning: ({ features }, name) => statusFields(features).find((field) => field.name === name)?.meaning,
    modeName: (bits) => MODES.find((mode) => mode.bits === bits)?.name ?? hex(bits, 2),
    statusFields: ({ features }) => statusFields(features),
    banks: MODES.filter((mode) => mode !== SYSTEM).map(({ suffix, bank }) => ({
      suffix,
      modes: MODES.filter((mode) => mode.bank === bank).map(({ name }) => name),
    })),
    stateName: (instructionSet) => (instructionSet === "thumb" ? "Thumb" : "ARM"),
  },
};

export function notesOn({ architecture }: CoreModel): ArchitectureNotes {
  return NOTES[architecture];
}
