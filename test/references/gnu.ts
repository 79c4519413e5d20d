import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { runProgram, scratchFolder } from "./tools.ts";

export const GNU_TOOLS: string[] = ["arm-none-eabi-as", "arm-none-eabi-ld", "arm-none-eabi-objcopy"];

export interface GnuOptions {
  /** Such as `-march=armv6k` or `-mcpu=arm7tdmi`. */
  readonly target: string;
  readonly base: number;
  readonly bigEndian?: boolean;
}

/** Remarks on deprecated instructions can bury the errors. */
function gist(stderr: string): string {
  return (stderr.match(/^.*Error: .*$/gm)?.join("\n") ?? stderr).slice(0, 2000);
}

function run(tool: string, args: readonly string[], cwd: string): void {
  const { status, stderr } = runProgram(`arm-none-eabi-${tool}`, args, { cwd });
  if (status !== 0) throw new Error(`GNU ${tool} failed:\n${gist(stderr)}`);
}

function folderWith(source: string): string {
  const folder = scratchFolder("gnu");
  writeFileSync(join(folder, "program.s"), `${source}\n`);
  return folder;
}

/** Assembles and links with GNU binutils. Throws if they refuse the source. */
export function gnuBuild(source: string, { target, base, bigEndian }: GnuOptions): { elf: string; bytes: Buffer } {
  const folder = folderWith(source);
  const order = bigEndian ? "-EB" : "-EL";
  run("as", [target, order, "--no-warn", "program.s", "-o", "program.o"], folder);
  const address = `0x${base.toString(16)}`;
  run("ld", [order, `-Ttext=${address}`, "-e", address, "program.o", "-o", "program.elf"], folder);
  run("objcopy", ["-O", "binary", "program.elf", "program.bin"], folder);
  return { elf: join(folder, "program.elf"), bytes: readFileSync(join(folder, "program.bin")) };
}

/**
 * GNU as's error for each line that it refuses, by line number. It finds values that do not fit in a second stage,
 * which it reaches only without earlier errors, so refused lines are replaced by `filler` until none is left.
 */
export function gnuRefusals(source: string, target: string, filler = ""): Map<number, string> {
  const refusals = new Map<number, string>();
  const lines = source.split("\n");
  for (;;) {
    const cwd = folderWith(lines.join("\n"));
    const { status, stderr } = runProgram("arm-none-eabi-as", [target, "--no-warn", "program.s"], { cwd });
    if (status === 0) return refusals;
    const known = refusals.size;
    for (const [, line, message] of stderr.matchAll(/^program\.s:(\d+): Error: (.*)$/gm)) {
      refusals.set(Number(line), message);
      lines[Number(line) - 1] = filler;
    }
    if (refusals.size === known) throw new Error(`GNU as failed:\n${gist(stderr)}`);
  }
}
