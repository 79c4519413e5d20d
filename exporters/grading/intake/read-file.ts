import { InputError } from "../../../machines/input-error.ts";
import { decodeText } from "../../../machines/text.ts";
import type { HandedIn } from "../submission.ts";
import { rankOf } from "./names.ts";
import { readNotebook } from "./read-notebook.ts";
import { readPage, readPlain } from "./read-text.ts";
import { type Sheet, sidesOf } from "./sheet.ts";

const OTHER_ARCHIVE = /\.(?:rar|7z|tar|t?gz|bz2|xz)$/i;
const HTML = /^\s*<(?:!doctype|html|head|body|meta|div|p|pre|h\d)\b/i;

/** Goes by what a file holds, whatever it is called. A merge conflict gives two sheets. Throws an InputError. */
export function readSheets({ name, contents }: HandedIn): Sheet[] {
  if ("problem" in contents) throw new InputError(contents.problem);
  if (OTHER_ARCHIVE.test(name)) throw new InputError("Only zip archives are opened. Hand in the notebook itself.");
  const text = textOf(contents);
  if (!/\S/.test(text)) throw new InputError("It is empty.");
  const sides = sidesOf(text);
  const sheets: Sheet[] = [];
  for (const [index, side] of sides.entries()) {
    try {
      sheets.push(readSheet(name, side));
    } catch (error) {
      if (!(error instanceof InputError) || (sheets.length === 0 && index === sides.length - 1)) throw error;
    }
  }
  return sheets;
}

function readSheet(name: string, text: string): Sheet {
  if (/^\s*\{\s*(?:"|\}|$)/.test(text)) return readNotebook(name, text);
  if (HTML.test(text) || /\.html?$/i.test(name)) return readPage(name, text);
  // Text may have been put in front of a notebook, as by a mail program.
  return rankOf(name) === 0 && /"cells"\s*:/.test(text) ? readNotebook(name, text) : readPlain(name, text);
}

function textOf(bytes: Uint8Array): string {
  try {
    return decodeText(bytes, { keepSeparators: true }).text;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const [what] = error.message.replace(/^This/, "It").split(/, not /);
    throw new InputError(`${what}. Hand in the notebook itself, as an .ipynb file.`);
  }
}
