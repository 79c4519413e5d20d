import { afterAll, beforeAll, expect, test } from "vitest";
import { Lab, type NotebookPage } from "../references/browser.ts";

const ROUTINE = "%%define\ndouble:  ; ×2, à la shift\n  add r0, r0, r0\n  bx lr";
const CALLER = "mov r0, #21\nbl double\nmov r1, r0";

let lab: Lab;
let notebook: NotebookPage;

beforeAll(async () => {
  lab = await Lab.start();
  lab.writeNotebook("debug.ipynb", [ROUTINE, CALLER, "```asm\nsub r2, r2, #1\n```"]);
  notebook = await lab.open("debug.ipynb");
});
afterAll(() => lab.stop());

const cell = (index: number) => notebook.page.locator(".jp-Notebook .jp-Cell").nth(index);
const select = (index: number) =>
  notebook.page.evaluate(`void (jupyterapp.shell.currentWidget.content.activeCellIndex = ${index})`);

/** The variable of JupyterLab's theme that colours a token. */
async function colourOf(index: number, within: string, text: string) {
  const token = cell(index).locator(`${within} span[class]`).getByText(text, { exact: true }).first();
  return token.evaluate((element) => {
    const rules = [...document.styleSheets].flatMap((sheet) => [...sheet.cssRules]);
    const rule = rules.find((each) => each instanceof CSSStyleRule && each.selectorText === `.${element.className}`);
    return /--jp-mirror-editor-([\w-]+)-color/.exec(rule?.cssText ?? "")?.[1];
  });
}

test("assembly and commands are highlighted, in code and in Markdown", async () => {
  const texts = ["%%define", "double:", "; ×2, à la shift", "add", "r0"];
  const colours = await Promise.all(texts.map((text) => colourOf(0, ".cm-line", text)));
  expect(colours).toEqual(["operator", "def", "comment", "keyword", "variable-2"]);
  expect(await colourOf(1, ".cm-line", "#21")).toBe("number");
  await select(2);
  await notebook.command("notebook:change-cell-to-markdown");
  await notebook.command("notebook:run-cell");
  expect(await colourOf(2, ".jp-RenderedMarkdown code", "sub")).toBe("keyword");
});

test("Ctrl-/ comments a line out with a semicolon, and in again", async () => {
  const line = cell(1).locator(".cm-line").first();
  await line.click();
  await notebook.page.keyboard.press("ControlOrMeta+/");
  await expect.poll(() => line.textContent()).toBe("; mov r0, #21");
  await notebook.page.keyboard.press("ControlOrMeta+/");
  await expect.poll(() => line.textContent()).toBe("mov r0, #21");
});

test("the debugger stops at a breakpoint in the gutter, steps and shows a register", async () => {
  const { page } = notebook;
  const currentLine = (text: string) => page.locator(".jp-Notebook .jp-DebuggerEditor-highlight", { hasText: text });
  const register = (name: string, value: string) =>
    page
      .locator(".jp-DebuggerVariables-body .jp-TreeItem", { has: page.getByText(name, { exact: true }) })
      .getByText(value);
  await select(0);
  await notebook.command("notebook:run-cell");
  await page.getByTitle("Enable Debugger").click();
  // The label's line has no instruction, so its breakpoint moves down.
  await cell(0).locator(".cm-breakpoint-gutter .cm-gutterElement:visible").nth(1).click();
  await page.locator(".jp-DebuggerBreakpoint").waitFor();
  await select(1);
  const run = notebook.command("notebook:run-cell");

  await currentLine("add r0, r0, r0").waitFor();
  await register("r0", "0x00000015 (21)").waitFor();
  expect(await page.locator(".jp-DebuggerCallstackFrame-name").allTextContents()).toEqual(["double", "cell 2"]);
  expect(await page.locator(".jp-DebuggerCallstackFrame-location").first().textContent()).toBe("Cell [1]:3");
  await notebook.command("debugger:next");
  await currentLine("bx lr").waitFor();
  await register("r0", "0x0000002a (42)").waitFor();
  await notebook.command("debugger:stepOut");
  await currentLine("mov r1, r0").waitFor();
  await notebook.command("debugger:continue");
  await run;
  await register("r1", "0x0000002a (42)").waitFor();
  expect((await notebook.codeCells())[1]).toMatchObject({ prompt: "[2]:", hasError: false });
});
