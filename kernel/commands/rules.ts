import { type Rule, TECHNIQUES } from "../notebook/checking/rules.ts";
import type { CellCommand, CellSettings } from "../notebook/command.ts";
import { mnemonicsOf } from "../notebook/editing/completion.ts";
import type { Scanner } from "../notebook/expressions/scanner.ts";
import type { Session } from "../notebook/session.ts";

const KINDS = `Beside mnemonics, it knows ${[...TECHNIQUES.keys()].map((word) => `\`${word}\``).join(", ")}. It is about the
  instructions that run, in the routines that this cell calls.`;

const techniques = (session: Session): string[] => [...TECHNIQUES.keys(), ...mnemonicsOf(session)];

export const REQUIRE: CellCommand = {
  help: {
    name: "%require",
    usage: ["%require INSTRUCTION [or INSTRUCTION …]"],
    summary: "Fail the cell unless the routines that it calls use an instruction.",
    details: KINDS,
    example: "",
  },
  words: techniques,
  settings(scanner) {
    const rules: Rule[] = [];
    do {
      const words = [scanner.takeName()];
      while (scanner.accept("or")) words.push(scanner.takeName());
      rules.push({ kind: "require", words });
    } while (scanner.accept(",") || scanner.accept("and") || !scanner.atEnd);
    return { rules };
  },
};

export const FORBID: CellCommand = {
  help: {
    name: "%forbid",
    usage: ["%forbid INSTRUCTION …"],
    summary: "Fail the cell if the routines that it calls use any of these instructions.",
    details: KINDS,
    example: "",
  },
  words: techniques,
  settings: (scanner) => ruleOf("forbid", scanner),
};

export const WRITES: CellCommand = {
  help: {
    name: "%writes",
    usage: ["%writes NAME …", "%writes nothing"],
    summary: "Fail the cell if the routines that it calls write to memory outside these arrays or labels.",
    details: "A routine may always write to its own cell's data and to its own part of the stack.",
    example: "",
  },
  settings: (scanner) => ruleOf("writes", scanner),
};

function ruleOf(kind: Rule["kind"], scanner: Scanner): CellSettings {
  const words = [scanner.takeName()];
  while (scanner.accept(",") || !scanner.atEnd) words.push(scanner.takeName());
  return { rules: [{ kind, words }] };
}
