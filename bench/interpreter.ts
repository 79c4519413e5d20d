// Instructions a second on the compiled workloads, beside QEMU: npm run bench:interpreter [-- SCALE]
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { entryPoint } from "../test/references/locations.ts";
import { QEMU, qemuArguments } from "../test/references/qemu.ts";
import { buildWorkload, WORKLOADS, type Workload } from "./workloads/build.ts";

const SCALE = Number(process.argv[2] ?? 0.3);
const ROUNDS = 2;
const MACHINE = "arm1136";
const TARGET_MILLIONS = 20;

interface Finished {
  readonly output: string;
  readonly instructions: number;
}

/** Runs a program, and gives its output and its processor time, which other programs disturb less than the clock's. */
function timed(command: readonly string[]): { stdout: string; seconds: number } {
  const { status, stdout, stderr } = spawnSync("sh", ["-c", '"$@" && times >&2', "sh", ...command], {
    encoding: "utf8",
    input: "",
  });
  if (status !== 0) throw new Error(`${command.join(" ")} failed:\n${stderr}`);
  // The last two figures are the child's user and system times.
  const figures = [...stderr.matchAll(/(\d+)m([\d.]+)s/g)].slice(-2);
  return { stdout, seconds: figures.reduce((sum, [, minutes, seconds]) => sum + 60 * +minutes + +seconds, 0) };
}

function quickest(command: readonly string[]): ReturnType<typeof timed> {
  const runs = Array.from({ length: ROUNDS }, () => timed(command));
  return runs.reduce((best, each) => (each.seconds < best.seconds ? each : best));
}

/** Each time is that of a whole process, start-up included. */
function measure(workload: Workload, folder: string): { millions: number; row: Record<string, number> } {
  const elf = buildWorkload(workload, SCALE, folder);
  const ours = quickest([process.execPath, entryPoint, "run", elf, "--machine", MACHINE, "--json"]);
  const theirs = quickest([QEMU, ...qemuArguments(elf, MACHINE)]);
  const { output, instructions }: Finished = JSON.parse(ours.stdout);
  if (output !== theirs.stdout) {
    throw new Error(`${workload.name} printed ${output.trim()}, but on QEMU ${theirs.stdout.trim()}`);
  }
  const total = instructions / 1e6;
  const row = {
    "million instructions": Math.round(total),
    "corebook, a second": Math.round(total / ours.seconds),
    "QEMU, a second": Math.round(total / theirs.seconds),
    "times QEMU's time": Number((ours.seconds / theirs.seconds).toFixed(1)),
  };
  return { millions: total / ours.seconds, row };
}

if (!(SCALE > 0)) {
  console.error("The scale is a number above 0, such as 0.1. The full workloads are 1.");
  process.exit(2);
}
const folder = mkdtempSync(join(tmpdir(), "corebook-bench-"));
try {
  const results = WORKLOADS.map((workload) => ({ ...workload, ...measure(workload, folder) }));
  console.table(Object.fromEntries(results.map(({ name, set, row }) => [`${name} (${set})`, row])));
  const slowest = Math.min(...results.map(({ millions }) => millions));
  console.log(`Slowest: ${slowest.toFixed(1)} million instructions a second. The target is ${TARGET_MILLIONS}.`);
} finally {
  rmSync(folder, { recursive: true });
}
