import type { Encoding } from "../../declaration/operation.ts";

/**
 * A Thumb encoding that always sets the flags. Unified syntax writes it with an `s`, and the older one without.
 * Give its syntax without: `mul <rd>, <rm>`.
 */
export function flagSetting<O extends { readonly s: number }>(encoding: Omit<Encoding<O>, "set">): Encoding<O>[] {
  const implied = { ...encoding.implied, s: 1 } as Encoding<O>["implied"];
  const unified = [encoding.syntax].flat().map((spelling) => spelling.replace(" ", "s "));
  return [
    { ...encoding, set: "thumb", implied, dialect: "unified", syntax: unified },
    { ...encoding, set: "thumb", implied, dialect: "divided", alias: true },
  ];
}
