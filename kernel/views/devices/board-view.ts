import type { Indicator } from "../../../machines/devices/device.ts";
import { element, frame, joined, paragraph, prose, quiet, strong } from "../drawing/markup.ts";
import { LINE, MONOSPACE, TONES } from "../drawing/theme.ts";
import type { View } from "../view.ts";

interface Look {
  readonly title: string;
  readonly states: readonly [off: string, on: string];
  readonly radius: string;
}

const LOOKS: Readonly<Record<Indicator["kind"], Look>> = {
  led: { title: "LEDs", states: ["off", "lit"], radius: "50%" },
  switch: { title: "switches", states: ["off", "on"], radius: "2px" },
  button: { title: "buttons", states: ["up", "down"], radius: "9px" },
  output: { title: "outputs", states: ["low", "high"], radius: "50%" },
  input: { title: "inputs", states: ["low", "high"], radius: "2px" },
};
const IN_A_ROW = 10;
const CELL = "padding:3px 2px;text-align:center;vertical-align:middle";

export function stateOf({ kind, isOn }: Indicator): string {
  return LOOKS[kind].states[Number(isOn)];
}

export function boardView(indicators: readonly Indicator[]): View {
  if (indicators.length === 0) {
    return frame(paragraph(prose("No pin is in use: none is an output, and `%pin` has driven none.")));
  }
  const rows = Object.entries(LOOKS).flatMap(([kind, { title }]) => {
    const all = indicators.filter((indicator) => indicator.kind === kind);
    return Array.from({ length: Math.ceil(all.length / IN_A_ROW) }, (_, row) =>
      drawRow(row === 0 ? title : "", all.slice(row * IN_A_ROW, (row + 1) * IN_A_ROW)),
    );
  });
  const style = `border-collapse:collapse;margin:2px 0 6px;font-size:1em;${MONOSPACE}`;
  return frame({ html: element("table", style, joined(rows)).html, text: joined(rows, "\n").text });
}

/** Short rows stand to the right, so that bit 0 is always in the last column. */
function drawRow(title: string, indicators: readonly Indicator[]): View {
  const cells = [
    element("td", `${CELL};text-align:left;padding-right:12px;font-family:system-ui,sans-serif`, title),
    ...Array.from({ length: IN_A_ROW - indicators.length }, () => element("td", CELL, "")),
    ...indicators.map(drawIndicator),
  ];
  const words = indicators.map((indicator) => `${labelOf(indicator)}:${stateOf(indicator)}`.padEnd(6));
  return {
    html: element("tr", "background:transparent", joined(cells)).html,
    text: `${title.padEnd(10)}${words.join(" ")}`.trimEnd(),
  };
}

function drawIndicator(indicator: Indicator): View {
  const { kind, isOn } = indicator;
  const { edge } = kind === "led" || kind === "output" ? TONES.written : TONES.read;
  const look = isOn ? `border:3px solid ${edge};background:${edge}66` : `border:1px solid ${LINE};margin:2px`;
  const shape = `display:inline-block;width:3em;line-height:3em;font-size:.8em;border-radius:${LOOKS[kind].radius}`;
  const word = (isOn ? strong : quiet)(stateOf(indicator));
  const label = element("div", "font-size:.85em", quiet(labelOf(indicator)));
  return element("td", CELL, joined([label, element("div", `${shape};${look}`, word)]));
}

function labelOf({ name, kind }: Indicator): string {
  return name.replace(kind, "");
}
