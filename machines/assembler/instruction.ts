import type { Encoded, OperandReader, OperandValue, Refusal } from "../isa/instruction-set.ts";
import { counted } from "../numbers.ts";
import { codeBytes } from "./code-bytes.ts";
import { followsArmasm } from "./dialect.ts";
import { readNumber, type Scope, startsExpression } from "./expression.ts";
import { Fault, quoted } from "./fault.ts";
import type { Pass } from "./pass.ts";
import { addLiteral, literalBytes } from "./pools.ts";
import type { Patch } from "./program.ts";
import { StatementScope } from "./scope.ts";
import { type Line, spanOf } from "./source.ts";
import { parseStatement, type Statement, type Word, wordSpan } from "./statement.ts";
import type { InstructionRequest, Target } from "./target.ts";
import { Cursor, type SourceToken, tokenize } from "./tokens.ts";
import { FAILED, type Value } from "./value.ts";

class Operands extends Cursor implements OperandReader {
  /** An expression that was malformed. It explains a refusal better than the encoder can. */
  fault?: Fault;

  constructor(
    line: Line,
    tokens: readonly SourceToken[],
    private readonly scope: Scope,
    private readonly startsNothing: (name: string) => boolean,
  ) {
    super(line, tokens);
  }

  expression(): OperandValue | undefined {
    const start = this.position;
    const first = this.peek(/^[-+]$/.test(this.peek()?.text ?? "") ? 1 : 0);
    if (!startsExpression(this.peek(), this.scope) && !/^\{pc\}/i.test(this.line.code.slice(first?.from)))
      return undefined;
    if (first?.kind === "name" && this.startsNothing(first.text)) return undefined;
    try {
      const { number, known, isAddress } = readNumber(this, this.scope);
      return { value: known ? Number(number) : 0, known, isAddress };
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      this.fault ??= error;
      this.position = start;
      return undefined;
    }
  }
}

/** All that encoding an instruction takes, apart from the values of names. A Reference keeps it. */
interface Site extends Omit<InstructionRequest, "isRegister" | "valueFrom" | "literal" | "encode"> {
  readonly target: Target;
  readonly line: Line;
  readonly operation: Word;
  /** Names among the operands that start no expression. */
  readonly reserved: Set<string>;
}

function encodeSite(site: Site, scope: Scope, literal: InstructionRequest["literal"]): readonly Encoded[] {
  const { line, tokens, instructionSet, context, mnemonic, dialect, section, keepsLiteral } = site;
  let malformed: Fault | undefined;
  const isRegister = (name: string): boolean =>
    site.reserved.has(name) || site.target.registerKind(name) === "register";
  const result = site.target.assemble({
    mnemonic,
    tokens,
    instructionSet,
    context,
    dialect,
    declaredFeatures: site.declaredFeatures,
    section,
    keepsLiteral,
    literal,
    isRegister,
    valueFrom(index) {
      const cursor = new Cursor(line, tokens);
      cursor.position = index;
      const value = readNumber(cursor, scope);
      cursor.expectEnd();
      return value;
    },
    encode(realMnemonic, operands, offset = 0) {
      const reader = new Operands(line, operands, scope, isRegister);
      const encoded = instructionSet.encode(
        realMnemonic,
        reader,
        offset ? { ...context, address: context.address + offset } : context,
      );
      malformed ??= reader.fault;
      return encoded;
    },
  });
  if ("reason" in result) throw malformed ?? refusalFault(site, result);
  return result;
}

function refusalFault(site: Site, refusal: Refusal): Fault {
  const { line, tokens, target } = site;
  const cursor = new Cursor(line, tokens);
  cursor.position = refusal.tokens?.from ?? 0;
  const fraction = cursor.fraction();
  if (fraction) return fraction;
  const span = refusal.tokens ? cursor.span(refusal.tokens.from, refusal.tokens.to) : wordSpan(line, site.operation);
  for (const { kind, text, from, to } of tokens.slice(refusal.tokens?.from, refusal.tokens?.to)) {
    const hint = kind === "name" && refusal.tokens ? target.registerHint(text) : undefined;
    if (hint) return new Fault(spanOf(line, from, to), `${quoted(text)} is not a register.`, hint);
  }
  return new Fault(span, refusal.reason, refusal.fix);
}

/** The register that a name stands for, if it is an alias or a look-alike such as `RO`. */
function registerBehind(pass: Pass, line: Line, token: SourceToken, before?: SourceToken): string | undefined {
  const { text } = token;
  if (before?.text === "#" || before?.text === "=") return undefined;
  const alias = pass.aliases.size > 0 ? pass.aliases.get(text.toLowerCase()) : undefined;
  if (alias) return alias.spelling === text || !pass.symbols.has(text) ? alias.register : undefined;
  const mended = pass.target.mendRegister(text);
  if (!mended || pass.symbols.has(text) || pass.symbols.above(text)) return undefined;
  const message = `${quoted(text)} has a letter in place of a digit, and was read as ${quoted(mended)}.`;
  pass.report({ severity: "note", message, span: spanOf(line, token.from, token.to) });
  return mended;
}

