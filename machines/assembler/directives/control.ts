import { Fault } from "../fault.ts";
import { unquoted } from "../macro.ts";
import type { Pass } from "../pass.ts";
import type { Diagnostic } from "../program.ts";
import { readValue } from "../scope.ts";
import { spanOf } from "../source.ts";
import type { Statement } from "../statement.ts";
import { hidden } from "../symbols.ts";
import { statementSpan } from "./data.ts";
import { bare, type Directive, operandsOf, operandText, WITHOUT_EFFECT } from "./directive.ts";

/** Reads no more of the source, and says so if there is more. */
function endSource(pass: Pass, statement: Statement): void {
  const { input } = pass;
  const ignored = input.nextInFrame();
  if (ignored) {
    const message = `Nothing after \`${statement.operation?.text}\` is assembled, from this line on.`;
    pass.warn(
      spanOf(ignored),
      message,
      `If it is part of the program, move \`${statement.operation?.text}\` to the last line.`,
    );
  }
  while (input.leave("file"));
}

/** END marks the end of the code, unless more follows. Then it takes an instruction's place, to stop there. */
function end(pass: Pass, statement: Statement): void {
  const span = statementSpan(statement);
  if (pass.input.isInIncludedFile && statement.labels.length === 0 && statement.line.dialect === "armasm") {
    pass.input.leave("file");
    return;
  }
  pass.firstEnd ??= span;
  pass.resumeCode();
  const section = pass.output.current;
  const codeFollows = hidden(`stop ${pass.statementNumber}`);
  if (pass.symbols.has(codeFollows)) {
    pass.beginCode(span);
    pass.addCode("stop", pass.codeBytes(pass.target.trap(pass.instructionSet)), span);
  } else if (section.codeEnd !== undefined) {
    pass.endAddresses.push(section.address);
    for (const label of section.waiting.splice(0)) label.instructionSet = section.lastInstructionSet;
  }
  section.stops.push(codeFollows);
  if (pass.job.stopsAtEnd) endSource(pass, statement);
}

function todo(pass: Pass, statement: Statement): void {
  const span = statementSpan(statement);
  pass.beginCode(span);
  const { instructionSet, output, target } = pass;
  pass.addCode(
    "todo",
    output.current.kind === "zero" ? instructionSet.unit : pass.codeBytes(target.trap(instructionSet)),
    span,
  );
}

function message(severity: Diagnostic["severity"]): Directive {
  return {
    run(pass, statement) {
      const text = unquoted(operandText(statement)) || "The source asks for this message.";
      pass.report({ severity, message: text, span: statementSpan(statement) });
    },
  };
}

export const CONTROL: Readonly<Record<string, Directive>> = {
  ".end": { run: endSource },
  end: bare(end),
  ".todo": { run: todo },
  entry: bare((pass) => {
    pass.entry ??= "next";
  }),
  "proc function": { ...bare(() => {}), marksFunction: true },
  rout: { ...WITHOUT_EFFECT, marksFunction: true },
  "endp endfunc nofp": bare(() => {}),
  ".error .err": message("error"),
  ".warning": message("warning"),
  ".print": message("note"),
  assert: {
    run(pass, statement) {
      const cursor = operandsOf(statement);
      const { known, number } = readValue(pass, cursor);
      cursor.expectEnd();
      if (known && number === 0n) throw new Fault(statementSpan(statement), "This assertion does not hold.");
    },
  },
  info: {
    run(pass, statement) {
      const cursor = operandsOf(statement);
      const severity = readValue(pass, cursor).number === 0n ? "note" : "error";
      cursor.expect(",");
      pass.report({ severity, message: cursor.string(), span: statementSpan(statement) });
    },
  },
  ".file .loc .ident .title .sbttl .list .nolist .psize .eject .addrsig .addrsig_sym": WITHOUT_EFFECT,
  "ttl subt": { namesSymbols: true, run() {} },
  ".cfi_sections .cfi_startproc .cfi_endproc .cfi_def_cfa .cfi_def_cfa_offset .cfi_def_cfa_register": WITHOUT_EFFECT,
  ".cfi_adjust_cfa_offset .cfi_offset .cfi_rel_offset .cfi_register .cfi_restore .cfi_undefined": WITHOUT_EFFECT,
  ".cfi_same_value .cfi_remember_state .cfi_restore_state .cfi_escape": WITHOUT_EFFECT,
};
