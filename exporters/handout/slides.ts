import type { Block } from "./blocks.ts";
import { byline, htmlDocument } from "./document.ts";
import type { Edition } from "./edition.ts";
import { escapeHtml } from "./escape.ts";
import { SLIDES_SCRIPT } from "./slides-script.ts";
import { SLIDES_STYLE } from "./slides-style.ts";

const DEEPEST_TITLE = 3;

/** What stands under one title. The browser, which alone can measure it, deals it out over as many slides as it needs. */
interface Topic {
  readonly title: string;
  readonly isOpening: boolean;
  readonly pieces: string[];
}

export function slideDeck(edition: Edition): string {
  const sections = topicsOf(edition).map(({ title, isOpening, pieces }) => {
    const body = `<div class="body"><div class="content">\n${pieces.join("\n")}\n</div></div>`;
    return `<section class="slide${isOpening ? " opening" : ""}">${title}${body}${footer(edition)}</section>`;
  });
  const body = `<main>\n${sections.join("\n")}\n</main>\n<div id="notes" hidden></div>`;
  return htmlDocument(edition, { style: SLIDES_STYLE, body, script: SLIDES_SCRIPT });
}

function footer({ title, marks }: Edition): string {
  return `<footer><span>${escapeHtml([title, ...marks].join(" · "))}</span><span class="count"></span></footer>`;
}

function topicsOf(edition: Edition): Topic[] {
  const topics: Topic[] = [];
  let lastTitle = "";
  let previous: Block | undefined;
  for (const block of edition.blocks) {
    const { heading, slideType, startsCell } = block;
    if (slideType === "skip") continue;
    const carriesOn = slideType === "notes" || (startsCell && (slideType === "fragment" || slideType === "-"));
    const isTitle = heading !== undefined && heading.level <= DEEPEST_TITLE && !(carriesOn && topics.length > 0);
    if (isTitle) {
      const isOpening = heading.level === 1 && !topics.some((topic) => topic.isOpening);
      const title = isOpening ? `<header>${block.html}${byline(edition)}</header>` : `<header>${block.html}</header>`;
      lastTitle = `<header><h${heading.level}>${heading.html}</h${heading.level}></header>`;
      topics.push({ title, isOpening, pieces: [] });
    } else {
      const current = topics.at(-1);
      const isAsked = startsCell && (slideType === "slide" || slideType === "subslide");
      const leavesOpening = current?.isOpening && block.kind !== "prose" && slideType !== "notes";
      if (!current || leavesOpening || (isAsked && (current.pieces.length > 0 || current.isOpening))) {
        topics.push({ title: lastTitle, isOpening: false, pieces: [] });
      }
      topics[topics.length - 1].pieces.push(piece(block, previous));
    }
    previous = block;
  }
  return topics;
}

/** A cell's outputs wait for a key, so that the class can predict them. */
function piece(block: Block, previous: Block | undefined): string {
  const { kind, html, slideType, startsCell } = block;
  if (slideType === "notes") return `<div class="speaker" hidden>${html}</div>`;
  const waits = (startsCell && slideType === "fragment") || (kind === "output" && previous?.kind === "code");
  return `<div class="piece" data-bond="${bond(previous, block)}"${waits ? " data-waits" : ""}>${html}</div>`;
}

/** How bad it is to end a slide between two blocks, where 1 is as bad as one slide more. */
function bond(before: Block | undefined, after: Block): number {
  if (before?.heading) return 9;
  if (after.kind === "output") return before?.kind === "output" ? 2 : 6;
  if (before?.kind === "output") return after.kind === "prose" ? 1 : 0;
  if (before?.kind !== "prose") return before?.kind === "exercise" ? 0.5 : 0;
  if (after.kind !== "prose") return 3;
  return after.html.startsWith("<p>") ? 0 : 2;
}
