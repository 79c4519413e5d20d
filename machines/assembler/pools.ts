import { toBytes } from "../memory/byte-order.ts";
import type { Pass } from "./pass.ts";
import type { Span } from "./program.ts";
import { type Section, WORD } from "./sections.ts";
import { hidden } from "./symbols.ts";
import { FAILED, NOW, type Value } from "./value.ts";

const poolName = (section: Section): string => hidden(`pool ${section.pools} ${section.name}`);

/** Equal numbers share an entry, and so do equal distances from one symbol, as in GNU as. */
function sharingKey(pass: Pass, value: Value): string {
  if (value.timing === NOW && value.known) return `${value.number}`;
  const { origin } = value;
  if (!origin) return `statement ${pass.statementNumber}`;
  return `${origin.name} ${value.number - BigInt(origin.address)}`;
}

/** Puts a word in the current section's next pool, and gives its address. */
export function addLiteral(pass: Pass, value: Value, span: Span, shares: boolean): Value {
  const section = pass.output.current;
  const key = shares ? sharingKey(pass, value) : `statement ${pass.statementNumber}`;
  const entry = section.literals.get(key) ?? {
    index: section.literals.size,
    value,
    user: { span, line: pass.input.outerLine },
  };
  section.literals.set(key, entry);
  const pool = pass.symbols.lookup(poolName(section)) ?? FAILED;
  return { ...pool, number: pool.number + BigInt(WORD * entry.index), isAddress: true, origin: undefined };
}

export function literalBytes(pass: Pick<Pass, "target" | "options">, value: Value): Uint8Array {
  return toBytes(Number(BigInt.asUintN(32, pass.target.pointer(value))), WORD, pass.options.model.dataOrder);
}

/** Writes the literals that wait in the current section. */
export function writePool(pass: Pass): void {
  const { output } = pass;
  const section = output.current;
  const entries = [...section.literals.values()];
  if (entries.length === 0) return;
  const { span } = entries[0].user;
  output.write(output.gapTo(WORD), span);
  section.fragment++;
  pass.defineHidden(poolName(section), section.address, span);
  for (const { value, user } of entries) output.add({ kind: "literal", ...user }, literalBytes(pass, value), WORD);
  section.literals = new Map();
  section.pools++;
}
