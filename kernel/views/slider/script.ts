import { FAINT_LINE, MONOSPACE, QUIET, TONES } from "../drawing/theme.ts";

const STYLE = `
@media screen{.cb-live>table{display:none!important}}
@media print{.cb-panel{display:none}}
.cb-bar{display:flex;gap:6px;align-items:center;margin:6px 0 2px;max-width:44em}
.cb-bar input{flex:1;min-width:6em;accent-color:${TONES.read.edge}}
.cb-bar button{font:inherit;color:inherit;background:${TONES.plain.fill};border:1px solid ${FAINT_LINE};border-radius:5px;padding:1px 9px;cursor:pointer}
.cb-bar [aria-disabled=true]{opacity:.4;cursor:default}
.cb-said{margin:2px 0 6px;min-height:1.5em}
.cb-parts{display:flex;flex-wrap:wrap;gap:4px 24px;align-items:start;white-space:pre;${MONOSPACE}}
.cb-side{display:grid;grid-template-columns:auto auto;gap:6px 24px;justify-content:start}
.cb-memory{grid-column:1/3}
.cb-parts h6{font:.9em system-ui,sans-serif!important;margin:0 0 2px!important;padding:0 4px;${QUIET};border-bottom:1px solid ${FAINT_LINE}}
.cb-rows{position:relative;max-height:24em;overflow-y:auto}
.cb-rows>*{padding:0 4px}
.cb-rows span{${QUIET}}
.cb-new{background:${TONES.written.fill}}
.cb-next{background:${TONES.read.fill}}`.replace(/\n/g, "");

/**
 * Makes the slider from the film that stands before it, when the reader first opens it. The text is always the same,
 * and what it shows goes into the page as text nodes only.
 */
export const SLIDER_SCRIPT = `(script => {
const root = script.parentNode, data = script.previousElementSibling;
const make = (parent, tag, properties) => parent.appendChild(Object.assign(document.createElement(tag), properties));
make(root, "style", {textContent: ${JSON.stringify(STYLE)}});
root.classList.add("cb-live");
let panel;
const build = () => {
  if (panel) return;
  const {lines, places, words, steps, next, pointer} = JSON.parse(data.textContent);
  const states = [places.map(place => place[3])];
  for (const step of steps) {
    const state = [...states.at(-1)];
    for (let at = 2; at < step.length; at += 2) state[step[at]] = step[at + 1];
    states.push(state);
  }
  panel = make(root, "div", {className: "cb-panel"});
  root.firstChild.after(panel);
  panel.dataset.lmSuppressShortcuts = true;
  const bar = make(panel, "div", {className: "cb-bar"});
  const [back, on] = ["‹ Back", "Step ›"].map(textContent => make(bar, "button", {textContent}));
  const range = make(bar, "input", {type: "range", max: steps.length, value: 0, ariaLabel: "Step"});
  const said = make(panel, "div", {className: "cb-said", ariaLive: "polite"});
  const parts = make(panel, "div", {className: "cb-parts"});
  const part = (parent, textContent) => {
    const box = make(parent, "div", {className: "cb-" + textContent});
    make(box, "h6", {textContent});
    return make(box, "div", {className: "cb-rows"});
  };
  const widest = texts => Math.max(0, ...texts.map(text => text.length));
  const fill = (row, className, ...texts) => {
    row.className = className;
    row.replaceChildren();
    texts.forEach((textContent, at) => make(row, at % 2 ? "span" : className ? "b" : "samp", {textContent, style: "font-family:inherit"}));
  };
  const code = part(parts, "code"), side = make(parts, "div", {className: "cb-side"});
  const columns = [0, 1].map(at => widest(lines.map(line => line[at])));
  const lineRows = lines.map(line => {
    if (line[3]) fill(make(code, "div"), "", "", line[3]);
    return make(code, "div");
  });
  const boxes = {}, names = {register: "registers", mode: "registers", flag: "flags", memory: "memory"};
  const placeRows = places.map(([kind]) => make(boxes[names[kind]] ??= part(side, names[kind]), "div"));
  const main = ([kind, , bits], value) => kind == "mode" ? words[value] : kind == "flag" ? value.toString(2).padStart(bits, 0) : "0x" + value.toString(16).padStart(bits / 4, 0);
  const decimal = ([, , bits], value) => value >> bits - 1 ? bits > 31 ? value | 0 : value + " or " + (value - 2 ** bits) : value;
  const numbers = places.map((place, at) => states.map(state => place[2] > 7 ? " (" + decimal(place, state[at]) + ")" : ""));
  const widths = places.map(([kind]) => {
    const group = places.flatMap((other, at) => names[other[0]] == names[kind] ? [[other[1], numbers[at]]] : []);
    return [0, 1].map(column => widest(group.flatMap(each => each[column])));
  });
  const show = wanted => {
    range.value = wanted;
    const time = +range.value, step = steps[time - 1], coming = steps[time]?.[0] ?? next;
    back.ariaDisabled = !step;
    on.ariaDisabled = time == steps.length;
    said.textContent = step ? "Step " + time + " of " + steps.length + ": " + words[step[1]] : "Before the first step. Drag the slider, or use the arrow keys.";
    lines.forEach(([line, label, text], at) => {
      const [look, mark] = at == step?.[0] ? ["cb-new", "ran"] : at == coming ? ["cb-next", "next"] : ["", ""];
      fill(lineRows[at], look, mark.padEnd(5), line.padStart(columns[0]) + " ", label.padEnd(columns[1]) + " " + text);
    });
    places.forEach((place, at) => {
      const isTop = pointer >= 0 && place[1] == "[" + main(places[pointer], states[time][pointer]) + "]";
      const aside = numbers[at][time].padEnd(widths[at][1]) + " " + (isTop ? "← " + places[pointer][1] : place[4]);
      const isNew = step && states[time - 1][at] != states[time][at];
      fill(placeRows[at], isNew ? "cb-new" : "", (isNew ? "• " : "  ") + place[1].padEnd(widths[at][0]) + " " + main(place, states[time][at]), aside);
    });
    for (const row of [lineRows[step?.[0] ?? coming], ...placeRows.filter(row => row.className)]) {
      const box = row.parentNode;
      if (row.offsetTop < box.scrollTop || row.offsetTop + 2 * row.offsetHeight > box.scrollTop + box.clientHeight) box.scrollTop = row.offsetTop - box.clientHeight / 2;
    }
  };
  range.oninput = () => show(range.value);
  back.onclick = () => show(range.value - 1);
  on.onclick = () => show(+range.value + 1);
  root.onkeydown = event => {
    const move = {ArrowLeft: -1, ArrowRight: 1, Home: -steps.length, End: steps.length}[event.key];
    if (!move || !root.open || event.altKey) return;
    event.preventDefault();
    event.stopPropagation();
    show(+range.value + move);
  };
  show(0);
};
root.onclick = root.ontoggle = build;
})(document.currentScript)`.replace(/\n */g, "");
