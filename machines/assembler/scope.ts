import { readExpression, readNumber, type Scope } from "./expression.ts";
import { Fault, quoted } from "./fault.ts";
import type { Pass } from "./pass.ts";
import type { AssembleOptions, Diagnostic, Item, Patch, Span } from "./program.ts";
import { outsideValue } from "./symbols.ts";
import type { Cursor } from "./tokens.ts";
import { undefinedName } from "./undefined-names.ts";
import { addressOf, constant, FAILED, FURTHER_DOWN, type Value } from "./value.ts";

type FindLabel = NonNullable<AssembleOptions["findLabel"]>;

/** The names of one statement. It remembers them, so that the statement can be linked again. */
export class StatementScope implements Scope {
  readonly prefixes: Scope["prefixes"];
  /** What `.` stands for. A list of data moves it along. */
  here: number;
  /** Whether it has been asked about any name. */
  isUsed = false;
  readonly undefinedNames = new Map<string, Span>();
  private readonly values = new Map<string, Value>();
  private readonly outsideNames = new Map<string, Span>();

  /** `above` picks out the names that must not look further down. */
  constructor(
    private readonly pass: Pass,
    private readonly above?: (name: string) => boolean,
  ) {
    this.prefixes = pass.target.prefixes;
    this.here = pass.output.current.address;
  }

  isDefined(name: string): boolean {
    this.isUsed = true;
    return this.pass.symbols.above(name) !== undefined;
  }

  lookup(name: string, where: () => Span): Value {
    const { symbols, output, job } = this.pass;
    this.isUsed = true;
    if (name === ".") {
      const { name: section, fragment } = output.current;
      return addressOf({ name: `.${this.here}`, address: this.here, section, fragment });
    }
    const symbol = /^\d/.test(name) ? symbols.numeric(name) : name;
    let value = this.above?.(name) ? symbols.above(symbol) : symbols.lookup(symbol);
    if (!value && job.weakNames.has(name)) value = constant(0);
    if (!value) {
      this.undefinedNames.set(name, where());
      value = { ...FAILED, timing: FURTHER_DOWN, isAddress: true, isOutside: true, origin: { name, address: 0 } };
    }
    if (value.isOutside) this.outsideNames.set(name, where());
    this.values.set(name, value);
    return value;
  }

  /** Drops a name that turned out to be part of the instruction's syntax. */
  forget(name: string): void {
    this.undefinedNames.delete(name);
    this.outsideNames.delete(name);
  }

  /** Reports the names that nothing defines. With `mayWait`, those that a later cell could define are let through. */
  reportUndefined(mayWait = false): void {
    const { pass } = this;
    for (const [name, span] of this.undefinedNames) {
      const couldBeLabel =
        !/^\d/.test(name) && !pass.target.registerHint(name) && pass.target.registerKind(name) !== "register";
      const waits = mayWait && pass.options.allowUndefined && couldBeLabel;
      pass.report((suggest) =>
        waits && pass.symbols.matches(name).length < 2 ? undefined : undefinedName(pass, name, span, suggest),
      );
    }
  }

  /** Ends a statement that wrote an item. `patch` writes it again, with the names as another scope has them. */
  link(item: Item, patch: (scope: Scope & { here: number }) => readonly Patch[]): void {
    this.reportUndefined(true);
    if (this.outsideNames.size === 0) return;
    this.pass.references.push({
      item,
      names: [...this.outsideNames.keys()],
      resolved: this.undefinedNames.size === 0,
      relink: relinker(this.prefixes, this.values, this.outsideNames, item.address, patch),
    });
  }
}

function relinker(
  prefixes: Scope["prefixes"],
  values: ReadonlyMap<string, Value>,
  outsideNames: ReadonlyMap<string, Span>,
  address: number,
  patch: Parameters<StatementScope["link"]>[1],
): (findLabel: FindLabel) => readonly Patch[] | Diagnostic {
  return (findLabel) => {
    const scope = {
      prefixes,
      here: address,
      isDefined: (name: string): boolean => values.has(name),
      lookup(name: string, where: () => Span): Value {
        if (name === ".") return addressOf({ name, address: scope.here });
        const label = outsideNames.has(name) ? findLabel(name) : undefined;
        const value = outsideNames.has(name) ? label && outsideValue(label) : values.get(name);
        if (value) return value;
        throw new Fault(where(), `${quoted(name)} is not defined.`, "Run a cell that defines this label.");
      },
    };
    try {
      return patch(scope);
    } catch (error) {
      if (error instanceof Fault) return error.diagnostic;
      throw error;
    }
  };
}

/** Reads a value that no later cell can change. `above` is as for a StatementScope. */
export function readValue(pass: Pass, cursor: Cursor, above?: (name: string) => boolean, read = readNumber): Value {
  const scope = new StatementScope(pass, above);
  const value = read(cursor, scope);
  scope.reportUndefined();
  return value;
}

/** Reads a value that decides which lines are assembled. It cannot depend on those lines. */
export function readDecision(pass: Pass, cursor: Cursor): Value {
  const start = cursor.position;
  const value = readValue(pass, cursor, () => true, readExpression);
  if (value.failed || (value.known && value.timing !== FURTHER_DOWN)) return value;
  const message = "This value is needed now, but it depends on something that is defined further down.";
  throw new Fault(cursor.span(start, cursor.position), message, "Move that definition up.");
}

/** Reads a count or a size. While it is unknown, it is `least`. */
export function readAmount(pass: Pass, cursor: Cursor, what: string, least = 0, most = Infinity): number {
  const start = cursor.position;
  const value = readValue(pass, cursor);
  if (!value.known) return least;
  if (value.number >= least && value.number <= most) return Number(value.number);
  const range = most === Infinity ? `at least ${least}` : `from ${least} to ${most}`;
  throw new Fault(cursor.span(start, cursor.position), `${what} must be ${range}, but this is ${value.number}.`);
}
