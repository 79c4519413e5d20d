import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import katex from "katex";
import type { MarkdownIt, StateBlock, StateInline } from "markdown-it";
import { lineAt } from "./directives.ts";
import { escapeHtml } from "./escape.ts";

/** Pandoc's rule for single dollars, by which "$5 and $6" and "$t0, $t1" are no mathematics. */
const INLINE = /\$\$([^`]+?)\$\$|\$(?!\s)((?:\\.|[^$\\`])+)(?<!\s)\$(?![\p{L}\p{N}])/suy;
const ENVIRONMENT = /^\\begin\{((?:equation|align|alignat|gather)\*?)\}/;

/** The class that each rarer family of fonts serves. */
const FONT_USES: ReadonlyMap<string, RegExp> = new Map([
  ["AMS", /\b(?:amsrm|mathbb|textbb)\b/],
  ["Caligraphic", /\bmathcal\b/],
  ["Fraktur", /frak\b/],
  ["SansSerif", /(?:math|text)\w*sf/],
  ["Script", /(?:math|text)scr\b/],
  ["Typewriter", /(?:math|text)tt\b/],
]);

/** Makes tokens of the type "mathematics", whose markup is `$$` if they are displayed. */
export function addMathematics(markdown: MarkdownIt): void {
  markdown.block.ruler.before("fence", "mathematics", displayed, { alt: ["paragraph", "blockquote", "list"] });
  markdown.inline.ruler.after("escape", "mathematics", inline);
}

function inline(state: StateInline, silent: boolean): boolean {
  INLINE.lastIndex = state.pos;
  const match = INLINE.exec(state.src);
  if (!match || INLINE.lastIndex > state.posMax) return false;
  const token = { content: match[1] ?? match[2], markup: match[1] === undefined ? "$" : "$$" };
  if (!silent) Object.assign(state.push("mathematics", "", 0), token);
  state.pos += match[0].length;
  return true;
}

function displayed(state: StateBlock, line: number, end: number, silent: boolean): boolean {
  let text = lineAt(state, line);
  const environment = ENVIRONMENT.exec(text)?.[1];
  if (!environment && !text.startsWith("$$")) return false;
  const closing = environment ? `\\end{${environment}}` : "$$";
  let last = line;
  while (!text.includes(closing, 2) && last + 1 < end) text += `\n${lineAt(state, ++last)}`;
  const close = text.indexOf(closing, 2);
  // MyST allows a label after it.
  if (close < 0 || !/^\s*(?:\([\w:-]+\)\s*)?$/.test(text.slice(close + closing.length))) return false;
  if (silent) return true;
  const content = environment ? text.slice(0, close + closing.length) : text.slice(2, close);
  Object.assign(state.push("mathematics", "", 0), { content, markup: "$$" });
  state.line = last + 1;
  return true;
}

export function mathematicsHtml(tex: string, isDisplayed: boolean, warn: (message: string) => void): string {
  try {
    const html = katex.renderToString(tex, { displayMode: isDisplayed, strict: false });
    return isDisplayed ? `<span class="equation fit">${html}</span>` : html;
  } catch (error) {
    if (!(error instanceof katex.ParseError)) throw error;
    warn(`the mathematics "${tex.trim()}" is shown as it was written: ${error.rawMessage}.`);
    return `<code>${escapeHtml(tex)}</code>`;
  }
}

/** KaTeX's style, with the fonts that the page needs inside it. Nothing, if the page has no mathematics. */
export function mathematicsStyle(page: string): string {
  if (!page.includes('class="katex"')) return "";
  const path = createRequire(import.meta.url).resolve("katex/dist/katex.min.css");
  return readFileSync(path, "utf8").replace(/@font-face\{[^}]*\}/g, (face) => {
    const [, file, family] = /(fonts\/KaTeX_(\w+)-\w+\.woff2)/.exec(face) ?? [];
    if (FONT_USES.get(family)?.test(page) === false) return "";
    const font = readFileSync(join(dirname(path), file), "base64");
    return face.replace(/src:[^;}]*/, `src:url(data:font/woff2;base64,${font})`);
  });
}
