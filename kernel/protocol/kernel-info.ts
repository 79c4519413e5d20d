import { version } from "../../package.json";
import { type Fields, PROTOCOL_VERSION } from "./messages.ts";

export const KERNEL_NAME = "corebook";
export const LANGUAGE_NAME = "assembly";

export const kernelInfo: Fields = {
  status: "ok",
  protocol_version: PROTOCOL_VERSION,
  implementation: KERNEL_NAME,
  implementation_version: version,
  language_info: {
    name: LANGUAGE_NAME,
    version,
    mimetype: "text/x-corebook",
    file_extension: ".s",
    // Left to the extension, editors choose x86 assembly, where the # of an ARM immediate starts a comment.
    // A mode that they do not know gives plain text.
    codemirror_mode: KERNEL_NAME,
    pygments_lexer: "text",
  },
  banner: `corebook ${version}: type assembly, or %help.`,
  help_links: [],
  supported_features: [],
};
