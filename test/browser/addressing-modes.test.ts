import { join } from "node:path";
import { afterAll, beforeAll, expect, it } from "vitest";
import { Lab, type NotebookPage } from "../references/browser.ts";
import { corebook, describeWith, projectRoot } from "../references/tools.ts";

type Cells = Awaited<ReturnType<NotebookPage["codeCells"]>>;

const NAME = "02-addressing-modes.ipynb";
const MEANT_TO_FAIL = "mov r0, #0x12345678";

/** A 32-bit value in hex, however many zeros lead it. */
const hex = (value: number) => new RegExp(`0x0*${value.toString(16)}\\b`, "i");

function outputOf(cells: Cells, line: string): string {
  const found = cells.filter(({ source }) => source.split("\n").includes(line));
  expect(found.map(({ source }) => source)).toHaveLength(1);
  return found[0].output;
}

/** The README's picture. */
async function photograph({ page }: NotebookPage, path: string): Promise<void> {
  const cell = page.locator(".jp-CodeCell", { hasText: "ldr r0, [r1, r2, lsl #2]" }).first();
  await cell.evaluate((element) => element.scrollIntoView());
  await page.screenshot({ path });
}

describeWith(["chromium", "python:jupyterlab"], '"Addressing modes" in JupyterLab, after Run All Cells', () => {
  let lab: Lab;
  let notebook: NotebookPage;
  let cells: Cells;

  beforeAll(async () => {
    lab = await Lab.start();
    const lesson = join(projectRoot, "lessons", "02-addressing-modes.md");
    const exported = corebook(["export", lesson, "--to", "notebook", "-o", NAME], { cwd: lab.server.folder });
    expect(exported.status).toBe(0);
    notebook = await lab.open(NAME);
    await notebook.runAll();
    cells = await notebook.codeCells();
    if (process.env.COREBOOK_PICTURE) await photograph(notebook, process.env.COREBOOK_PICTURE);
  });

  afterAll(() => lab?.stop());

  it("has run every cell, in order", async () => {
    expect(await notebook.page.locator(".jp-Notebook h1").innerText()).toContain("Addressing modes");
    expect(cells.length).toBeGreaterThan(30);
    expect(cells.map(({ prompt }) => prompt)).toEqual(cells.map((_, index) => `[${index + 1}]:`));
  });

  it("shows an error only where one is meant, with its fix", () => {
    expect(cells.filter(({ hasError }) => hasError).map(({ source }) => source)).toEqual([MEANT_TO_FAIL]);
    expect(outputOf(cells, MEANT_TO_FAIL)).toContain("ldr r0, =0x12345678");
  });

  // The primes 2, 3, 5, 7, 11, 13 are words at 0x1000, and the byte at 0x3001 is -5.
  it.each([
    ["ldr r0, [r1, #4]!", [hex(0x1000), hex(0x1004), hex(3), /write-back/i]],
    ["ldr r0, [r1], #4", [hex(0x1000), hex(0x1004), hex(2), /post-indexed/i]],
    ["ldr r0, [r1, r2, lsl #2]", [hex(0x1010), hex(11), /primes/]],
    ["str r0, [r1, -r2, lsl #3]!", [hex(0x2020), hex(0x2008), /\b99\b/]],
    ["ldrsb r0, [r1, #1]", [hex(0x3001), hex(0xfffffffb), /[-−]5\b/]],
    ["stmdb r1!, {r4-r6}", [hex(0x2034), hex(0x2038), hex(0x203c), /r4/, /r5/, /r6/]],
  ])("explains %s", (line, facts) => {
    for (const fact of facts) expect(outputOf(cells, line)).toMatch(fact);
  });

  it("draws its views as HTML, none wider than the page", async () => {
    const views = notebook.page.locator('.jp-OutputArea-output[data-mime-type="text/html"]');
    expect(await views.count()).toBeGreaterThan(25);
    const tooWide = await views.evaluateAll((all) =>
      all.filter((view) => view.scrollWidth > view.clientWidth + 1).map((view) => view.textContent),
    );
    expect(tooWide).toEqual([]);
  });

  it("completes on Tab, and explains a mnemonic on Shift-Tab", async () => {
    const { page } = notebook;
    await notebook.command("notebook:insert-cell-below");
    await notebook.command("notebook:enter-edit-mode");
    await page.keyboard.type("ldrs");
    await page.keyboard.press("Tab");
    await page.locator(".jp-Completer-item", { hasText: "ldrsh" }).first().click();
    await page.keyboard.press("Shift+Tab");
    expect(await page.locator(".jp-Tooltip").innerText()).toMatch(/halfword/i);
  });

  it("says the same when it is opened by someone who does not trust it", async () => {
    const copy = await lab.open(await lab.saveUntrustedCopy(notebook), { theme: "dark" });
    const words = (all: Cells) => all.map(({ output }) => output.replace(/\s+/g, "")).filter((text) => text !== "");
    await expect.poll(async () => words(await copy.codeCells()), { timeout: 30_000 }).toEqual(words(cells));
    expect(await copy.page.evaluate("jupyterapp.shell.currentWidget.model.cells.get(3).trusted")).toBe(false);
  });
});
