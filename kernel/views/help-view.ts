import type { OperationHelp } from "../../machines/isa/instruction-set.ts";
import { code, codeBlock, frame, heading, lines, paragraph, prose, quiet, strong } from "./drawing/markup.ts";
import { table } from "./drawing/table.ts";
import type { View } from "./view.ts";

export interface CommandHelp {
  /** With its percent signs, or without them if `usage` has them. */
  readonly name: string;
  readonly usage: readonly string[];
  /** Code in backticks, here and in `details`. */
  readonly summary: string;
  readonly details?: string;
  readonly example: string;
}

const TEXT_WIDTH = 100;

export function operationHelpView({ name, title, summary, needs, syntax, example, suffixes }: OperationHelp): View {
  const suffixRows = suffixes.map(({ text, meaning }) => ({ cells: [strong(text), prose(meaning)] }));
  return frame(
    lines(heading(code(name), title), paragraphs(summary)),
    codeBlock(syntax.join("\n")),
    suffixRows.length > 0 ? table([{ title: "suffix" }, { title: "meaning", kind: "words" }], suffixRows) : undefined,
    exampleOf(example),
    paragraph(quiet(`Needs ${needs}.`)),
  );
}

export function commandHelpView(help: CommandHelp): View {
  return frame(
    lines(heading(code(typedName(help))), paragraphs(help.summary)),
    codeBlock(help.usage.join("\n")),
    help.details === undefined ? undefined : paragraphs(help.details),
    exampleOf(help.example),
  );
}

export function helpIndexView(commands: readonly CommandHelp[], mnemonics: readonly string[]): View {
  const rows = commands.map((help) => ({ cells: [strong(typedName(help)), prose(help.summary)] }));
  const names = paragraph(code(mnemonics.join(" ")));
  return frame(
    paragraph(prose("A line that starts with `%` is a command, and everything else is assembly.")),
    lines(heading("Commands", prose("`%help NAME` says more about one")), table([{}, { kind: "words" }], rows)),
    lines(heading("Instructions", prose("`%help NAME`, or Shift-Tab on one in a cell")), wrapped(names)),
  );
}

/** `body` has code in backticks, and blank lines between its paragraphs. */
export function topicView(title: string, body: string): View {
  return frame(lines(heading(prose(title)), paragraphs(body)));
}

function typedName({ name, usage }: CommandHelp): string {
  return name.startsWith("%") ? name : `${/^%*/.exec(usage[0] ?? "")?.[0]}${name}`;
}

function exampleOf(example: string): View | undefined {
  return example === "" ? undefined : lines(paragraph(quiet("Example:")), codeBlock(example));
}

function paragraphs(body: string): View {
  const views = body.split(/\n\s*\n/).map((words) => wrapped(paragraph(prose(words.trim().replace(/\s*\n\s*/g, " ")))));
  return { html: lines(...views).html, text: views.map(({ text }) => text).join("\n\n") };
}

function wrapped({ html, text }: View): View {
  return { html, text: text.replace(new RegExp(`(.{1,${TEXT_WIDTH}})(?: +|$)`, "g"), "$1\n").trimEnd() };
}
