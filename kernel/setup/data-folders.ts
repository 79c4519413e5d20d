import { spawnSync } from "node:child_process";
import { join, posix, resolve, win32 } from "node:path";
import { InputError } from "../../machines/input-error.ts";

/** Where Jupyter keeps one user's kernels, by the rules of jupyter_core. */
export function userDataFolder(platform: NodeJS.Platform, env: NodeJS.ProcessEnv, home: string): string {
  if (env.JUPYTER_DATA_DIR) return env.JUPYTER_DATA_DIR;
  const usesPlatformFolders = !/^(no|n|false|off|0|0\.0)$/i.test(env.JUPYTER_PLATFORM_DIRS ?? "no");
  if (platform === "darwin") {
    return posix.join(home, "Library", usesPlatformFolders ? "Application Support/jupyter" : "Jupyter");
  }
  if (platform === "win32") {
    const applicationData = usesPlatformFolders ? env.LOCALAPPDATA : env.APPDATA;
    if (applicationData) return win32.join(applicationData, "jupyter");
    return win32.join(env.JUPYTER_CONFIG_DIR || win32.join(home, ".jupyter"), "data");
  }
  return posix.join(env.XDG_DATA_HOME || posix.join(home, ".local", "share"), "jupyter");
}

export function prefixDataFolder(prefix: string): string {
  return join(resolve(prefix), "share", "jupyter");
}

/** The `sys.prefix` of the active Python environment. */
export function pythonPrefix(): string {
  if (process.env.VIRTUAL_ENV) return process.env.VIRTUAL_ENV;
  for (const python of ["python3", "python"]) {
    const { status, stdout } = spawnSync(python, ["-c", "import json, sys; print(json.dumps(sys.prefix))"]);
    if (status === 0) return JSON.parse(stdout.toString());
  }
  throw new InputError("--sys-prefix needs Python on PATH. Activate the environment, or name it with --prefix DIR.");
}
