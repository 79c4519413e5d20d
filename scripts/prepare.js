// npm runs this after installing a clone, before packing, and when it installs from a git URL.
import { execSync } from "node:child_process";
import { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from "node:fs";
import { basename, join } from "node:path";

/**
 * To prepare a git URL, npm runs "npm install" in a temporary clone. If the user's install is global, so is that one,
 * and it leaves a link to the clone where the package is about to be unpacked (https://github.com/npm/cli/issues/3692).
 * It would also wipe the dependencies unpacked meanwhile, but npm holds those back for a package that has
 * bundleDependencies, which is why package.json names one.
 */
function removeLinkToTemporaryClone() {
  const prefix = process.env.npm_config_global_prefix;
  if (prefix === undefined || !basename(process.cwd()).startsWith("git-clone")) return;
  const folder = join(prefix, process.platform === "win32" ? "" : "lib", "node_modules", "corebook");
  if (!existsSync(folder) || !lstatSync(folder).isSymbolicLink() || realpathSync(folder) !== realpathSync(".")) return;
  unlinkSync(folder);
  mkdirSync(folder);
}

removeLinkToTemporaryClone();

// A global install gets here with no packages, and hands its own settings down to any npm that we run.
if (!existsSync("node_modules/esbuild")) {
  const local = "--global=false --location=project --dry-run=false";
  execSync(`npm ci --include=dev --ignore-scripts ${local} --no-audit --no-fund`, { stdio: ["ignore", 2, 2] });
}
await import("./build.js");
