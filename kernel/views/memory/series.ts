import { hex } from "../../../machines/numbers.ts";
import { code, element, phrase, quiet, strong } from "../drawing/markup.ts";
import type { View } from "../view.ts";

/** Items that were read from one address on. */
export interface Series {
  /** The address as it was written, which is usually a label. */
  readonly title: string;
  readonly address: number;
  /** Unsigned. */
  readonly values: readonly number[];
  /** How many there are in all, if these may be only the first. */
  readonly outOf?: number;
}

export function titleOf({ title, address }: Series): View {
  const name = strong(code(title));
  return element(
    "div",
    "margin:2px 0",
    Number(title) === address ? name : phrase`${name} ${quiet(code(hex(address)))}`,
  );
}

/** A loop, because there may be too many values to spread. */
export function rangeOf(values: readonly number[]): { readonly least: number; readonly most: number } {
  let [least, most] = [values[0], values[0]];
  for (const value of values) [least, most] = [Math.min(least, value), Math.max(most, value)];
  return { least, most };
}
