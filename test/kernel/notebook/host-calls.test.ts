import { expect, test } from "vitest";
import { openNotebook } from "./session.ts";

const TEXT = '\ntext: .asciz "Olá\\n"';

test.each([
  ["ARMSim#", "ldr r0, =text\nswi 0x02"],
  ["Linux", "mov r0, #1\nldr r1, =text\nmov r2, #5\nmov r7, #4\nsvc 0"],
  ["semihosting", "mov r0, #4\nldr r1, =text\nsvc 0x123456"],
  ["semihosting from Thumb", ".thumb\nmov r0, #4\nldr r1, =text\nsvc 0xab"],
])("%s prints", async (_, source) => {
  const { pass } = openNotebook();
  expect((await pass(source + TEXT)).stdout).toBe("Olá\n");
  await pass('%expect output == "Olá\\n"');
});

test("a handler takes over from the host, except for semihosting", async () => {
  const { pass, value } = openNotebook();
  await pass("%%at 8\nadd r5, r5, #1\nmovs pc, lr");
  const source = `ldr r0, =text\nswi 0x02\nmov r0, #4\nldr r1, =text\nsvc 0x123456${TEXT}`;
  expect([(await pass(source)).stdout, value("r5")]).toEqual(["Olá\n", 1]);
  await pass("%machine arm semihosting=off\n%%at 8\nadd r5, r5, #1\nmovs pc, lr");
  expect([(await pass(source)).stdout, value("r5")]).toEqual(["", 2]);
});

test("a call that nothing serves is a fault", async () => {
  expect((await openNotebook().run("swi 0x42")).report).toContain("%help host");
});

test("semihosting opens none of the host's files", async () => {
  const { pass, value } = openNotebook({ "secret.txt": "x" });
  await pass('mov r0, #1\nldr r1, =block\nsvc 0x123456\nblock: .word name, 0, 10\nname: .asciz "secret.txt"');
  expect(value("r0")).toBe(0xffffffff);
});

test("input is asked for once, though the cell is replayed for its diagram", async () => {
  const { pass, value } = openNotebook();
  const lines = ["-12", "34"];
  await pass("mov r0, #0\nswi 0x6c", { readLine: async () => lines.shift() });
  expect([value("r0"), lines]).toEqual([-12 >>> 0, ["34"]]);
});

test("a flood is capped, says how much is left out, and the program finishes", async () => {
  const { pass, value } = openNotebook();
  const { stdout } = await pass(
    'ldr r4, =100000\nl: ldr r0, =t\nswi 2\nsubs r4, r4, #1\nbne l\nt: .asciz "123456789\\n"',
  );
  expect(stdout).toBe(`${"123456789\n".repeat(20_000)}\n[800,000 more bytes of output not shown]\n`);
  expect(value("r4")).toBe(0);
});
