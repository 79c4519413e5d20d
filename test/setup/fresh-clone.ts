import { cpSync, existsSync } from "node:fs";
import { join } from "node:path";
import { projectRoot, type RunOptions, runProgram, scratchFolder } from "../references/tools.ts";

/** Gives what a program printed, and throws if it failed. */
export function mustRun(program: string, args: readonly string[], options?: RunOptions): string {
  const { status, stdout, stderr } = runProgram(program, args, options);
  if (status !== 0) throw new Error(`${program} ${args.join(" ")} ended with ${status}:\n${stdout}${stderr}`);
  return stdout;
}

/** A new repository with the work tree's files, as they are now, and nothing built or installed. */
export function freshClone(name: string): string {
  const cwd = scratchFolder(name);
  const listing = mustRun("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], {
    cwd: projectRoot,
  });
  for (const file of listing.split("\0").filter((file) => file !== "" && existsSync(join(projectRoot, file)))) {
    cpSync(join(projectRoot, file), join(cwd, file));
  }
  const git = (...args: string[]) => mustRun("git", ["-c", "user.name=test", "-c", "user.email=", ...args], { cwd });
  git("init", "--quiet");
  git("add", "--all");
  git("commit", "--quiet", "--no-verify", "--no-gpg-sign", "--message", "Copy the work tree");
  return cwd;
}

/** A user's shell: without what `npm test` adds, such as this project's own programs on PATH. */
export function userShell(): NodeJS.ProcessEnv {
  const fromNpm = Object.keys(process.env).filter((name) => /^npm_(package|lifecycle|config_local_prefix)/.test(name));
  return {
    ...Object.fromEntries(fromNpm.map((name) => [name, undefined])),
    PATH: process.env.PATH?.split(":")
      .filter((folder) => !folder.includes("node_modules"))
      .join(":"),
    npm_config_prefer_offline: "true",
    npm_config_audit: "false",
  };
}
