import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, expect, test } from "vitest";
import { exportLessons } from "../../exporters/export.ts";
import { outputsOf } from "../../exporters/handout/outputs.ts";
import { handoutPage } from "../../exporters/handout/page.ts";
import { cell, lessonOf, lessonText } from "../grading/lessons.ts";
import { launchChromium } from "../references/browser.ts";
import { describeWith, runProgram, scratchFolder } from "../references/tools.ts";
import { saved } from "./samples.ts";

const counting = (count: number, line: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => line(index)).join("\n");
const SECTIONS = ["One", "Saturação", "Three", "Four", "Five", "Six"];
const LESSON = lessonText(
  ...SECTIONS.flatMap((title, index) => [
    `## ${title}\n\n${"Words to fill the page. ".repeat(20 * index + 5)}\n`,
    cell(
      `%set r1=0x9000 mem32[0x9000 + ${4 * index}]=1 ; top${index}\n${counting(12, () => "; and")}\nldr r0, [r1, #${4 * index}]! ; foot${index}`,
    ),
  ]),
  `|${"a|".repeat(12)}\n|${"-|".repeat(12)}\n|${"`0x00000000`|".repeat(11)}\`rightmost\`|\n`,
  cell(`nop ; ${"long ".repeat(60)}finish\n${counting(70, (index) => `nop ; row${index}.`)}`),
  counting(40, (index) => `1. item${index}.`),
);

async function exported(text: string, format: string, name: string) {
  const out = join(scratchFolder(), name);
  await exportLessons([saved("a.md", text)], format, out);
  return out;
}

const pagesOf = (pdf: string) => runProgram("pdftotext", ["-layout", pdf, "-"]).stdout.split("\f").slice(0, -1);

describeWith(["chromium", "pdftotext"], "a PDF, as Poppler reads it", () => {
  let pdf: string;
  let pages: string[];
  const pageOf = (pattern: RegExp) => pages.findIndex((page) => pattern.test(page)) + 1;

  beforeAll(async () => {
    pdf = await exported(LESSON, "pdf", "a.pdf");
    pages = pagesOf(pdf);
  });

  test("has a running title and page numbers, and no date", () => {
    expect(pages.length).toBeGreaterThan(5);
    for (const [index, page] of pages.entries())
      expect(page.trim()).toMatch(new RegExp(`^Homework\\s.*\\s${index + 1}$`, "s"));
    expect(runProgram("pdfinfo", [pdf])).toMatchObject({ stderr: "", stdout: expect.not.stringContaining("Date") });
  });

  test("has contents and an outline that give each heading's page", () => {
    const outline = runProgram("pdftohtml", ["-xml", "-stdout", "-i", pdf]).stdout;
    for (const title of SECTIONS) {
      const page = pageOf(new RegExp(`^\\s*${title}$`, "m"));
      expect(pages[0]).toMatch(new RegExp(`${title} +${page}\\b`));
      expect(outline).toContain(`<item page="${page}">${title}</item>`);
    }
  });

  test("keeps each listing, and each diagram, on one page", () => {
    for (const index of SECTIONS.keys()) {
      expect(pageOf(new RegExp(`foot${index}`))).toBe(pageOf(new RegExp(`top${index}`)));
    }
    const parts = pages.map((page) =>
      [/Load register/g, /r1 base/g, /r1 write-back/g].map((part) => page.match(part)?.length ?? 0),
    );
    for (const [titles, ...boxes] of parts) expect(boxes).toEqual([titles, titles]);
    expect(parts.reduce((sum, [titles]) => sum + titles, 0)).toBe(SECTIONS.length);
  });

  test("loses nothing that is too wide or too long", () => {
    const text = pages.join("");
    expect(text).toMatch(/rightmost.*finish/s);
    expect(text.match(/row\d+\./g)).toHaveLength(70);
  });
});

