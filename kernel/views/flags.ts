import type { Register } from "../../machines/isa/architecture.ts";
import { element, joined, phrase, quiet, strong } from "./drawing/markup.ts";
import { FAINT_LINE, MONOSPACE, TONES } from "./drawing/theme.ts";
import { binary } from "./format.ts";
import type { View } from "./view.ts";

export interface FlagState {
  readonly register: Register;
  readonly before: number;
  readonly after: number;
}

/** Flags in a row, each with its meaning. One that changed shows both values. */
export function flagStrip(flags: readonly FlagState[]): View {
  const chips = flags.map(chip);
  return {
    html: element("div", "margin:2px 0 6px", joined(chips, " ")).html,
    text: `Flags: ${chips.map(({ text }) => text).join(", ")}`,
  };
}

export function flagValue({ bits }: Register, value: number): string {
  return binary(value, bits);
}

function chip({ register, before, after }: FlagState): View {
  const now = flagValue(register, after);
  const value = before === after ? phrase`= ${now}` : phrase`${flagValue(register, before)} → ${strong(now)}`;
  const state = element("span", MONOSPACE, phrase`${strong(register.name)} ${value}`);
  const { edge, fill } = TONES.written;
  const look = before === after ? `border:1px solid ${FAINT_LINE}` : `border:1px solid ${edge};background:${fill}`;
  const style = `display:inline-block;margin:2px 2px 0 0;padding:0 7px;border-radius:5px;${look}`;
  return {
    html: element("span", style, phrase`${quiet(register.meaning)} ${state}`).html,
    text: state.text,
  };
}
