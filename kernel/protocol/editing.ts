import type { Language } from "./language.ts";
import { type Fields, mimeBundle, optionalInteger, requiredText } from "./messages.ts";

/** The protocol counts code points, and the language UTF-16 units. */
function codeAndCursor(content: Fields): [code: string, cursor: number] {
  const code = requiredText(content, "code");
  const position = Math.max(0, optionalInteger(content, "cursor_pos") ?? code.length);
  return [code, [...code].slice(0, position).join("").length];
}

function codePointsBefore(code: string, offset: number): number {
  return [...code.slice(0, offset)].length;
}

export function complete(language: Language, content: Fields): Fields {
  const [code, cursor] = codeAndCursor(content);
  const completions = language.complete(code, cursor);
  const start = codePointsBefore(code, completions.start);
  const end = codePointsBefore(code, completions.end);
  return {
    status: "ok",
    matches: completions.matches.map(({ text }) => text),
    cursor_start: start,
    cursor_end: end,
    metadata: {
      _jupyter_types_experimental: completions.matches.map(({ text, kind }) => ({ start, end, text, type: kind })),
    },
  };
}

export function inspect(language: Language, content: Fields): Fields {
  const view = language.inspect(...codeAndCursor(content));
  return { status: "ok", found: view !== undefined, ...(view ? mimeBundle(view) : { data: {}, metadata: {} }) };
}

export function isComplete(language: Language, content: Fields): Fields {
  const { status, indent = "" } = language.isComplete(requiredText(content, "code"));
  return status === "incomplete" ? { status, indent } : { status };
}
