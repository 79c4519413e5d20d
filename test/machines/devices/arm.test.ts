import { describe, expect, test } from "vitest";
import { ENABLE_IRQ, IRQ_VECTOR, started } from "./programs.ts";

describe("the names of registers", () => {
  test("are the addresses of the DE1-SoC, in assembly and in commands", async () => {
    const { pass, value } = await started("arm");
    await pass("ldr r0, =LED_DATA\nldr r1, =BUTTON_EDGES - BUTTON_DATA");
    const found = ["r0", "r1", "SWITCH_DATA", "BUTTON_DATA", "CONSOLE_DATA", "TIMER_LOAD"].map(
      (name) => value(name) >>> 0,
    );
    expect(found).toEqual([0xff200000, 12, 0xff200040, 0xff200050, 0xff201000, 0xfffec600]);
  });

  test.each([
    [".equ LED_DATA, 7\nldr r0, =LED_DATA"],
    ["ldr r0, =LED_DATA\n.equ LED_DATA, 7"],
    [".equ led_data, 7", "ldr r0, =LED_DATA"],
    [".ifndef LED_DATA\n.equ LED_DATA, 7\n.endif\nldr r0, =LED_DATA"],
    [".data\nLED_DATA: .word 7", "ldr r0, =LED_DATA\nldr r0, [r0]"],
  ])("give way to the user's own: %j", async (...cells) => {
    const { value } = await started("arm", ...cells);
    expect(value("r0")).toBe(7);
    expect(value("LED_DATA") >>> 0).not.toBe(0xff200000);
  });
});

test("a picture names a device register, and does not say that it keeps what is stored", async () => {
  const { pass } = await started("arm", "%set r0=TIMER_STATUS r1=1");
  const { text } = await pass("%explain str r1, [r0]");
  expect(text).toMatch(/goes to the device register at .*TIMER_STATUS/);
  expect(text).not.toContain("becomes");
});

describe("the timer", () => {
  // The Cortex-A9 MPCore manual: an interval is (PRESCALER + 1) × (LOAD + 1) clocks.
  test.each([
    [9, 0, [9, 19, 29]],
    [9, 2, [27, 57, 87]],
    [24, 1, [48, 98, 148]],
  ])("with LOAD %i and PRESCALER %i expires at %j", async (load, prescaler, times) => {
    const { machine, set, pass, value } = await started("arm", "%%define\nidle: nop\nb idle");
    await set({ TIMER_LOAD: load, TIMER_CONTROL: (prescaler << 8) | 7 });
    await pass("%set pc=idle");
    const seen = [];
    while (machine.time < times[2]) {
      machine.run(1);
      if (!machine.peripherals.requests) continue;
      seen.push(machine.time);
      machine.peripherals.store(4, value("TIMER_STATUS"), 1);
    }
    expect(seen).toEqual(times);
  });

  test("counts down through 0 and reloads, or stays at 0, or stands still", async () => {
    const { set, wait, peek } = await started("arm");
    await set({ TIMER_LOAD: 4, TIMER_CONTROL: 3 });
    await wait(3);
    expect([peek("TIMER_COUNT"), peek("TIMER_STATUS")]).toEqual([1, 0]);
    await wait(13);
    expect([peek("TIMER_COUNT"), peek("TIMER_STATUS")]).toEqual([3, 1]);
    await set({ TIMER_CONTROL: 0, TIMER_STATUS: 0 });
    await wait(9);
    expect([peek("TIMER_COUNT"), peek("TIMER_STATUS")]).toEqual([3, 1]);
    await set({ TIMER_CONTROL: 1 });
    await wait(9);
    await set({ TIMER_STATUS: 1 });
    await wait(9);
    expect([peek("TIMER_COUNT"), peek("TIMER_STATUS")]).toEqual([0, 0]);
  });

  test("wakes `wfi` on time even with IRQ masked, and without it `wfi` ends the run", async () => {
    const { set, pass, value, machine } = await started("arm", "wfi\nmov r0, #1");
    expect(value("r0")).toBe(0);
    const start = machine.time;
    await set({ TIMER_LOAD: 5_000_000, TIMER_CONTROL: 5 });
    await pass("wfi\nmov r0, #1\n%expect r0 == 1 && instructions == 2");
    expect(machine.time - start).toBe(5_000_001);
  });
});

