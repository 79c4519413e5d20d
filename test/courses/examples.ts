import { expect, it } from "vitest";
import { hex } from "../../machines/numbers.ts";
import { openNotebook } from "../kernel/notebook/session.ts";
import { GNU_TOOLS, gnuBuild } from "../references/gnu.ts";
import { describeWith } from "../references/tools.ts";
import { UNICORN } from "../references/unicorn.ts";
import { type Reader, runExamples, settingsIn } from "./on-unicorn.ts";

/** `before` and `after` are written as for `%set`, with plain numbers. ` / ` parts the lines of `code`. */
export type Example = readonly [before: string, code: string, after: string];

export function cell(code: string): string {
  return code.replaceAll(" / ", "\n");
}

/** Checks that each place in `after`, such as `r0=5 mem8[0x9000]=1`, holds its value. */
export function expectState(read: Reader, after: string, title?: string): void {
  const wanted = settingsIn(after);
  expect(wanted.length).toBeGreaterThan(0);
  const found = wanted.map(([place]) => `${place}=${hex(read(place))}`);
  expect.soft(found, title).toEqual(wanted.map(([place, value]) => `${place}=${hex(value)}`));
}

/** Runs the cells in a new notebook, and checks the state that they leave. */
export async function expectCells(cells: readonly string[], after: string): Promise<void> {
  const notebook = openNotebook();
  for (const code of cells) await notebook.pass(cell(code));
  expectState((place) => notebook.value(place), after);
}

/** Makes each example a test in a notebook. Unicorn runs it too, so that a misprint cannot become the expected value. */
export function worked(title: string, examples: readonly Example[]): void {
  for (const [before, code, after] of examples) {
    it(`${title}: ${code}${before && ` from ${before}`}`, () =>
      expectCells([before ? `%set ${before}\n${code}` : code], after));
  }
  describeWith([...GNU_TOOLS, UNICORN], `${title}, confirmed on Unicorn`, () => {
    it(`${examples.length} examples`, () => {
      const readers = runExamples(examples.map(([before, code]) => ({ before, source: cell(code) })));
      for (const [index, [, code, after]] of examples.entries()) expectState(readers[index], after, code);
    });
  });
}

/** Makes a test of each line's machine code, and has GNU as confirm it. */
export function encoded(title: string, rows: readonly (readonly [line: string, word: number])[]): void {
  for (const [line, word] of rows) {
    it(`${title}: ${line} is ${hex(word)}`, () => expectCells([`%%at 0x8000\n${line}`], `mem32[0x8000]=${word}`));
  }
  describeWith(GNU_TOOLS, `${title}, confirmed by GNU as`, () => {
    it(`${rows.length} words`, () => {
      const { bytes } = gnuBuild(rows.map(([line]) => line).join("\n"), { target: "-march=armv6k", base: 0x8000 });
      expect(rows.map((_, index) => hex(bytes.readUInt32LE(4 * index)))).toEqual(rows.map(([, word]) => hex(word)));
    });
  });
}

/** `mem32[…]=…` for words that follow one another. */
export function words(address: number, ...values: number[]): string {
  return values.map((value, index) => `mem32[${hex(address + 4 * index)}]=${value}`).join(" ");
}
