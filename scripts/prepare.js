// npm runs this after installing a clone, before packing, and when it installs from a git URL.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";

// A global install from a git URL gets here with no packages, and hands its own settings down to any npm that we run.
if (!existsSync("node_modules/esbuild")) {
  execSync("npm ci --include=dev --ignore-scripts --global=false --location=project --no-audit --no-fund", {
    stdio: ["ignore", 2, 2],
  });
}
await import("./build.js");
