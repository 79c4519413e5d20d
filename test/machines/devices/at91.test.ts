import { describe, expect, test } from "vitest";
import { started } from "./programs.ts";

test("SRAM0 answers at 0 too, and cells and the stack are in SDRAM", async () => {
  const { value, pass } = await started(
    "at91sam9260",
    "mov r0, #0x200000\nstr r0, [r0, #0x100]\nmov r1, #0\nldr r1, [r1, #0x100]",
  );
  expect([value("r1"), value("mem32[0x300100]"), value("pc") >>> 28, value("sp") >>> 28]).toEqual([0x200000, 0, 2, 2]);
  expect((await pass("str r0, [sp, #-4]")).text).toContain("[0x20fffefc]");
  await pass("%undo\n%undo");
  expect([value("mem32[0x100]"), value("mem32[0x200100]")]).toEqual([0, 0]);
});

test("it has the ARM926's CP15, and takes its options", async () => {
  const { value } = await started("at91sam9260 tlb=4 dcache=8K", "mrc p15, 0, r0, c0, c0, 0");
  expect(value("r0") & 0xfffffff0).toBe(0x41069260);
});

describe("the PIT", () => {
  test.each([0, 1, 9])("with PIV %i has a period of 16 × (PIV + 1)", async (piv) => {
    const { set, pass, machine, load } = await started("at91sam9260", "%%define\nidle: nop\nb idle");
    await set({ AIC_IECR: 2, PIT_MR: 0x3000000 | piv });
    await pass("%set pc=idle");
    const seen = [];
    while (machine.time < 48 * (piv + 1)) {
      machine.run(1);
      if (machine.peripherals.requests) seen.push([machine.time, load("PIT_PIVR")]);
    }
    expect(seen).toEqual([16, 32, 48].map((time) => [time * (piv + 1), 1 << 20]));
  });

  test("counts missed periods, which PIVR clears and PIIR does not", async () => {
    const { set, wait, load } = await started("at91sam9260");
    expect(load("PIT_MR")).toBe(0xfffff);
    await set({ PIT_MR: 0x1000002 });
    await wait(16 * 11);
    const reads = ["PIT_PIIR", "PIT_SR", "PIT_PIVR", "PIT_SR", "PIT_PIVR"].map(load);
    expect(reads).toEqual([0x300002, 1, 0x300002, 0, 2]);
  });

  test("finishes its period when it is turned off", async () => {
    const { set, wait, load } = await started("at91sam9260");
    await set({ PIT_MR: 0x1000003 });
    await wait(20);
    await set({ PIT_MR: 3 });
    await wait(12);
    expect(load("PIT_PIIR")).toBe(2);
    await wait(200);
    expect(load("PIT_PIIR")).toBe(1 << 20);
  });
});

describe("the debug UART", () => {
  test("echoes by polling, once it is turned on", async () => {
    const { pass, peek } = await started("at91sam9260", '%input "ok\\n"');
    expect([(await pass("%set mem32[DBGU_THR]='x'")).stdout, peek("DBGU_SR")]).toEqual(["", 0]);
    const { stdout } = await pass(`ldr r1, =DBGU_CR
      mov r0, #0x50
      str r0, [r1]
      1: ldr r0, [r1, #0x14]
      tst r0, #1
      beq 1b
      ldr r0, [r1, #0x18]
      str r0, [r1, #0x1c]
      cmp r0, #10
      bne 1b`);
    expect([stdout, peek("DBGU_SR")]).toEqual(["ok\n", 0x202]);
  });

  test("shares source 1 with the PIT, which stays pending until both are served", async () => {
    const { set, wait, load } = await started("at91sam9260", '%input "a"');
    await set({ DBGU_CR: 0x10, DBGU_IER: 1, PIT_MR: 0x3000000 });
    await wait(16);
    expect(["AIC_IPR", "DBGU_RHR", "AIC_IPR", "PIT_PIVR", "AIC_IPR"].map(load)).toEqual([2, 97, 2, 1 << 20, 0]);
  });

  test("makes an edge for each key", async () => {
    const { set, wait, load } = await started("at91sam9260", '%input "ab"');
    await set({ AIC_SMR1: 0x20, DBGU_CR: 0x10, DBGU_IER: 1, AIC_ICCR: 2 });
    expect(["AIC_IPR", "DBGU_RHR"].map(load)).toEqual([0, 97]);
    await wait(1);
    expect(["AIC_IPR", "DBGU_RHR"].map(load)).toEqual([2, 98]);
  });
});

describe("a PIO", () => {
  test("drives its outputs, and ODSR writes only the bits of OWSR", async () => {
    const { set, peek, pass } = await started("at91sam9260");
    await set({ PMC_PCER: 8, PIOB_OER: 15, PIOB_SODR: 7, PIOB_CODR: 2, PIOB_OWER: 12, PIOB_ODSR: 10 });
    expect([peek("PIOB_ODSR"), peek("PIOB_PDSR")]).toEqual([9, 0xfffffff9]);
    expect((await pass("%board")).text).toMatch(/pb3:high +pb2:low +pb1:low +pb0:high/);
  });

  test("sees a pin only with a clock, and asserts its source on either edge until ISR is read", async () => {
    const { set, load, pass } = await started("at91sam9260", "%pin pc31=0");
    await set({ PIOC_IER: 0x80000000 });
    expect(["PIOC_PDSR", "AIC_IPR"].map(load)).toEqual([0xffffffff, 0]);
    await set({ PMC_PCER: 16 });
    expect(["PIOC_PDSR", "AIC_IPR", "PIOC_ISR", "AIC_IPR"].map(load)).toEqual([0x7fffffff, 16, 0x80000000, 0]);
    await pass("%pin pc31=1");
    expect(load("AIC_IPR")).toBe(16);
  });
});
