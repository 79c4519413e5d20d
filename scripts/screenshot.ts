// Photographs a lesson or notebook in real JupyterLab:
//   npm run screenshot -- FILE OUT.png [--dark] [--untrusted] [--height PIXELS] [--scroll-to TEXT]
import { execFileSync } from "node:child_process";
import { copyFileSync } from "node:fs";
import { basename, extname, join } from "node:path";
import { parseArgs } from "node:util";
import { Lab } from "../test/references/browser.ts";
import { entryPoint } from "../test/references/locations.ts";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    dark: { type: "boolean" },
    untrusted: { type: "boolean" },
    height: { type: "string", default: "900" },
    "scroll-to": { type: "string" },
  },
});
const [file, picture] = positionals;
const name = `${basename(file, extname(file))}.ipynb`;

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
  await notebook.page.screenshot({ path: picture });
} finally {
  await lab.stop();
}
