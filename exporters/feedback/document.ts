import { type Content, html, joined } from "../../kernel/views/drawing/markup.ts";
import type { View } from "../../kernel/views/view.ts";

const STYLE = `
:root{color-scheme:light dark;--paper:#fff;--ink:#1d2228;--quiet:#5c6570;--rule:#d9dde2;--wash:#f5f6f8;
--good:#22743f;--bad:#b43f1d;--bad-wash:#fcebe5;--bar:#4a83c4;--link:#1f5fa8}
@media screen and (prefers-color-scheme:dark){:root{--paper:#16191d;--ink:#e3e6ea;--quiet:#9ea7b1;--rule:#363c44;
--wash:#20242a;--good:#6cc98c;--bad:#f5967a;--bad-wash:#43271f;--link:#8bbcf3}}
*{box-sizing:border-box;print-color-adjust:exact;-webkit-print-color-adjust:exact}
body{margin:0 auto;padding:2.5rem 1.25rem 4rem;max-width:54rem;background:var(--paper);color:var(--ink);
font:16px/1.55 system-ui,sans-serif;overflow-wrap:break-word}
h1,h2,h3{line-height:1.25;break-after:avoid}
h1{font-size:1.75rem;margin:0}
h2{font-size:1.25rem;margin:2.5rem 0 .75rem;padding-bottom:.35rem;border-bottom:1px solid var(--rule)}
h3{font-size:.8rem;margin:1.1rem 0 .35rem;color:var(--quiet);font-weight:600;letter-spacing:.03em}
h3.exercise{font-size:1.05rem;margin-top:1.6rem;color:inherit;letter-spacing:0}
p{margin:.4rem 0}
a{color:var(--link)}
samp,pre,.listing{font-family:Menlo,Consolas,monospace;font-size:.88em}
pre{margin:.25rem 0;padding:.5rem .75rem;background:var(--wash);border-radius:5px;white-space:pre-wrap}
header,.line{display:flex;justify-content:space-between;align-items:baseline;gap:.25rem 1.5rem}
header{flex-wrap:wrap;margin-bottom:1.5rem}
.score{font-size:1.1rem;white-space:nowrap}
.score b{font-size:2.4rem;line-height:1}
.points{font-size:.95rem;font-weight:400;white-space:nowrap;font-variant-numeric:tabular-nums}
.quiet{color:var(--quiet)}
.good{color:var(--good)}
.bad{color:var(--bad)}
.notice{margin:.5rem 0;padding:.4rem .8rem;border-left:3px solid var(--bar);background:var(--wash);break-inside:avoid}
.notice.urgent{border-color:var(--bad);background:var(--bad-wash)}
.words{white-space:pre-wrap}
.rows{width:100%;border-collapse:collapse;font-size:.95rem}
.rows th{font-size:.8rem;color:var(--quiet);font-weight:600}
.rows td,.rows th{padding:.3rem .9rem .3rem 0;text-align:left;vertical-align:baseline;border-bottom:1px solid var(--rule)}
.rows tr{break-inside:avoid}
.rows .number{text-align:right;white-space:nowrap;font-variant-numeric:tabular-nums}
.rows tr>:last-child{padding-right:0}
.meter{display:inline-block;width:7rem;max-width:18vw;height:.5rem;border-radius:.25rem;background:var(--rule);overflow:hidden}
.meter span{display:block;height:100%;background:var(--bar)}
.listing{margin:0;padding:.5rem 0;list-style:none;counter-reset:line;background:var(--wash);border-radius:5px}
.listing li{padding:0 .75rem 0 3.6em;text-indent:-3.6em;white-space:pre-wrap;tab-size:8;counter-increment:line}
.listing li:before{content:counter(line);display:inline-block;width:3.6em;padding-right:1em;box-sizing:border-box;
text-indent:0;text-align:right;color:var(--quiet)}
.listing .blamed{background:var(--bad-wash)}
.listing .blamed:before{content:"▸" counter(line);color:var(--bad);font-weight:700}
.test{padding:.4rem 0;border-top:1px solid var(--rule)}
.test>.line{break-after:avoid}
.test>.line>:has(.sign),td:has(.sign){padding-left:1.5rem;text-indent:-1.5rem}
.sign{display:inline-block;text-indent:0;width:1.5rem;font-weight:700}
.why{margin:.25rem 0 .4rem 1.5rem}
.why .corebook{break-inside:avoid}
dl{display:grid;grid-template-columns:auto minmax(0,1fr);gap:.1rem 1rem;margin:.4rem 0;align-items:baseline;break-inside:avoid}
dt{color:var(--quiet);font-size:.9rem}
dd{margin:0;white-space:pre-wrap}
summary{cursor:pointer;color:var(--quiet);font-size:.9rem}
footer{margin-top:2.5rem;font-size:.85rem;color:var(--quiet)}
.histogram{display:flex;gap:4px;margin:1rem 0 0;text-align:center;font-size:.8rem;break-inside:avoid}
.histogram>div{flex:1;min-width:0;display:flex;flex-direction:column;justify-content:end}
.histogram i{display:block;background:var(--bar);border-radius:3px 3px 0 0}
.histogram small{font-size:1em;padding-top:.2rem;border-top:1px solid var(--quiet);color:var(--quiet)}
.who{white-space:nowrap}
.symptoms{margin-left:.25rem;font-size:.93rem}
.symptoms dt{min-width:2.2rem;text-align:right}
.line .meter{margin-left:.5rem}
@media screen and (max-width:36rem){.meter{display:none}}
@page{margin:18mm}
@media print{html,body{font-size:9.5pt}body{padding:0;max-width:none}a{color:inherit;text-decoration:none}details:not([open]){display:none}}
`.replaceAll("\n", "");

/** Nothing on a page may run or be fetched, whatever a student has written. */
const POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";

/** The template is markup, and what goes into it is escaped. These pages have no plain-text form. */
export function markup(template: TemplateStringsArray, ...contents: Content[]): View {
  return { html: html(template, ...contents), text: "" };
}

export function htmlDocument(title: string, ...body: Content[]): string {
  const head = html`<meta charset="utf-8"><meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width,initial-scale=1"><title>${title}</title>`;
  return `<!doctype html>\n<html lang="en"><head>${head}\n<style>${STYLE}</style></head>\n<body>${joined(body).html}</body></html>\n`;
}

export function rounded(points: number): number {
  return Math.round(points * 1000) / 1000;
}

export function outOf(earned: number | string, possible: number): string {
  return `${typeof earned === "number" ? rounded(earned) : earned} / ${rounded(possible)}`;
}

/** A bar beside a figure that says the same. */
export function meter(part: number, whole: number): View {
  const percent = whole > 0 ? Math.round((100 * part) / whole) : 0;
  return markup`<span class="meter" aria-hidden="true"><span style="width:${percent}%"></span></span>`;
}

export function shortened(text: string, most: number): string {
  return text.length > most ? `${text.slice(0, most).replace(/[\ud800-\udbff]$/, "")}…` : text;
}
