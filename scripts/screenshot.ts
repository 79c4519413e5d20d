// Photographs a lesson or notebook in real JupyterLab:
//   npm run screenshot -- FILE OUT.png [--dark] [--untrusted] [--height PIXELS] [--scroll-to TEXT] [--pages]
// With --pages it goes on to the end of the notebook, in OUT-1.png, OUT-2.png and so on.
import { execFileSync } from "node:child_process";
import { copyFileSync } from "node:fs";
import { basename, extname, join } from "node:path";
import { parseArgs } from "node:util";
import { Lab, type NotebookPage } from "../test/references/browser.ts";
import { entryPoint } from "../test/references/locations.ts";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    dark: { type: "boolean" },
    untrusted: { type: "boolean" },
    height: { type: "string", default: "900" },
    pages: { type: "boolean" },
    "scroll-to": { type: "string" },
  },
});
if (positionals.length !== 2) throw new Error("Name a lesson or notebook, and then the picture to write.");
const [file, picture] = positionals;
const name = `${basename(file, extname(file))}.ipynb`;

async function photographPages({ page }: NotebookPage): Promise<void> {
  const scroller = page.locator(".jp-Notebook .jp-WindowedPanel-outer");
  for (let number = 1, hasMore = true; hasMore; number++) {
    const path = picture.replace(/(\.png)?$/, `-${number}.png`);
    await page.screenshot({ path });
    console.log(path);
    hasMore = await scroller.evaluate((element) => {
      const lastCell = [...element.querySelectorAll(".jp-Cell")].at(-1) as Element;
      const isCutOff = lastCell.getBoundingClientRect().bottom > element.getBoundingClientRect().bottom;
      element.scrollTop += 0.95 * element.clientHeight;
      return isCutOff;
    });
  }
}

const lab = await Lab.start();
try {
  const copy = join(lab.server.folder, name);
  if (extname(file) === ".ipynb") copyFileSync(file, copy);
  else execFileSync(process.execPath, [entryPoint, "export", file, "--to", "notebook", "-o", copy]);
  const options = { theme: values.dark ? "dark" : "light", height: Number(values.height) } as const;
  let notebook = await lab.open(name, options);
  await notebook.runAll();
  if (values.untrusted) notebook = await lab.open(await lab.saveUntrustedCopy(notebook), options);
  const cells = notebook.page.locator(".jp-Notebook .jp-Cell", { hasText: values["scroll-to"] });
  await cells.first().evaluate((cell) => cell.scrollIntoView());
  if (values.pages) await photographPages(notebook);
  else await notebook.page.screenshot({ path: picture });
} finally {
  await lab.stop();
}
