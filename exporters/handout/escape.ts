const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"]/g, (special) => ENTITIES[special]);
}

/** A quoted CSS string that is safe inside a `style` element. */
export function cssString(text: string): string {
  return `"${text.replace(/["\\<\p{Cc}]/gu, (special) => `\\${special.charCodeAt(0).toString(16)} `)}"`;
}
