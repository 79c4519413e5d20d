/** A slide is 1280 by 720, and is scaled to the window as a whole. Until the script has run, the deck is one long page. */
export const SLIDES_STYLE = `
body { --code-size: 21px; --view-size: 20px; font: 26px/1.35 var(--sans); }
.slide { box-sizing: border-box; width: 1280px; padding: 30px 64px 0; display: flex; flex-direction: column; background: #fff; }
.slide > header { border-bottom: 2.5px solid var(--accent); padding-bottom: 8px; margin-bottom: 10px; }
.slide > header > :is(h1, h2, h3) { font-size: 34px; margin: 0; }
.body { flex: 1; min-height: 0; }
/* Not the zoom property, which would make a thick edge as thin as the others. */
.content { --size: var(--zoom, 1); display: flow-root; width: calc(100% / var(--size)); scale: var(--size); transform-origin: 0 0; }
.as-paper .content { --size: var(--paper-zoom, 1); }
.as-paper .on-screen { position: fixed; }
.as-paper .on-paper { display: block; }
.piece { display: flow-root; padding: .27em 0; }
.piece > :first-child { margin-top: 0; }
.piece > :last-child { margin-bottom: 0; }
.piece :is(h2, h3, h4, h5, h6) { font-size: 1.05em; }
.piece img { max-height: 480px; object-fit: contain; }
.fit { overflow: visible; }
.view .corebook { line-height: 1.35 !important; }
.beside .content { --code-size: 17px; font-size: 23px; }
.beside:not(.parted) .piece { width: 430px; }
.beside:not(.parted) .piece:has(> .output) { width: 686px; }
.beside .output { margin-left: 0; }
.beside .cell-number { top: auto; bottom: .15em; right: .4em; font-size: 12px; }
.beside .cell .listing { padding: .55em .3em .9em 0; }
.parted { display: grid; grid-template: auto minmax(0, 1fr) auto / 430px 686px; column-gap: 36px; }
.parted > :is(header, footer) { grid-column: 1 / 3; }
.parted > .body { grid-row: 2; }
.parted > footer { grid-row: 3; }
.room > div { height: 1.7em; }
.room > div:nth-child(n + 4) { display: none; }
footer { display: flex; justify-content: space-between; gap: 2em; flex: none; font-size: 15px; line-height: 40px; color: var(--quiet); white-space: nowrap; }
footer > :first-child { overflow: hidden; text-overflow: ellipsis; }
.opening > header { margin: 110px 0 24px; padding-bottom: 16px; border-bottom-width: 4px; }
.opening > header > h1 { font-size: 68px; letter-spacing: -.015em; }
.dealt .slide { height: 720px; contain: strict; }

@media screen {
  body.dealt { background: #22262c; overflow: hidden; height: 100vh; touch-action: pinch-zoom; }
  .dealt .slide { position: fixed; left: 50%; top: 50%; transform: translate(-50%, -50%) scale(var(--scale, 1)); }
  .dealt .slide:not(.current), .waiting { visibility: hidden; }
  #notes { position: fixed; inset: auto 0 0; max-height: 30vh; overflow: auto; padding: 0 2em; font-size: 18px; background: #fff9e0; }
}
@page { size: 1280px 720px; margin: 0; }
@media print {
  .slide + .slide { break-before: page; }
  .content:has(.on-paper) { --size: var(--paper-zoom, 1); }
  .on-screen, #notes { display: none; }
  .on-paper { display: block; }
}
`;
