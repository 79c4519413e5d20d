import type { Label, Span } from "../../machines/assembler/program.ts";
import { bytesOf } from "./expressions/contents.ts";
import type { ArrayValue, NumberValue, TextValue, Value } from "./expressions/values.ts";
import { install } from "./linker.ts";
import { place } from "./placement.ts";
import type { Session } from "./session.ts";

/** Puts text or an array in the cell area, and gives its address. A buffer of the same name is replaced. */
export function placeBuffer(
  session: Session,
  name: string,
  contents: TextValue | ArrayValue,
  span?: Span,
): NumberValue & { readonly label: Label } {
  const bytes = bytesOf(session.machine, contents, span);
  const identity = `buffer ${name}`;
  const { base, layout } = place(session, identity, () => ({ bytes }));
  const itemSize = contents.kind === "text" ? 1 : (contents.itemSize ?? 4);
  const label = { name, address: base, size: bytes.length, itemSize };
  install(session, layout, { identity, origin: "a command", pinned: false, base, bytes, labels: [label] });
  return { kind: "number", value: base, label };
}

export function defineVariable(session: Session, name: string, value: Value): void {
  session.update({ variables: new Map(session.state.variables).set(name, value) });
}
