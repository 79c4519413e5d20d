/** What slides, PDFs and word processors put in place of ASCII. Each is one UTF-16 unit, so offsets stay valid. */
const LOOK_ALIKES: readonly (readonly [RegExp, string])[] = [
  [/[\u00a0\u00ad\u1680\u2000-\u200f\u202a-\u202f\u205f\u2060\u3000\ufeff]/, " "],
  [/[\u2010-\u2015\u2212]/, "-"],
  [/[\u2018-\u201b\u2032\u00b4]/, "'"],
  [/[\u201c-\u201f\u2033]/, '"'],
  [/\u2217/, "*"],
  [/\u037e/, ";"],
  [/\u266f/, "#"],
];

const FULL_WIDTH = { first: 0xff01, last: 0xff5e, offset: 0xfee0 };

/** The ASCII character that this one stands for, or else the character itself. */
export function mend(character: string): string {
  const code = character.charCodeAt(0);
  if (code < 0x80) return character;
  if (code >= FULL_WIDTH.first && code <= FULL_WIDTH.last) return String.fromCharCode(code - FULL_WIDTH.offset);
  return LOOK_ALIKES.find(([pattern]) => pattern.test(character))?.[1] ?? character;
}

const KINDS: readonly (readonly [RegExp, string])[] = [
  [/\u00d7/, "a multiplication sign, not the letter x or a star"],
  [/\u2026/, "an ellipsis"],
  [/[\u2022\u25aa\u25cf\u25e6\uf0a7\uf0b7]/, "a bullet"],
  [/[\u2190-\u21ff]/, "an arrow"],
  [/\u00b1/, "a plus-or-minus sign"],
  [/\ufffd/, "a character that was lost when the file was converted"],
  [/[\ufb00-\ufb06]/, "a ligature of several letters"],
  [/[\u0370-\u03ff]/, "a Greek letter"],
  [/[\u0400-\u04ff]/, "a Cyrillic letter"],
  [/\p{Cc}/u, "a control character"],
];

/** "`×` (U+00D7, a multiplication sign…)". */
export function describeCharacter(character: string): string {
  const code = `U+${(character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0")}`;
  const kind = KINDS.find(([pattern]) => pattern.test(character))?.[1];
  const shown = /[\p{C}`]/u.test(character) ? "" : `\`${character}\` `;
  return `${shown}(${code}${kind ? `, ${kind}` : ""})`;
}

/** A sentence on the first character of a name that is not ASCII, which may only look like a Latin letter. */
export function foreignLetterHint(name: string): string | undefined {
  const letter = /[\u0370-\u04ff\ufb00-\ufb06]/.exec(name)?.[0];
  return letter && `It holds the character ${describeCharacter(letter)}. Type the word again by hand.`;
}
