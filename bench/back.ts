// How long `%back` takes after a long run, beside running the program again: npm run bench:back [-- MILLIONS]
import { setImmediate } from "node:timers/promises";
import { Notebook } from "../kernel/notebook/notebook.ts";
import { HISTORY_BYTES } from "../kernel/notebook/time/history.ts";
import { InputError } from "../machines/input-error.ts";

const INSTRUCTIONS = Math.round(Number(process.argv[2] ?? 100) * 1e6);
const TARGET_MILLISECONDS = 200;
const MEBIBYTE = 2 ** 20;

/** Both run for ever. The second writes to every page of 8 MiB, over and over. */
const PROGRAMS = {
  arithmetic: `
    loop: add r0, r0, #1
          eor r1, r1, r0, ror #7
          b loop`,
  "dirties 8 MiB": `
    again: mov r1, #0x100000
    fill:  add r0, r0, #1
           str r0, [r1], #256
           cmp r1, #0x900000
           blo fill
           b again`,
};

function newNotebook(): Notebook {
  const readFile = (): never => {
    throw new InputError("the benchmark has no files");
  };
  return new Notebook({ readFile, pause: () => setImmediate() }, { limit: INSTRUCTIONS });
}

/** Milliseconds of processor time, which other programs disturb less than the clock's. The cell's views are drawn. */
async function timed(notebook: Notebook, source: string): Promise<number> {
  const start = process.cpuUsage();
  const failure = await notebook.execute({ source, emit: () => {} });
  if (failure) throw new Error(`${source} failed: ${failure.message}`);
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1000;
}

async function memoryInUse(): Promise<number> {
  // Buffers are freed a moment after the collection that finds them.
  for (let round = 0; round < 3; round++) {
    globalThis.gc?.();
    await setImmediate();
  }
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

function requireSameState(travelled: Notebook, direct: Notebook): void {
  const [a, b] = [travelled, direct].map(({ machine }) => machine);
  const contents = [a, b].map(({ memory }) => Buffer.from(memory.bus.read(0x100000, 8 * MEBIBYTE)));
  if (a.core.state.join() !== b.core.state.join() || !contents[0].equals(contents[1]))
    throw new Error("Going back left the machine in another state than running there does.");
}

async function measure(program: string): Promise<Record<string, number>> {
  const half = Math.floor(INSTRUCTIONS / 2);
  const notebook = newNotebook();
  const empty = await memoryInUse();
  await timed(notebook, `${program}\n%run ${INSTRUCTIONS}`);
  const history = (await memoryInUse()) - empty;
  const start = performance.now();
  const one = await timed(notebook, "%back");
  const byClock = performance.now() - start;
  const peer = newNotebook();
  await timed(peer, "%warnings off");
  const toHalf = await timed(peer, `${program}\n%run ${INSTRUCTIONS - 1 - half}`);
  const far = await timed(notebook, `%back ${half}`);
  requireSameState(notebook, peer);
  const afterFar = await timed(notebook, "%back");
  const again = toHalf + (await timed(peer, `%run ${half}`));
  return {
    "%back (ms)": Math.round(one),
    "by the clock": Math.round(byClock),
    "run again to there (ms)": Math.round(again),
    "%back by half (ms)": Math.round(far),
    "run again to half (ms)": Math.round(toHalf),
    "next %back (ms)": Math.round(afterFar),
    "history (MiB)": Number((history / MEBIBYTE).toFixed(1)),
  };
}

if (!(INSTRUCTIONS >= 1e6) || !globalThis.gc) {
  console.error("Usage: npm run bench:back [-- MILLIONS], with 1 million instructions or more. The default is 100.");
  process.exit(2);
}
const results: Record<string, Record<string, number>> = {};
for (const [name, program] of Object.entries(PROGRAMS)) results[name] = await measure(program);
console.table(results);
const slowest = Math.max(...Object.values(results).map((row) => row["%back (ms)"]));
console.log(`Slowest step back: ${slowest} ms. The target is ${TARGET_MILLISECONDS}.`);
console.log(`The cap on history is ${HISTORY_BYTES / MEBIBYTE} MiB.`);
if (slowest >= TARGET_MILLISECONDS) process.exitCode = 1;
