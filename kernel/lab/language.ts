import type { StreamParser } from "@codemirror/language";
import { type HighlightState, highlightLine, type Token, type TokenKind } from "../highlighting/tokenizer.ts";

/** CodeMirror's names for the styles to which JupyterLab's themes give different colours. */
const STYLES: Readonly<Record<TokenKind, string>> = {
  comment: "comment",
  label: "variableName.definition",
  mnemonic: "keyword",
  directive: "meta",
  register: "variableName.special",
  number: "number",
  string: "string",
  command: "operator",
};

interface State {
  afterLine: HighlightState;
  tokens: readonly Token[];
  next: number;
}

/** Gives the project's tokenizer to CodeMirror, which asks for one token at a time. */
export const assemblyParser: StreamParser<State> = {
  name: "corebook",
  startState: () => ({ afterLine: {}, tokens: [], next: 0 }),
  copyState: (state) => ({ ...state }),
  token(stream, state) {
    if (stream.sol()) {
      const line = highlightLine(stream.string, state.afterLine);
      Object.assign(state, { afterLine: line.state, tokens: line.tokens, next: 0 });
    }
    const { text, kind } = state.tokens[state.next++];
    stream.pos += text.length;
    return kind ? STYLES[kind] : null;
  },
  languageData: { commentTokens: { line: ";", block: { open: "/*", close: "*/" } } },
};
