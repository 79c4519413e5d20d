import { analyse } from "chardet";
import { InputError } from "./input-error.ts";

export interface DecodedText {
  /** With `\n` for every line end, and without a byte-order mark. */
  readonly text: string;
  /** "utf-8", "utf-16le", "windows-1252". */
  readonly encoding: string;
  /** True for a legacy code page, which no file declares: letters outside ASCII may have come out wrong. */
  readonly guessed: boolean;
}

const MARKS: readonly (readonly [string, readonly number[]])[] = [
  ["utf-8", [0xef, 0xbb, 0xbf]],
  ["utf-32le", [0xff, 0xfe, 0, 0]],
  ["utf-32be", [0, 0, 0xfe, 0xff]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
];

const SIGNATURES: readonly (readonly [string, string])[] = [
  ["%PDF-", "a PDF file"],
  ["PK\x03\x04", "a zip archive or a Word document"],
  ["\xd0\xcf\x11\xe0", "a Word or Excel document"],
  ["{\\rtf", "a rich-text (RTF) document"],
  ["\x7fELF", "a compiled ELF file"],
  ["\x89PNG", "a picture"],
  ["\xff\xd8\xff", "a picture"],
];

const SAMPLE_BYTES = 64 * 1024;
const CTRL_Z = "\x1a";

/**
 * The one place where bytes become text. Throws an InputError for data that is no text.
 * `keepSeparators` leaves Unicode's own line separators alone, as a JSON string may hold them.
 */
export function decodeText(bytes: Uint8Array, options: { readonly keepSeparators?: boolean } = {}): DecodedText {
  const start = String.fromCharCode(...bytes.subarray(0, 8));
  const kind = SIGNATURES.find(([signature]) => start.startsWith(signature))?.[1];
  if (kind) throw new InputError(`This is ${kind}, not plain text. Save the text itself from a text editor.`);

  const decoded = decodeAnyEncoding(bytes);
  const text = withoutEndPadding(decoded.text)
    .replace(/^\ufeff+/, "")
    .replace(options.keepSeparators ? /\r\r\n|\r\n?/g : /\r\r\n|\r\n?|[\u0085\u2028\u2029]/g, "\n");
  if (looksBinary(text)) {
    throw new InputError("This is binary data, not text. Give the source file, as a text editor saves it.");
  }
  return { ...decoded, text };
}

function decodeAnyEncoding(bytes: Uint8Array): DecodedText {
  const marked = MARKS.find(([, mark]) => mark.every((byte, index) => bytes[index] === byte));
  const encoding = marked?.[0] ?? unmarkedUtf16(bytes) ?? "utf-8";
  const body = bytes.subarray(marked?.[1].length ?? 0);
  if (encoding.startsWith("utf-32")) return { text: decodeUtf32(body, encoding), encoding, guessed: false };
  if (encoding !== "utf-8") return { text: new TextDecoder(encoding).decode(body), encoding, guessed: false };
  const text = decodeStrictly(body, encoding);
  return text === undefined ? decodeLegacy(body) : { text, encoding, guessed: false };
}

/** Source text is mostly ASCII, so in UTF-16 every other byte is zero. */
function unmarkedUtf16(bytes: Uint8Array): string | undefined {
  const length = Math.min(bytes.length, SAMPLE_BYTES);
  const zeros = [0, 0];
  for (let index = 0; index < length; index++) if (bytes[index] === 0) zeros[index % 2]++;
  const [even, odd] = zeros;
  if (odd > length / 8 && even <= odd / 8) return "utf-16le";
  if (even > length / 8 && odd <= even / 8) return "utf-16be";
  return undefined;
}

function decodeUtf32(bytes: Uint8Array, encoding: string): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return Array.from({ length: bytes.length >> 2 }, (_, index) => {
    const code = view.getUint32(4 * index, encoding === "utf-32le");
    return String.fromCodePoint(code > 0x10ffff ? 0xfffd : code);
  }).join("");
}

function decodeStrictly(bytes: Uint8Array, encoding: string): string | undefined {
  try {
    // Unless it is streaming, Node reads windows-1252 as Latin-1, which has no curly quotes or dashes.
    const decoder = new TextDecoder(encoding, { fatal: true });
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    return undefined;
  }
}

function decodeLegacy(bytes: Uint8Array): DecodedText {
  for (const encoding of [...likelyCodePages(bytes), "windows-1252"]) {
    const text = decodeStrictly(bytes, encoding);
    if (text !== undefined) return { text, encoding: new TextDecoder(encoding).encoding, guessed: true };
  }
  return { text: new TextDecoder().decode(bytes), encoding: "utf-8", guessed: true };
}

function likelyCodePages(bytes: Uint8Array): string[] {
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  // An East Asian encoding would swallow the ASCII character after a lone accented letter, be it a quote or a digit.
  const hasPairs = sample.some((byte, index) => byte > 0x7f && sample[index + 1] > 0x7f);
  return analyse(sample)
    .filter(({ name, confidence }) => {
      if (/^(UTF|ASCII|ISO-2022)/.test(name)) return false;
      return /^(ISO-8859|windows|KOI8)/.test(name) || (hasPairs && confidence > 10);
    })
    .map(({ name }) => name);
}

/** DOS editors end a file with Ctrl-Z, and some tools pad it with zeros. */
function withoutEndPadding(text: string): string {
  let end = text.length;
  for (let index = end - 1; index >= 0 && `${CTRL_Z}\0\r\n`.includes(text[index]); index--) {
    if (text[index] === CTRL_Z || text[index] === "\0") end = index;
  }
  return end === 0 && text.includes("\0") ? text : text.slice(0, end);
}

function looksBinary(text: string): boolean {
  if (text.includes("\0")) return true;
  const length = Math.min(text.length, SAMPLE_BYTES);
  let controls = 0;
  for (let index = 0; index < length; index++) {
    const code = text.charCodeAt(index);
    if (code < 9 || (code > 13 && code < 32 && code !== 27)) controls++;
  }
  return controls > 1 && controls > length / 50;
}
