/*
 * The visual language. Every style is inline, and is one that JupyterLab's sanitizer keeps (so no var(), flex or grid):
 * an untrusted notebook looks just like a trusted one. Text always has the page's own colour, and fills are
 * translucent, so one picture serves light themes, dark themes and paper. A tone is never the only sign of anything.
 */

export const LINE = "#888";
export const FAINT_LINE = "#8885";
export const MONOSPACE = "font-family:Menlo,Consolas,monospace";
export const QUIET = "opacity:.72";

/** Blue is read, amber is written, and grey does the work. */
export const TONES = {
  plain: { edge: LINE, fill: "#88888814" },
  read: { edge: "#4a8fdd", fill: "#4a8fdd1f" },
  written: { edge: "#d18a12", fill: "#f0a8202b" },
  good: { edge: "#3a9d5d", fill: "#3a9d5d1f" },
  warning: { edge: "#e0623c", fill: "#e0623c1c" },
} as const;

export type Tone = keyof typeof TONES;
