import type { MarkdownIt, StateBlock, StateInline } from "markdown-it";
import { escapeHtml } from "./escape.ts";

/** What a directive may ask of the typesetter. Each gives HTML. */
export interface Setting {
  body(markdown: string): string;
  inline(markdown: string): string;
  code(source: string, language: string): string;
  mathematics(tex: string, isDisplayed: boolean): string;
  picture(address: string, description: string, style?: string): string;
  warn(message: string): void;
}

/** The title and the tone of each kind of aside. */
const ASIDES: ReadonlyMap<string, readonly [string, string]> = new Map([
  ["note", ["Note", "note"]],
  ["seealso", ["See also", "note"]],
  ["important", ["Important", "note"]],
  ["admonition", ["Note", "note"]],
  ["tip", ["Tip", "tip"]],
  ["hint", ["Hint", "tip"]],
  ["warning", ["Warning", "warning"]],
  ["caution", ["Caution", "warning"]],
  ["attention", ["Attention", "warning"]],
  ["danger", ["Danger", "warning"]],
  ["error", ["Error", "warning"]],
]);
const ROLE_TAGS: ReadonlyMap<string, string> = new Map(["sub", "sup", "kbd", "code"].map((tag) => [tag, tag]));

export function directiveHtml(name: string, argument: string, content: string, setting: Setting): string {
  const { options, body } = splitOptions(content);
  const aside = ASIDES.get(name);
  if (aside) {
    const isTitled = name === "admonition" && argument !== "";
    const tone = ASIDES.get(options.get("class") ?? "")?.[1] ?? aside[1];
    const caption = `<div class="caption">${isTitled ? setting.inline(argument) : aside[0]}</div>`;
    return `<aside class="${tone}">${caption}${setting.body(isTitled ? body : `${argument}\n${body}`)}</aside>`;
  }
  if (name === "figure" || name === "image") {
    const picture = setting.picture(argument, options.get("alt") ?? "", widthStyle(options.get("width")));
    return `<figure>${picture}${body.trim() && `<figcaption>${setting.body(body)}</figcaption>`}</figure>`;
  }
  if (name === "math") return setting.mathematics(`${argument}\n${body}`, true);
  if (["code", "code-block", "code-cell"].includes(name)) return setting.code(body, argument);
  setting.warn(`the directive {${name}} is not one that a handout knows, so it is shown as it was written.`);
  return setting.code(`{${name}} ${argument}\n${content}`, "");
}

function splitOptions(content: string): { options: Map<string, string>; body: string } {
  const [head] = /^(?:---\n[\s\S]*?\n---(?:\n|$)|(?::[\w-]+:.*(?:\n|$))*)/.exec(content) ?? [""];
  const pairs = [...head.matchAll(/^:?([\w-]+):[ \t]*(.*)$/gm)];
  const options = new Map(pairs.map(([, key, value]) => [key, value.trim()]));
  return { options, body: content.slice(head.length).replace(/^\n+/, "") };
}

function widthStyle(width = ""): string {
  const [, amount, unit = "px"] = /^(\d+(?:\.\d+)?)\s*(px|%|em|cm|mm|in|pt)?$/.exec(width) ?? [];
  return amount === undefined ? "" : `width:${amount}${unit}`;
}

/** Colon fences, `%` comments, `(target)=` lines and roles. */
export function addMystSyntax(markdown: MarkdownIt, setting: Setting): void {
  const interrupting = { alt: ["paragraph", "reference", "blockquote", "list"] };
  markdown.block.ruler.before("fence", "colon_fence", colonFence, interrupting);
  markdown.block.ruler.before("fence", "myst_line", commentOrTarget);
  markdown.inline.ruler.before("backticks", "role", role);
  markdown.renderer.rules.role = (tokens, index) => {
    const { info, content } = tokens[index];
    if (info === "math") return setting.mathematics(content, false);
    const tag = ROLE_TAGS.get(info);
    if (tag === undefined)
      setting.warn(`the role {${info}} is not one that a handout knows, so only its text is shown.`);
    return `<${tag ?? "span"}>${escapeHtml(content)}</${tag ?? "span"}>`;
  };
}

export function lineAt(state: StateBlock, line: number): string {
  return state.src.slice(state.bMarks[line] + state.tShift[line], state.eMarks[line]);
}

function colonFence(state: StateBlock, line: number, end: number, silent: boolean): boolean {
  const [, colons, info] = /^(:{3,})\s*(\{.*)/.exec(lineAt(state, line)) ?? [];
  if (!colons) return false;
  if (silent) return true;
  const closing = new RegExp(`^${colons}+\\s*$`);
  let last = line + 1;
  while (last < end && !closing.test(lineAt(state, last))) last++;
  const token = state.push("fence", "code", 0);
  token.info = info;
  token.content = state.getLines(line + 1, last, state.sCount[line], true);
  state.line = Math.min(last + 1, end);
  return true;
}

/** A space must follow `%`, since a paragraph may well begin with a command's name. */
function commentOrTarget(state: StateBlock, line: number): boolean {
  const [whole, target] = /^(?:%(?:\s.*)?|\(([\w:.-]+)\)=\s*)$/.exec(lineAt(state, line)) ?? [];
  if (whole === undefined) return false;
  if (target) state.push("html_block", "", 0).content = `<a id="${target}"></a>`;
  state.line = line + 1;
  return true;
}

function role(state: StateInline, silent: boolean): boolean {
  if (state.src[state.pos] !== "{") return false;
  const match = /^\{([a-z][\w:-]*)\}`([^`]+)`/.exec(state.src.slice(state.pos, state.posMax));
  if (!match) return false;
  if (!silent) Object.assign(state.push("role", "", 0), { info: match[1], content: match[2] });
  state.pos += match[0].length;
  return true;
}
