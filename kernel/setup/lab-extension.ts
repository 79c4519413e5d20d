import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { version } from "../../package.json";
import { KERNEL_NAME } from "../notebook/identity.ts";
import { packageFile } from "./package-files.ts";
import { replaceFile } from "./replace-file.ts";

const SCRIPT = /^remoteEntry\.\w+\.js$/;

/** Browsers keep an extension's script for good, so its name changes with its contents. */
function builtScript(): { readonly name: string; readonly text: string } {
  const text = readFileSync(packageFile("dist/lab-extension.js"), "utf8");
  return { name: `remoteEntry.${createHash("sha256").update(text).digest("hex").slice(0, 20)}.js`, text };
}

export function extensionFolder(dataFolder: string): string {
  return join(dataFolder, "labextensions", KERNEL_NAME);
}

/** JupyterLab finds a prebuilt extension by its folder alone, the next time that its page is loaded. */
export function installExtension(dataFolder: string): void {
  const folder = extensionFolder(dataFolder);
  const scripts = join(folder, "static");
  const { name, text } = builtScript();
  const manifest = {
    name: KERNEL_NAME,
    version,
    description: "Highlights assembly in corebook's notebooks",
    jupyterlab: { extension: true, _build: { load: `static/${name}`, extension: "./extension" } },
  };
  mkdirSync(scripts, { recursive: true });
  replaceFile(join(scripts, name), text);
  replaceFile(join(folder, "package.json"), `${JSON.stringify(manifest, null, 2)}\n`);
  for (const old of readdirSync(scripts))
    if (old !== name && SCRIPT.test(old)) rmSync(join(scripts, old), { force: true });
}

/** Whether the extension in one of Jupyter's data folders is all there. */
export function hasExtension(dataFolder: string): boolean {
  const folder = extensionFolder(dataFolder);
  try {
    const { load } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8")).jupyterlab._build;
    return readFileSync(join(folder, load)).length > 0;
  } catch {
    return false;
  }
}