describe("the console", () => {
  test("echoes by polling", async () => {
    const { pass } = await started("arm", '%input "hé\\n" after 40 every 25');
    const { stdout } = await pass(`ldr r1, =CONSOLE_DATA
      1: ldr r0, [r1]
      tst r0, #0x8000
      beq 1b
      strb r0, [r1]
      and r0, r0, #255
      cmp r0, #10
      bne 1b`);
    expect(stdout).toBe("hé\n");
  });

  test("echoes by interrupts while the program spins", async () => {
    const handler = "%%define\nhandler: ldr r0, [r1]\nstr r0, [r1]\nadd r2, r2, #1\nsubs pc, lr, #4";
    const { pass, value } = await started("arm", handler, IRQ_VECTOR, '%input "abc" after 1000 every 1000');
    const { stdout } = await pass(`ldr r1, =CONSOLE_DATA\nmov r0, #1\nstr r0, [r1, #4]\n${ENABLE_IRQ}\nb .`);
    expect([stdout, value("r2")]).toEqual(["abc", 3]);
  });

  test("loses no key to a look, and prints for `%set`", async () => {
    const { pass, load } = await started("arm", '%input "ab"\n%device console\n%mem CONSOLE_DATA 2');
    expect([1, 2, 3].map(() => load("CONSOLE_DATA"))).toEqual([0x18061, 0x8062, 0]);
    expect((await pass("%set mem8[CONSOLE_DATA]='x'")).stdout).toBe("x");
  });
});

describe("LEDs, buttons and switches", () => {
  test("a press is remembered until a 1 is written, and requests only if it is let through", async () => {
    const { pass, peek, set, machine } = await started("arm", "%pin button1=1 button3=1\n%pin button1=0");
    expect([peek("BUTTON_DATA"), peek("BUTTON_EDGES"), machine.peripherals.requests]).toEqual([8, 10, 0]);
    await set({ BUTTON_MASK: 2 });
    expect(machine.peripherals.requests).toBe(1);
    await set({ BUTTON_EDGES: 2 });
    await pass("%pin button3=1");
    expect([peek("BUTTON_EDGES"), machine.peripherals.requests]).toEqual([8, 0]);
  });

  test("`after N` changes a pin when exactly N instructions have run", async () => {
    const { value } = await started(
      "arm",
      "%set r0=SWITCH_DATA\n%pin switch9=1 after 2",
      "nop\nldr r1, [r0]\nldr r2, [r0]",
    );
    expect([value("r1"), value("r2")]).toEqual([0, 512]);
  });

  test("show in what changed, on the board, by field and in the memory map", async () => {
    const { pass } = await started("arm", "%set mem32[LED_DATA]=1\n%pin button2=1");
    expect((await pass("ldr r0, =LED_DATA\nmov r1, #4\nstr r1, [r0]")).text).toMatch(
      /led2 +off +→ +lit\nled0 +lit +→ +off/,
    );
    expect((await pass("%board")).text).toMatch(/3:off +2:lit +1:off[\s\S]*3:up +2:down/);
    expect((await pass("%device leds")).text).toMatch(/LIT +9:0 +0b0000000100/);
    expect((await pass("%machine")).text).toMatch(/timer +0xfffec600 +0xfffec60f/);
  });
});

test.each([
  ["arm", "%pin button9=1", "no input pin called `button9`"],
  ["arm", "%pin button0=1 button1=2", "at 0 or 1"],
  ["arm", "%pin button0=1 after -1", "0 or more"],
  ["arm", "%input 300", "0 to 255"],
  ["arm", "%device uart", "`console`"],
  ["arm", "%set mem32[BUTTON_DATA]=1", "can only be read"],
  ["arm", "%set mem32[LED_DATA+4]=1", "no register at 0xff200004"],
  ["arm", "%set mem32[LED_DATA]=[1, 2]", "one number"],
  ["arm7tdmi", "%board", "`%machine arm`"],
  ["arm926", '%input "a"', "no console device"],
  ["at91sam9260", "ldr r0, =0xfffffd44\nstr r0, [r0]", "the register at 0xfffffd44"],
  ["at91sam9260", "%set mem32[AIC_DCR]=1", "protect mode"],
])("%s refuses %j and changes no device", async (name, cell, message) => {
  const { run, machine } = await started(name);
  const before = machine.snapshot().parts;
  expect((await run(cell)).report).toContain(message);
  expect(machine.snapshot().parts).toEqual(before);
});
