import type { Remark } from "../submission.ts";

const MOST_LISTED = 5;
const LONGEST_NAME = 100;

export const note = (text: string): Remark => ({ text, needsAttention: false });
export const warning = (text: string): Remark => ({ text, needsAttention: true });

/** A name of the student's choosing, as code in a remark. */
export function quoted(name: string): string {
  const short = name.length > LONGEST_NAME ? `…${name.slice(-LONGEST_NAME)}` : name;
  return `\`${short.replaceAll("`", "'").replace(/[\p{Cc}\p{Cs}\u202a-\u202e\u2066-\u2069]/gu, " ")}\``;
}

/** "a, b and c". */
export function listed(items: readonly (string | number)[]): string {
  const shown =
    items.length > MOST_LISTED ? [...items.slice(0, MOST_LISTED), `${items.length - MOST_LISTED} more`] : items;
  return shown.length < 2 ? shown.join("") : `${shown.slice(0, -1).join(", ")} and ${shown.at(-1)}`;
}

/** "cell 4", or "cells 4 and 7". */
export function cellsNamed(cells: readonly { readonly number: number }[]): string {
  const numbers = [...new Set(cells.map(({ number }) => number))].sort((a, b) => a - b);
  return `${numbers.length === 1 ? "cell" : "cells"} ${listed(numbers)}`;
}