describeWith(["chromium", "pdftotext"], "in a browser", () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser.close());

  async function openDeck(text: string) {
    const page = await browser.newPage({ hasTouch: true, offline: true });
    await page.goto(pathToFileURL(await exported(text, "slides", "a.html")).href);
    await page.waitForSelector(".current");
    const shown = async () =>
      (await page.locator("main").innerText())
        .replace(/Homework|\s+/g, " ")
        .trim()
        .replace(/ +/g, " ");
    return { page, shown };
  }

  test("a view's script runs on the screen, and paper has its fallback", async () => {
    const html = '<p>fallback</p><script>document.currentScript.previousSibling.textContent = "live"</script>';
    const [output] = outputsOf({ cell: lessonOf().cells[0], outputs: [{ kind: "display", view: { html, text: "" } }] });
    const heading = { level: 1, id: "t", text: "", html: "" };
    const blocks = [{ kind: "prose", html: "", heading } as const, { kind: "output", html: output } as const];
    const page = await browser.newPage();
    await page.setContent(handoutPage({ title: "", authors: [], marks: [], language: "en", blocks }, {}));
    expect((await page.locator("main").innerText()).trim()).toBe("live");
    await page.emulateMedia({ media: "print" });
    expect((await page.locator("main").innerText()).trim()).toBe("fallback");
  });

  test.each([
    ["awkward content", LESSON],
    ["a lesson", readFileSync("lessons/02-addressing-modes.md", "utf8")],
  ])("slides of %s hold all of it in legible type, and print one to a page", async (name, text) => {
    const { page } = await openDeck(text);
    const outside = await page.evaluate(`[...document.querySelectorAll(".piece *")].filter((element) => {
      const [own, frame] = [element, element.closest(".body")].map((each) => each.getBoundingClientRect());
      return own.width > 0 && (own.right > frame.right + 1 || own.bottom > frame.bottom + 1);
    }).length`);
    expect(outside).toBe(0);
    const zooms = `[...document.querySelectorAll(".content")].map((each) => getComputedStyle(each).scale)`;
    expect(await page.evaluate(`Math.min(...${zooms})`)).toBeGreaterThan(0.5);
    const path = join(scratchFolder(), "a.pdf");
    await page.pdf({ path, preferCSSPageSize: true });
    const pages = pagesOf(path);
    for (const [index, printed] of pages.entries()) expect(printed).toContain(`${index + 1} / ${pages.length}`);
    if (name === "a lesson") return;
    expect(pages.join("").match(/row\d+\./g)).toHaveLength(70);
    expect(pages.join("")).toMatch(/40\. +item39/);
  });

  test("slides follow Jupyter's slide types, the keys and a finger", async () => {
    const typed = (type: string, text: string) => `+++ {"slideshow": {"slide_type": "${type}"}}\n${text}\n`;
    const { page, shown } = await openDeck(
      lessonText(
        "## Topic\nfirst\n",
        typed("fragment", "second"),
        typed("notes", "aside"),
        typed("skip", "## Skipped\nnever"),
        typed("subslide", "third"),
      ),
    );
    const after = async (key: string) => {
      await page.keyboard.press(key);
      return shown();
    };
    expect(await after("ArrowRight")).toBe("Topic first 2 / 3");
    expect(await after("Space")).toBe("Topic first second 2 / 3");
    await after("n");
    expect((await page.locator("#notes").innerText()).trim()).toBe("aside");
    expect(await after("PageDown")).toBe("Topic third 3 / 3");
    await page.reload();
    await page.waitForSelector(".current");
    expect(await after("ArrowRight")).toBe("Topic third 3 / 3");
    const touch = (clientX: number) => [{ identifier: 0, clientX }];
    await page.dispatchEvent("main", "touchstart", { touches: touch(200) });
    await page.dispatchEvent("main", "touchend", { changedTouches: touch(500) });
    expect(await shown()).toBe("Topic first second 2 / 3");
    expect(await after("Home")).toBe("1 / 3");
    await page.touchscreen.tap(900, 500);
    expect(await shown()).toBe("Topic first 2 / 3");
  });
});