function siteOf(pass: Pass, { line, rest }: Statement, operation: Word): Site {
  const { target, options, symbols } = pass;
  const reserved = new Set<string>();
  const tokens = tokenize(line, rest).map((token, index, all) => {
    if (token.kind !== "name") return token;
    const kind = target.registerKind(token.text);
    const register = kind === "register" ? undefined : registerBehind(pass, line, token, all[index - 1]);
    const isSymbol = kind === "second name" && (symbols.has(token.text) || symbols.above(token.text) !== undefined);
    if (register || (kind && !isSymbol)) reserved.add(register ?? token.text);
    return register ? { ...token, text: register } : token;
  });
  const { address, name: section } = pass.output.current;
  return {
    target,
    line,
    operation,
    reserved,
    tokens,
    section,
    mnemonic: operation.text,
    instructionSet: pass.instructionSet,
    context: { address, features: options.model.features, machineName: options.machineName, syntax: pass.syntax },
    dialect: line.dialect,
    declaredFeatures: pass.declaredFeatures,
    keepsLiteral: pass.job.literalUsers.has(pass.statementNumber),
  };
}

/** Aligns the next instruction. armasm does that too, but GNU as would leave it where it cannot run. */
export function alignInstruction(pass: Pass, line: Line): void {
  const gap = pass.beginCode(spanOf(line));
  if (gap === 0 || followsArmasm(line.dialect)) return;
  const message = `This instruction was not aligned, so it was moved on by ${counted(gap, "byte")}. GNU as would leave it where it cannot run.`;
  pass.warn(spanOf(line), message, "Put `.align` after the data above it.");
}

export function assembleInstruction(pass: Pass, statement: Statement, operation: Word): void {
  const { line } = statement;
  const span = spanOf(line, operation.from);
  alignInstruction(pass, line);
  const scope = new StatementScope(pass);
  let slot: Value | undefined;
  let site: Site;
  let encoded: readonly Encoded[];
  try {
    site = siteOf(pass, statement, operation);
    const names = site.tokens.filter((token) => token.kind === "name").length;
    encoded = encodeSite(site, scope, (value) => {
      // The first pass may not know where the sections lie.
      if (pass.number > 1) pass.job.literalUsers.add(pass.statementNumber);
      slot = addLiteral(pass, value, span, !value.isOutside || names <= 2);
      return slot;
    });
    if (!slot) encoded = withoutKeywords(site, scope) ?? encoded;
  } catch (error) {
    // Keeping its place saves the lines below from errors of alignment and distance.
    if (error instanceof Fault) pass.addCode("instruction", pass.instructionSet.unit, span);
    throw error;
  }
  const item = pass.addCode("instruction", bytesOf(pass, site, encoded), span);
  for (const { note, warning } of encoded) {
    if (note) pass.report({ severity: "note", message: note, span });
    if (warning) pass.warn(span, warning);
  }
  scope.link(item, patcher({ target: pass.target, options: pass.options }, site, slot));
  if (line.semicolonComment !== undefined) noteInstructionInComment(pass, line, line.semicolonComment);
}

/** An encoder may try a keyword, such as a shift's name, as an expression first. That makes it no undefined label. */
function withoutKeywords(site: Site, scope: StatementScope): readonly Encoded[] | undefined {
  let encoded: readonly Encoded[] | undefined;
  for (const name of [...scope.undefinedNames.keys()].slice(0, 4)) {
    const strict: Scope = {
      prefixes: scope.prefixes,
      isDefined: (other) => scope.isDefined(other),
      lookup(other, where) {
        if (other === name) throw new Fault(where(), "");
        return scope.lookup(other, where);
      },
    };
    const retried = attempt(() => encodeSite(site, strict, () => FAILED));
    if (!retried) continue;
    encoded = retried;
    site.reserved.add(name);
    scope.forget(name);
  }
  return encoded;
}

function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch (error) {
    if (error instanceof Fault) return undefined;
    throw error;
  }
}

type Machine = Pick<Pass, "target" | "options">;

function bytesOf({ options }: Machine, site: Site, encoded: readonly Encoded[]): Uint8Array {
  return codeBytes(encoded, site.instructionSet, options.model.codeOrder);
}

function patcher(machine: Machine, site: Site, slot: Value | undefined): (scope: Scope) => Patch[] {
  return (scope) => {
    const patches: Patch[] = [];
    const encoded = encodeSite(site, scope, (value) => {
      if (!slot) throw new Fault(spanOf(site.line), "This now needs a literal.", "Run its cell again.");
      patches.push({ address: Number(slot.number), bytes: literalBytes(machine, value) });
      return slot;
    });
    return [{ address: site.context.address, bytes: bytesOf(machine, site, encoded) }, ...patches];
  };
}

/** GNU as would take `mov r0, #1; mov r1, #2` for two instructions. */
function noteInstructionInComment(pass: Pass, line: Line, offset: number): void {
  const code = line.text.slice(offset).split(/;|@|\/\//, 1)[0];
  const comment: Line = { ...line, code, offset, cache: undefined };
  const { labels, operation, rest } = parseStatement(comment, pass);
  if (!operation || labels.some((label) => !label.hasColon) || !pass.isMnemonic(operation.text)) return;
  const base = siteOf(pass, { line: comment, labels, rest: code.length }, operation);
  pass.report(() => {
    const scope: Scope = {
      prefixes: pass.target.prefixes,
      isDefined: () => false,
      lookup(name, where) {
        if (/^[\d.]/.test(name) || pass.symbols.above(name)) return FAILED;
        throw new Fault(where(), "");
      },
    };
    if (!attempt(() => encodeSite({ ...base, tokens: tokenize(comment, rest) }, scope, () => FAILED))) return undefined;
    return {
      severity: "note",
      message: "`;` starts a comment, so this instruction is not assembled.",
      span: spanOf(comment),
      fix: "If it should run, give it a line of its own. With `--dialect gnu`, `;` parts instructions.",
    };
  });
}
