/** A hooked arrow in the margin of each row that a wrapped line runs on to. */
const WRAP_MARK =
  "data:image/svg+xml,%3Csvg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 12 15'%3E%3Cpath d='M2 3v5h7M6.5 5.5 9 8l-2.5 2.5' fill='none' stroke='%23777'/%3E%3C/svg%3E";

/** What a handout and a deck have in common. Lengths are in ems, so that each need only choose its sizes of type. */
export const TEXT_STYLE = `
:root {
  --ink: #1c1f24; --quiet: #5d6570; --rule: #cfd4db; --accent: #1f4e86; --panel: #f4f6f9;
  --solved: #1d6b3c; --solved-fill: #e7f4ea; --warning: #a8401c;
  --serif: Charter, "Bitstream Charter", "Sitka Text", Cambria, Georgia, "Noto Serif", "Liberation Serif", serif;
  --sans: "Helvetica Neue", "Segoe UI", "Liberation Sans", Arial, sans-serif;
  --mono: Menlo, Consolas, "DejaVu Sans Mono", monospace;
  color-scheme: only light; print-color-adjust: exact; -webkit-print-color-adjust: exact; -webkit-text-size-adjust: 100%;
}
body { margin: 0; color: var(--ink); background: #fff; overflow-wrap: break-word; }
h1, h2, h3, h4, h5, h6 { font-family: var(--sans); line-height: 1.2; color: var(--accent); }
p, ul, ol { margin: .65em 0; }
ul, ol { padding-left: 1.5em; }
li + li { margin-top: .25em; }
a { color: var(--accent); }
hr { border: 0; border-top: 1px solid var(--rule); margin: 1.5em 0; }
code, kbd { font-family: var(--mono); font-size: .84em; font-variant-ligatures: none; }
kbd { border: 1px solid var(--rule); border-radius: 3px; padding: 0 .3em; }
pre { white-space: pre-wrap; }
img { max-width: 100%; }
figure { margin: 1em 0; text-align: center; }
figcaption { font-size: .9em; color: var(--quiet); }
blockquote { margin: 1em 0; padding: 0 1em; border-left: 2px solid var(--rule); color: var(--quiet); }
.missing, .awaiting { color: var(--quiet); font-style: italic; }
.byline { font-family: var(--sans); color: var(--quiet); display: flex; flex-wrap: wrap; gap: .3em 1em; align-items: baseline; }
.mark { border: 1px solid; border-radius: 3px; padding: .1em .6em; font-size: .85em; font-weight: bold; color: var(--accent); }
.fit { display: block; overflow-x: auto; overflow-y: hidden; }
.katex { font-size: 1.08em; }
.katex-display { margin: .6em 0; }

.table { margin: .9em 0; }
.table > table { border-collapse: collapse; margin: 0 auto; font-size: .93em; border-block: 1.5px solid var(--ink); }
.table th, .table td { padding: .22em .75em; text-align: left; vertical-align: baseline; }
.table th { font: bold .85em/1.7 var(--sans); border-bottom: 1px solid var(--ink); }
.table code { white-space: nowrap; }
.table tbody tr:nth-child(even) { background: var(--panel); }

.listing { font: var(--code-size)/1.5 var(--mono); padding: .55em .8em .55em 0; margin: .9em 0; background: var(--panel); }
.line { position: relative; padding-left: 2.6em; min-height: 1.5em; tab-size: 8; }
.line code {
  display: block; font-size: 1em; white-space: pre-wrap; overflow-wrap: anywhere; padding-left: 2em; text-indent: -2em;
  position: relative;
}
.line code::before {
  content: ""; position: absolute; left: .4em; top: 1.5em; bottom: 0; width: 1.2em;
  background: url("${WRAP_MARK}") 0 0 / 1.2em 1.5em repeat-y;
}
.line[data-number]::before {
  content: attr(data-number); position: absolute; left: 0; width: 2.1em; text-align: right; color: #8a929c;
  font-size: .8em; line-height: 1.875;
}
.line .comment { color: #66707a; font-style: italic; }
.line .mnemonic { color: #17407a; font-weight: bold; }
.line .label { color: #7a3d00; font-weight: bold; }
.line .register { color: #0b6470; }
.line .number { color: #9c2a2a; }
.line .string { color: #286b2b; }
.line .directive { color: #6a3796; }
.line .command { color: #6a3796; font-weight: bold; }

.cell { position: relative; margin: .9em 0 .4em; }
.cell .listing { margin: 0; border-left: 2.5px solid var(--accent); padding-right: 4.5em; }
.cell-number { position: absolute; top: .75em; right: .8em; font: calc(var(--code-size) * .85) var(--sans); color: var(--quiet); }
.cell-number::before { content: "cell "; }
.output { margin: .4em 0 .4em .95em; }
.output + :is(p, ul, ol) { margin-top: .9em; }
.view { font-family: var(--sans); font-size: var(--view-size); }
.view .corebook { overflow-x: visible !important; }
.corebook > :has(+ [style^="position:relative"]), .corebook > :has(> b:first-child):not(:last-child) { break-after: avoid; }
.on-paper { display: none; }
.printed .listing, .failure .listing { margin: 0; padding-left: .8em; }
.printed .line, .failure .line { padding-left: 0; }
.printed .listing { background: none; border: 1px solid var(--rule); }
.failure { font: calc(var(--code-size) * .96)/1.45 var(--sans); padding: .3em .9em; background: #fcf1ec; border-left: 2.5px solid var(--warning); }
.failure p { margin: .3em 0; white-space: pre-wrap; }
.failure b, .failure u { color: var(--warning); text-decoration-thickness: 2px; text-underline-offset: .2em; }
.excerpt { display: flex; align-items: baseline; padding-left: 1em; }
.excerpt > span { color: var(--quiet); }
.excerpt .listing { flex: 1; padding-block: .1em; font-size: 1em; background: none; }

.caption { font: bold .72em/1.5 var(--sans); text-transform: uppercase; letter-spacing: .07em; color: var(--tone); }
.caption :is(code, .katex) { text-transform: none; letter-spacing: 0; }
.caption > span:not(.katex) { font-weight: normal; text-transform: none; letter-spacing: 0; margin-left: .5em; font-size: 1.1em; }
.caption .worth { float: right; }
aside, .passage { --tone: var(--accent); margin: 1em 0; padding: .6em 1em .1em; border-left: 2.5px solid var(--tone); background: #eef3fa; }
aside.tip { --tone: var(--solved); background: #eff6f0; }
aside.warning { --tone: var(--warning); background: #fcf3ea; }
:is(aside, .passage) > .caption + * { margin-top: .2em; }

.exercise { --tone: var(--accent); margin: .9em 0 .5em; border: 1px solid var(--tone); border-radius: 3px; overflow: hidden; }
.exercise > .caption { padding: .4em 1em; background: #e8eff8; }
.exercise > .listing { margin: 0; background: none; padding-right: 0; }
.with-solution, .passage { --tone: var(--solved); }
.with-solution > .caption, .solved { background: var(--solved-fill); }
.line.solved { border-left: 3px solid var(--solved); padding-left: calc(2.6em - 3px); }
.written { padding: .1em 1em; }
.room { margin: 0 1.5em .6em 2.6em; }
.written .room { margin: 0 0 1em; }
.room > div { height: 7mm; border-bottom: 1px solid var(--rule); }
.answers { display: grid; grid-template-columns: fit-content(60%) auto minmax(0, 16em); justify-content: start; gap: .7em .6em; align-items: end; padding: 1em 1.5em; }
.answers > code { text-align: right; line-height: 1.8; }
.blank { border-bottom: 1px solid #8a929c; }
.test { --tone: var(--quiet); margin: .6em 0 .9em; }
.test .listing { margin: .15em 0 0; }
`;
