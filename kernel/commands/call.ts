import type { Span } from "../../machines/assembler/program.ts";
import { defineVariable, placeBuffer } from "../notebook/buffers.ts";
import { callRoutine, type Routine } from "../notebook/calling.ts";
import { commandError } from "../notebook/cell-error.ts";
import type { LineCommand } from "../notebook/command.ts";
import type { CellContext } from "../notebook/context.ts";
import { readLike } from "../notebook/expressions/contents.ts";
import { evaluate } from "../notebook/expressions/evaluate.ts";
import { RUN_FACTS, registerNamed, symbolNamed, valueNamed } from "../notebook/expressions/names.ts";
import { type Expression, parseExpression, parseList } from "../notebook/expressions/parser.ts";
import { type Scanner, textOf } from "../notebook/expressions/scanner.ts";
import { type ArrayValue, describe, type TextValue } from "../notebook/expressions/values.ts";
import type { Session } from "../notebook/session.ts";
import { callView, diagnosticsView } from "../views/message-view.ts";

interface Argument {
  readonly name?: Span;
  readonly value: Expression;
}

interface Passed {
  readonly name: string;
  readonly word: number;
  readonly contents?: TextValue | ArrayValue;
}

export const CALL: LineCommand = {
  help: {
    name: "%call",
    usage: ["%call LABEL(ARGUMENT, …)"],
    summary: "Call a routine, and check that it keeps the calling convention.",
    details: `The first four arguments go in r0 to r3, and the rest on the stack. Text or an array is put in memory,
      and the routine gets its address. Name an argument, as in \`buf=[3, 1, 2]\`, to use it in later commands.
      Arrays hold words, unless written \`bytes[…]\` or \`halfwords[…]\`.

      The call fails if r4 to r11, sp or the mode come back changed. They are put back either way.`,
    example: "%%define\nfirst: ldr r0, [r0]\n       bx lr\n%call first([7, 8, 9])\n%expect r0 == 7",
  },
  parse(scanner) {
    if (scanner.peek().kind !== "name") throw scanner.unexpected("the label of a routine");
    const name = scanner.spanOf(scanner.take().from);
    const written = scanner.accept("(") ? parseList(scanner, ")", () => parseArgument(scanner)) : [];
    const text = textOf(scanner.spanOf(name.from));
    return { run: (cell) => call(cell, name, written, text) };
  },
};

function parseArgument(scanner: Scanner): Argument {
  if (scanner.peek().kind !== "name" || scanner.peek(1).text !== "=") return { value: parseExpression(scanner) };
  const name = scanner.spanOf(scanner.take().from);
  scanner.take();
  return { name, value: parseExpression(scanner) };
}

async function call(cell: CellContext, name: Span, written: readonly Argument[], text: string): Promise<void> {
  const { session } = cell;
  const routine = routineNamed(session, name);
  const passed = written.map((argument, index) => pass(session, argument, index));
  const words = passed.map(({ word }) => word);
  const { value, instructions, misaligned } = await callRoutine(cell, routine, words);
  const { convention } = session.machine.core;
  cell.show(() => {
    const buffers = passed.flatMap(({ name, word, contents }) => {
      if (!contents) return [];
      return {
        name,
        address: word,
        before: describe(contents),
        after: describe(readLike(session.machine, word, contents)),
      };
    });
    return callView(text, { register: convention.result, value }, instructions, buffers);
  });
  if (!misaligned) return;
  const message = `The calling convention wants sp to be a multiple of ${convention.stackAlignment} at a call, and here it is not.`;
  const fix = "Push an even number of registers. It matters when the routine that is called was compiled from C.";
  cell.show(() => diagnosticsView([{ severity: "note", message, fix, span: misaligned }]));
}

/** A label comes first here, because a routine may well be called `output` or `n`. */
function routineNamed(session: Session, span: Span): Routine {
  const name = textOf(span);
  const label = session.layout.findLabel(name);
  const value = label ? undefined : (symbolNamed(session, name) ?? valueNamed(session, name, span));
  const target = label ?? (value?.kind === "number" ? value.label : undefined);
  const address = target?.address ?? (value?.kind === "number" ? value.value : undefined);
  if (address === undefined || (target && !target.instructionSet && session.layout.itemAt(address)?.kind === "data")) {
    throw commandError(`\`${name}\` is data, not a routine.`, "Name a label that stands before instructions.", span);
  }
  return { name, address, label: target };
}

function pass(session: Session, { name: nameSpan, value: expression }: Argument, index: number): Passed {
  const name = nameSpan ? textOf(nameSpan) : `argument_${index + 1}`;
  const register = registerNamed(session, name);
  if (RUN_FACTS.has(name) || (register && (register.role !== "flag" || register.name === name))) {
    const fix = "Arguments go to the registers in order. Leave the name out, or choose another.";
    throw commandError(`\`${name}\` is a built-in name, so it cannot name an argument.`, fix, nameSpan);
  }
  const value = evaluate(session, expression);
  const word = value.kind === "number" ? value : placeBuffer(session, name, value, expression.span);
  if (nameSpan) defineVariable(session, name, word);
  return { name, word: word.value, contents: value.kind === "number" ? undefined : value };
}
