// Instructions a second on the compiled workloads, beside QEMU: npm run bench:interpreter [-- SCALE]
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { entryPoint } from "../test/references/locations.ts";
import { runOnQemu } from "../test/references/qemu.ts";
import { buildWorkload, WORKLOADS, type Workload } from "./workloads/build.ts";

const SCALE = Number(process.argv[2] ?? 0.05);
const ROUNDS = 3;
const MACHINE = "arm1136";
const TARGET_MILLIONS = 20;

interface Finished {
  readonly output: string;
  readonly instructions: number;
}

function runOnCorebook(elf: string): Finished {
  const command = [entryPoint, "run", elf, "--machine", MACHINE, "--json"];
  return JSON.parse(execFileSync(process.execPath, command, { encoding: "utf8" }));
}

/** The quickest of a few runs is the one that other programs disturbed least. */
function timed<Result>(run: () => Result): { result: Result; seconds: number } {
  const runs = Array.from({ length: ROUNDS }, () => {
    const start = performance.now();
    return { result: run(), seconds: (performance.now() - start) / 1000 };
  });
  return runs.reduce((best, each) => (each.seconds < best.seconds ? each : best));
}

/** Each time is that of a whole process, start-up included. */
function measure(workload: Workload, folder: string): { millions: number; row: Record<string, number> } {
  const elf = buildWorkload(workload, SCALE, folder);
  const ours = timed(() => runOnCorebook(elf));
  const theirs = timed(() => runOnQemu(elf, MACHINE));
  if (ours.result.output !== theirs.result) {
    throw new Error(`${workload.name} printed ${ours.result.output.trim()}, but on QEMU ${theirs.result.trim()}`);
  }
  const total = ours.result.instructions / 1e6;
  const row = {
    "million instructions": Math.round(total),
    "corebook, a second": Math.round(total / ours.seconds),
    "QEMU, a second": Math.round(total / theirs.seconds),
    "times QEMU's time": Number((ours.seconds / theirs.seconds).toFixed(1)),
  };
  return { millions: total / ours.seconds, row };
}

if (!(SCALE > 0)) {
  console.error("The scale is a number above 0, such as 0.05. The full workloads are 1.");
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
