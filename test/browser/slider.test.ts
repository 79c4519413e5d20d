import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Browser, Page } from "playwright-core";
import { afterAll, beforeAll, expect, test } from "vitest";
import { cell, lessonText } from "../grading/lessons.ts";
import { launchChromium } from "../references/browser.ts";
import { entryPoint } from "../references/locations.ts";
import { describeWith, runProgram, scratchFolder } from "../references/tools.ts";

const RUNNING_TOTAL = `
      ldr r1, =table
      mov r2, #3
loop: ldr r3, [r1]
      add r0, r0, r3
      str r0, [r1], #4
      subs r2, r2, #1
      bne loop
.data
table: .word 5, -9, 700`;

describeWith(["chromium"], "the slider in a handout", () => {
  let browser: Browser;
  let address: string;

  beforeAll(async () => {
    const [lesson, handout] = ["total.md", "total.html"].map((name) => join(scratchFolder(), name));
    writeFileSync(lesson, lessonText(cell(RUNNING_TOTAL.trim()), cell("mov r0, #4\nnop\nadd r0, r0, r0")));
    const exported = runProgram(process.execPath, [entryPoint, "export", lesson, "--to", "handout", "-o", handout]);
    expect(exported.status, exported.stderr).toBe(0);
    address = pathToFileURL(handout).href;
    browser = await launchChromium();
  });
  afterAll(() => browser?.close());

  async function opened(javaScriptEnabled: boolean) {
    const page = await browser.newPage({ offline: true, javaScriptEnabled });
    await page.goto(address);
    expect(await page.locator("details table:visible, input:visible").count()).toBe(0);
    await page.locator("summary:visible", { hasText: "Step through these 17 instructions" }).click();
    return page;
  }

  const textsOf = async (page: Page, selector: string) =>
    (await page.locator(selector).allInnerTexts()).map((text) => text.replace(/\s+/g, " ").trim());

  test("moves by dragging, buttons and keys", async () => {
    const page = await opened(true);
    const slider = page.getByRole("slider");
    await slider.fill("10");
    expect(await textsOf(page, ".cb-new")).toEqual([
      "ran 5 str r0, [r1], #4",
      expect.stringMatching(/^• r1 /),
      expect.stringMatching(/^• \[0x\w+\] 0xfffffffc \(-4\) table\+4$/),
    ]);
    await page.getByRole("button", { name: "Back" }).click();
    expect(await textsOf(page, ".cb-new")).toEqual(["ran 4 add r0, r0, r3", "• r0 0xfffffffc (-4)"]);
    expect(await textsOf(page, ".cb-next")).toEqual(["next 5 str r0, [r1], #4"]);
    await page.keyboard.press("ArrowLeft");
    await slider.press("ArrowLeft");
    expect(await textsOf(page, ".cb-said")).toEqual(["Step 7 of 17: bne loop — goes to loop"]);
    const box = await slider.boundingBox();
    if (!box) throw new Error("The slider cannot be seen.");
    await page.mouse.move(box.x + box.width / 2, box.y + box.height / 2);
    await page.mouse.down();
    await page.mouse.move(box.x + box.width + 20, box.y + box.height / 2);
    await page.mouse.up();
    expect(await textsOf(page, ".cb-said")).toEqual(["Step 17 of 17: bne loop — skipped: ne needs Z = 0"]);
    expect((await textsOf(page, ".cb-parts"))[0]).toContain("r0 0x000002b8 (696)");
    expect(await page.locator("details table:visible").count()).toBe(0);
  });

  test("is a table where scripts are off", async () => {
    const page = await opened(false);
    expect(await textsOf(page, "details tr:visible")).toContain("14 4 add r0, r0, r3 r0 = 696");
    expect(await page.getByRole("slider").count()).toBe(0);
  });

  test("is a table on paper, for a short run", async () => {
    const page = await opened(true);
    await page.emulateMedia({ media: "print" });
    expect(await textsOf(page, "details tr:visible")).toContain("3 3 add r0, r0, r0 r0 = 8");
    expect(await page.locator("summary:visible").count()).toBe(1);
    expect(await page.locator("input:visible").count()).toBe(0);
  });
});
