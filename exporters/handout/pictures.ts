import { extname, resolve } from "node:path";
import { InputError } from "../../machines/input-error.ts";
import { readBytes } from "../files.ts";
import type { Attachments } from "../lesson/lesson.ts";

const MEDIA_TYPES: ReadonlyMap<string, string> = new Map([
  [".png", "image/png"],
  [".jpg", "image/jpeg"],
  [".jpeg", "image/jpeg"],
  [".gif", "image/gif"],
  [".webp", "image/webp"],
  [".avif", "image/avif"],
  [".svg", "image/svg+xml"],
]);

/** A picture as a data URL, or nothing and a warning. */
export function embeddedPicture(
  address: string,
  folder: string,
  attachments: Attachments | undefined,
  warn: (message: string) => void,
): string | undefined {
  if (address.startsWith("data:")) return address;
  const name = decoded(address);
  try {
    return name.startsWith("attachment:")
      ? attached(name.slice("attachment:".length), attachments)
      : saved(name, folder);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    warn(`the picture ${name} is left out: ${error.message}`);
    return undefined;
  }
}

function decoded(address: string): string {
  try {
    return decodeURIComponent(address);
  } catch {
    return address;
  }
}

function attached(name: string, attachments: Attachments = {}): string {
  const [type, data] = Object.entries(attachments[name] ?? {})[0] ?? [];
  if (data === undefined) throw new InputError("its cell has no such attachment. Paste it in again.");
  const text = [data].flat().join("");
  const base64 = text.includes("<") ? Buffer.from(text).toString("base64") : text.replace(/\s/g, "");
  return `data:${type};base64,${base64}`;
}

function saved(name: string, folder: string): string {
  if (/^(?:[a-z][a-z\d+.-]+:)?\/\//i.test(name)) {
    throw new InputError("a handout loads nothing from the network. Save the picture beside the lesson.");
  }
  const type = MEDIA_TYPES.get(extname(name).toLowerCase());
  if (!type) throw new InputError(`a browser cannot show it. Use one of: ${[...MEDIA_TYPES.keys()].join(" ")}.`);
  return `data:${type};base64,${Buffer.from(readBytes(resolve(folder, name))).toString("base64")}`;
}
