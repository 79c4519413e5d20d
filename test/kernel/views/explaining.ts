import { expect } from "vitest";
import { openNotebook } from "../notebook/session.ts";
import { wordsOf } from "./drawing.ts";

/** `%explain` on one notebook, with the rows of a sheet picked out of what it draws. */
export function explainer() {
  const { pass } = openNotebook();
  return async function explain(instruction: string, registers: Record<string, number> = {}) {
    const settings = Object.entries({ r0: 0, ...registers }).map(([name, value]) => `${name}=${value >>> 0}`);
    const setup = `%set ${settings.join(" ")}`;
    const { text, html } = await pass(`${setup}\n%explain ${instruction}`);
    const about = `${setup}\n${text}`;
    const seen = wordsOf(html.replaceAll("</span>", " </span>"));
    expect(text + seen, about).not.toMatch(/\bundefined\b|NaN|\[object/);
    const lineOf = (label: string) =>
      text
        .split("\n")
        .findLast(
          (line) =>
            line.trimStart().startsWith(`${label} `) &&
            /[[(|]/.test(line) &&
            /^ *[[(|]/.test(line.trimStart().slice(label.length)),
        ) ?? "";

    /** The boxes of the last row with this label, from the left. The picture must show the same as the text. */
    function row(label: string) {
      const cells = [...lineOf(label).matchAll(/\[ *(.*?) *\]/g)].map(([, words]) => words);
      const quoted = [label, ...cells].map((words) => words.replace(/[+()]/g, "\\$&"));
      expect(seen, about).toMatch(new RegExp(quoted.join(" (?:[^ ]+ ){0,4}")));
      return cells;
    }

    function bits(label: string) {
      const digits = /\|[01| ]{63}/.exec(lineOf(label))?.[0].replace(/\D/g, "") ?? "";
      // Whole bytes are drawn in hex.
      if (digits === "") return Number.parseInt(row(label).join("").replaceAll("0x", ""), 16);
      expect(seen.replace(/0x\w+|[^01]/g, ""), about).toContain(digits);
      return Number.parseInt(digits, 2);
    }

    return { text, html, about, row, bits };
  };
}

/** Some bits of a word, as a number. */
export function field(word: number, lowest: number, bits: number, signed = false) {
  return (signed ? BigInt.asIntN : BigInt.asUintN)(bits, BigInt(word >>> 0) >> BigInt(lowest));
}
