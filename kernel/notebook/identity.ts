import { version } from "../../package.json";

export const KERNEL_NAME = "corebook";
export const LANGUAGE_NAME = "assembly";

/** What the kernel tells a front end about its language, and what exported notebooks record. */
export const languageInfo = {
  name: LANGUAGE_NAME,
  version,
  mimetype: "text/x-corebook",
  file_extension: ".s",
  // Left to the extension, editors choose x86 assembly, where the # of an ARM immediate starts a comment.
  // A mode that they do not know gives plain text.
  codemirror_mode: KERNEL_NAME,
  pygments_lexer: "text",
} as const;
