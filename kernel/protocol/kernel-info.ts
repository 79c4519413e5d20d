import { version } from "../../package.json";
import { KERNEL_NAME, languageInfo } from "../notebook/identity.ts";
import { type Fields, PROTOCOL_VERSION } from "./messages.ts";

export const kernelInfo: Fields = {
  status: "ok",
  protocol_version: PROTOCOL_VERSION,
  implementation: KERNEL_NAME,
  implementation_version: version,
  language_info: languageInfo,
  banner: `corebook ${version}: type assembly, or %help.`,
  help_links: [],
  supported_features: ["debugger"],
  // For clients older than protocol 5.5.
  debugger: true,
};
