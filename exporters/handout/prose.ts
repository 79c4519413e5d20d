import { dirname } from "node:path";
import MarkdownIt, { type Token } from "markdown-it";
import type { HighlightState } from "../../kernel/highlighting/tokenizer.ts";
import { type Cell, lessonError } from "../lesson/lesson.ts";
import type { Block, Heading } from "./blocks.ts";
import { addMystSyntax, directiveHtml, type Setting } from "./directives.ts";
import { escapeHtml } from "./escape.ts";
import { highlighted, listing, listingLine, plainLines } from "./listing.ts";
import { addMathematics, mathematicsHtml } from "./mathematics.ts";
import { embeddedPicture } from "./pictures.ts";

const ASSEMBLY = /^(asm|assembly|arm|armasm|gas|s|thumb|riscv|mips|corebook)$/i;
const CONTAINER_TAG = /<(\/?)(?:div|details|table|section|aside|center|figure|blockquote|ul|ol)\b/gi;
const PICTURE_SOURCE = /(<img\b[^>]*?\ssrc\s*=\s*)(?:"([^"]*)"|'([^']*)'|([^\s>]+))/gi;

/** Typesets one lesson's Markdown. */
export class Prose implements Setting {
  private readonly markdown = new MarkdownIt({ html: true, typographer: true }).disable("replacements");
  /** Link definitions, which later cells may use. */
  private readonly environment = {};
  private readonly ids = new Set<string>(["contents"]);
  private cell?: Cell;
  private highlighting: HighlightState = {};

  constructor(
    private readonly path: string,
    private readonly tell: (warning: string) => void,
  ) {
    const { markdown } = this;
    const { rules } = markdown.renderer;
    addMathematics(markdown);
    addMystSyntax(markdown, this);
    rules.mathematics = (tokens, index) => this.mathematics(tokens[index].content, tokens[index].markup === "$$");
    rules.fence = (tokens, index) => this.fence(tokens[index]);
    rules.code_block = rules.fence;
    rules.table_open = () => '<div class="table fit"><table>';
    rules.table_close = () => "</table></div>";
    rules.html_block = (tokens, index) => this.rawHtml(tokens[index].content);
    rules.html_inline = rules.html_block;
    rules.image = (tokens, index) => {
      const token = tokens[index];
      return this.picture(String(token.attrGet("src") ?? ""), plainText(token));
    };
  }

  /** The blocks of some of a cell's source. */
  blocks(source: string, cell: Cell, highlighting: HighlightState): Block[] {
    this.cell = cell;
    this.highlighting = highlighting;
    const blocks: Block[] = [];
    let group: Token[] = [];
    let depth = 0;
    const tokens = this.markdown.parse(source, this.environment);
    for (const token of tokens) {
      group.push(token);
      depth += token.nesting + openedBy(token);
      if (depth > 0 && token !== tokens.at(-1)) continue;
      const heading = group[0].type === "heading_open" ? this.headingOf(group[0], group[1]) : undefined;
      const html = this.render(group);
      if (html.trim() !== "") blocks.push({ kind: "prose", html, heading });
      [group, depth] = [[], 0];
    }
    return blocks;
  }

  /** For a lesson that has no heading of its own at the top. */
  title(text: string): Block {
    const heading = { level: 1, id: this.idFor(text), text, html: escapeHtml(text) };
    return { kind: "prose", heading, html: `<h1 id="${heading.id}">${heading.html}</h1>` };
  }

  body(source: string): string {
    return this.markdown.render(source, this.environment);
  }

  inline(source: string): string {
    return this.markdown.renderInline(source, this.environment);
  }

  code(source: string, language: string): string {
    const isC = /^c$/i.test(language);
    if (!isC && !ASSEMBLY.test(language)) return listing(plainLines(source));
    const family = /^riscv$/i.test(language) ? "riscv" : /^mips$/i.test(language) ? "mips" : this.highlighting.family;
    return listing(highlighted(source, { family, inC: isC }).lines.map((line) => listingLine(line)));
  }

  mathematics(tex: string, isDisplayed: boolean): string {
    return mathematicsHtml(tex, isDisplayed, (message) => this.warn(message));
  }

  picture(address: string, description: string, style = ""): string {
    const source = this.embed(address);
    if (source === undefined) return `<span class="missing">[Picture: ${escapeHtml(description || address)}]</span>`;
    return `<img src="${escapeHtml(source)}" alt="${escapeHtml(description)}"${style && ` style="${escapeHtml(style)}"`}>`;
  }

  warn(message: string): void {
    this.tell(lessonError({ path: this.path, line: this.cell?.line }, message).message);
  }

  private embed(address: string): string | undefined {
    return embeddedPicture(address, dirname(this.path), this.cell?.attachments, (message) => this.warn(message));
  }

  private render(tokens: Token[]): string {
    return this.markdown.renderer.render(tokens, this.markdown.options, this.environment);
  }

  private fence({ info, content }: Token): string {
    const source = content.replace(/\n$/, "");
    const [, name, argument] = /^\s*\{([\w:-]+)\}\s*(.*)/.exec(info) ?? [];
    if (name !== undefined) return directiveHtml(name, argument.trim(), source, this);
    const [language] = info.trim().split(/\s+/);
    return language === "math" ? this.mathematics(source, true) : this.code(source, language);
  }

  /** Comments are the author's own notes. */
  private rawHtml(html: string): string {
    return html.replace(/<!--[\s\S]*?-->/g, "").replace(PICTURE_SOURCE, (_, opening: string, ...quoted: string[]) => {
      const address = this.markdown.utils.unescapeAll(quoted[0] ?? quoted[1] ?? quoted[2]);
      return `${opening}"${escapeHtml(this.embed(address) ?? "")}"`;
    });
  }

  private headingOf(opening: Token, inline: Token): Heading {
    const text = plainText(inline);
    const id = this.idFor(text);
    opening.attrSet("id", id);
    return { level: Number(opening.tag.slice(1)), id, text, html: this.render([inline]).replace(/<\/?a\b[^>]*>/g, "") };
  }

  /** As GitHub and MyST make them, so that links to headings work in all three. */
  private idFor(text: string): string {
    const words = text.toLowerCase().replace(/[^\p{L}\p{N}\s_-]/gu, "");
    const stem = words.trim().replace(/\s/g, "-") || "section";
    let id = stem;
    for (let count = 1; this.ids.has(id); count++) id = `${stem}-${count}`;
    this.ids.add(id);
    return id;
  }
}

function plainText({ children }: Token): string {
  return (children ?? []).map(({ type, content }) => (type === "html_inline" ? "" : content)).join("");
}

/** Raw HTML may open an element in one block, and close it some blocks later. */
function openedBy({ type, content }: Token): number {
  if (type !== "html_block") return 0;
  return [...content.matchAll(CONTAINER_TAG)].reduce((depth, [, slash]) => depth + (slash ? -1 : 1), 0);
}
