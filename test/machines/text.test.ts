import { describe, expect, it } from "vitest";
import { InputError } from "../../machines/input-error.ts";
import { decodeText } from "../../machines/text.ts";

const SOURCE = "start: mov r0, #1 ; začátek – 😀\n  b start\n";

const utf16 = (text: string) => Buffer.from(text, "utf16le");
const utf32 = (text: string) => Buffer.from(Uint32Array.from(text, (letter) => letter.codePointAt(0) ?? 0).buffer);

/** The inverse of the platform's own table for a code page of one byte a character. */
function inCodePage(text: string, encoding: string): Uint8Array {
  const all = Uint8Array.from({ length: 256 }, (_, byte) => byte);
  const table = new TextDecoder(encoding).decode(all, { stream: true });
  return Uint8Array.from(text, (letter) => table.indexOf(letter));
}

describe("decoding text", () => {
  it.each([
    ["utf-8", Buffer.from(SOURCE)],
    ["utf-8", Buffer.from(`\ufeff${SOURCE}`)],
    ["utf-8", Buffer.from(`\ufeff\ufeff${SOURCE}`)],
    ["utf-16le", utf16(`\ufeff${SOURCE}`)],
    ["utf-16le", utf16(SOURCE)],
    ["utf-16be", utf16(`\ufeff${SOURCE}`).swap16()],
    ["utf-16be", utf16(SOURCE).swap16()],
    ["utf-32le", utf32(`\ufeff${SOURCE}`)],
    ["utf-32be", utf32(`\ufeff${SOURCE}`).swap32()],
  ])("reads %s, with or without a mark (%#)", (encoding, bytes) => {
    expect(decodeText(bytes)).toEqual({ text: SOURCE, encoding, guessed: false });
  });

  it.each(["\r\n", "\r", "\r\r\n", "\u0085", "\u2028"])("takes %j for a line end", (end) => {
    expect(decodeText(Buffer.from(`a${end}${end}b${end}`)).text).toBe("a\n\nb\n");
  });

  it.each([
    ["windows-1252", "mov r0, #–1 ; “début” de la boucle, déjà à zéro"],
    ["windows-1252", '.asciz "é"'],
    ["windows-1250", "; Program sečte všechna čísla v poli a výsledek uloží do paměti. Příliš žluťoučký kůň"],
    ["windows-1251", "mov r0, #1 ; программа складывает все числа и записывает результат в память"],
    ["windows-1253", "mov r0, #1 ; το πρόγραμμα προσθέτει τους αριθμούς και αποθηκεύει το αποτέλεσμα"],
  ])("guesses %s, and says that it guessed", (encoding, text) => {
    expect(decodeText(inCodePage(text, encoding))).toMatchObject({ text, guessed: true });
  });

  it.each([
    ["Shift_JIS", "83588365836283768ec08d7382b582c4838c83578358835e82cc926c82f08a6d944682b782e9"],
    ["GB18030", "b0d1cafdd7e9d6d0b5c4cbf9d3d0cafdcfe0bcd3a3acbde1b9fbb1a3b4e6d4dabcc4b4e6c6f7d6d0"],
  ])("guesses %s", (encoding, comment) => {
    const bytes = Buffer.concat([Buffer.from("mov r0, #1\nnop ; "), Buffer.from(comment, "hex")]);
    expect(decodeText(bytes).text).toBe(new TextDecoder(encoding).decode(bytes));
  });

  it("never lets an accented letter swallow the quote or line end after it", () => {
    for (let byte = 0x80; byte < 0x100; byte++) {
      const { text } = decodeText(Buffer.from(`.ascii "a${String.fromCharCode(byte)}"\nnop`, "latin1"));
      expect(text).toMatch(/^\.ascii "a[^\n]"\nnop$/);
    }
  });

  it("reads a UTF-8 file with one stray byte as UTF-8", () => {
    const bytes = Buffer.concat([Buffer.from('.asciz "žluť – kůň"\n; caf'), Buffer.of(0xe9)]);
    expect(decodeText(bytes)).toMatchObject({ text: '.asciz "žluť – kůň"\n; café', guessed: true });
  });

  it("drops the padding that DOS editors leave, and takes an empty file", () => {
    expect(decodeText(Buffer.from("nop\r\n\x1a\0\0")).text).toBe("nop\n");
    expect(decodeText(new Uint8Array()).text).toBe("");
  });

  it.each([
    ["%PDF-1.7\n", /a PDF file/],
    ["PK\x03\x04", /zip archive/],
    ["{\\rtf1 mov r0}", /rich-text/],
    ["\x7fELF\x01\x01", /ELF/],
    ["\x01\x00\xa0\xe3\x00\x00\x00\xef\x1e\xff\x2f\xe1", /binary data/],
  ])("refuses %j by name", (content, message) => {
    const decode = () => decodeText(Buffer.from(content, "latin1"));
    expect(decode).toThrow(InputError);
    expect(decode).toThrow(message);
  });
});
