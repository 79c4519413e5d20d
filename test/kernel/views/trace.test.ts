import fc from "fast-check";
import { expect, test } from "vitest";
import { Outline } from "../../../kernel/notebook/tracing/outline.ts";
import { openNotebook } from "../notebook/session.ts";

const COUNTDOWN = "mov r0, #1000\nloop: subs r0, r0, #1\nbne loop";
const FIBONACCI = `%%define
fib: cmp r0, #2
     bxlt lr
     push {r4, r5, r6, lr}
     mov r4, r0
     sub r0, r0, #1
     bl fib
     mov r5, r0
     sub r0, r4, #2
     bl fib
     add r0, r0, r5
     pop {r4, r5, r6, pc}`;

const rowsOf = (text: string) =>
  text
    .split("\n")
    .filter((line) => /^ *[\d,]+ {2}|^[ │]*…|stopped here/.test(line))
    .map((line) => line.trim().replace(/ +/g, " "));

async function traced(...cells: string[]) {
  const { run, pass } = openNotebook();
  for (const cell of cells.slice(0, -1)) await run(cell);
  const { text } = await pass(cells[cells.length - 1]);
  return rowsOf(text.slice(text.indexOf("Trace")));
}

test("folds the middle passes of a loop", async () => {
  expect(await traced(COUNTDOWN, "%trace")).toEqual([
    "1 1 mov r0, #1000 r0 = 1000",
    "2 2 loop: subs r0, r0, #1 r0 = 999, C = 1 (pass 1)",
    "3 3 bne loop goes to loop",
    "4 2 loop: subs r0, r0, #1 r0 = 998 (pass 2)",
    "5 3 bne loop goes to loop",
    "… 997 more passes (1,994 instructions)",
    "2,000 2 loop: subs r0, r0, #1 r0 = 0, Z = 1 (pass 1,000)",
    "2,001 3 bne loop skipped: ne needs Z = 0",
  ]);
});

test("shows a short run whole, and more of a long one when asked", async () => {
  expect(await traced(COUNTDOWN.replace("1000", "10"), "%trace")).toHaveLength(21);
  const rows = await traced(COUNTDOWN, "%trace 100");
  expect(rows.length).toBeGreaterThan(80);
  expect(rows.length).toBeLessThanOrEqual(100);
});

test("folds nested loops, and does not count a test at the top as a pass", async () => {
  const source = `mov r1, #50
    outer: mov r0, #0
    inner: cmp r0, #20
    bge done
    add r0, r0, #1
    b inner
    done: subs r1, r1, #1
    bne outer`;
  expect((await traced(source, "%trace")).filter((row) => row.includes("…"))).toEqual([
    "… 18 more passes (72 instructions)",
    "… 48 more passes (4,080 instructions)",
    "… 18 more passes (72 instructions)",
  ]);
});

test("indents calls, and leaves out the deepest of a large recursion", async () => {
  const rows = await traced(FIBONACCI, "%call fib(20)", "%trace");
  expect(rows.length).toBeLessThanOrEqual(40);
  expect(rows[6]).toMatch(/^7 2 fib: │ cmp r0, #2/);
  // fib(18) makes 4,180 calls of 11 instructions, and 4,181 of 2.
  expect(rows).toContain("│ │ … 54,342 instructions inside this call");
  expect(rows.at(-2)).toContain("(6765)");
  expect(rows.at(-1)).toContain("returns to the notebook");
});

test("ends a failed run with the instruction at fault", async () => {
  const rows = await traced("mov r1, #0xf0000000\nldr r0, [r1]", "%trace");
  expect(rows).toEqual(["1 1 mov r1, #0xf0000000 r1 = 0xf0000000", "2 ldr r0, [r1] stopped here: data abort"]);
});

test("shows the last steps of a runaway recursion", async () => {
  const rows = await traced("%limit 3000\ndown: push {lr}\nbl down", "%trace");
  expect(rows.at(-2)).toMatch(/^3,000 .*1499 deep.*bl down/);
});

test("joins the parts of a run that was stepped, changed and taken back", async () => {
  const cells = ["mov r5, #5", "%%step\nmov r0, #1\nadd r0, r0, r0\nadd r0, r0, #1", "%step", "%set r0=7", "%step 2"];
  const expected = ["1 2 mov r0, #1 r0 = 1", "2 3 add r0, r0, r0 r0 = 14", "3 4 add r0, r0, #1 r0 = 15"];
  expect(await traced(...cells, "%trace")).toEqual(expected);
  expect(await traced(...cells, "%back", "%trace")).toEqual(expected.slice(0, 2));
});

test("works in a test", async () => {
  expect(await traced(FIBONACCI, "%%test\n%call fib(1)\n%trace")).toHaveLength(2);
});

test.each([[[]], [["nop", "%reset"]], [["nop", "%%step\nnop"]]])("has nothing to show after %j", async (cells) => {
  const { pass } = openNotebook();
  for (const cell of cells) await pass(cell);
  expect((await pass("%trace")).text).toContain("nothing to trace");
});

test("repeats no output, asks for no input again, and leaves the machine and its future alone", async () => {
  const { pass, notebook } = openNotebook();
  await pass("mov r0, #7\nsvc 0x123456\nmov r4, r0\nmov r0, #65\nswi 0\nnop\nnop", { readLine: async () => "Z" });
  await pass("%back");
  const before = notebook.machine.snapshot();
  const { text, stdout } = await pass("%trace");
  expect(text).toContain("r4 = 90");
  expect(stdout).toBe("");
  expect(notebook.machine.snapshot()).toEqual(before);
  expect((await pass("%step")).text).toContain("Retraced");
});

test("can be interrupted, with nothing lost", async () => {
  const { pass, run, value } = openNotebook();
  await pass("%warnings off\nloop: add r0, r0, #1\nb loop\n%run 2000000");
  expect((await run("%trace", { signal: AbortSignal.abort() })).failure?.name).toBe("Interrupted");
  expect(value("r0")).toBe(1_000_000);
});

test("any outline fits, and accounts for every instruction once and in order", () => {
  const moves = fc.array(fc.tuple(fc.nat(9), fc.constantFrom(0, 0, 0, 0, 1, -1)), {
    minLength: 1,
    maxLength: 600,
    size: "max",
  });
  const property = fc.property(
    moves,
    fc.integer({ min: 1, max: 80 }),
    fc.nat(1),
    fc.boolean(),
    (steps, most, extra, isGenerous) => {
      const outline = new Outline(most);
      let depth = 0;
      for (const [address, change] of steps) {
        const next = Math.max(0, depth + change);
        outline.add(address, depth, next);
        depth = next;
      }
      const total = steps.length + 50 * extra;
      const rows = outline.rows(total, isGenerous);
      expect(rows.length).toBeLessThanOrEqual(most);
      let time = 0;
      for (const row of rows) {
        expect(row.time).toBe(time);
        time += row.kind === "step" ? 1 : row.count;
      }
      expect(time).toBe(total);
    },
  );
  fc.assert(property, { seed: 4, numRuns: 300 });
});

test("names the state that a return goes to, and shows Thumb code run in ARM state as what ran", async () => {
  const routine = "%%define\n.thumb\n.align 2\nf: adds r0, r0, r1\nlsls r0, r0, #0\nbx lr";
  expect((await traced(routine, "ldr r2, =f\norr r2, r2, #1\nblx r2\nnop", "%trace")).join()).toContain(
    "T = 0 (ARM state)",
  );
  expect((await traced(routine, "ldr r2, =f\nbic r2, r2, #1\nblx r2\n%run 4", "%trace"))[3]).toContain("andeq");
});
