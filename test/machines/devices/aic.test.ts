import { describe, expect, test } from "vitest";
import { AIC_VECTORS, ENABLE_IRQ, started } from "./programs.ts";

const EDGE = 0x20;
const END = "ldr r8, =AIC_EOICR\nstr r8, [r8]";
/** Each handler appends a digit to r7. */
const mark = (digit: number) => `mov r7, r7, lsl #4\norr r7, r7, #${digit}`;
const handler = (digit: number) => `on${digit}: ${mark(digit)}\n${END}\nsubs pc, lr, #4`;

async function withSources(modes: Record<number, number>, handlers = "") {
  const opened = await started(
    "at91sam9260",
    AIC_VECTORS,
    `%%define\n${[1, 2, 3].map(handler).join("\n")}\n${handlers}`,
  );
  for (const [index, [source, mode]] of Object.entries(modes).entries()) {
    await opened.set({
      [`AIC_SMR${source}`]: mode,
      [`AIC_SVR${source}`]: `on${index + 1}`,
      AIC_IECR: `1 << ${source}`,
    });
  }
  return { ...opened, serve: () => opened.pass(`${ENABLE_IRQ}\nnop\nnop\nmsr cpsr_c, #0xd3`) };
}

test("the registers are where Atmel's header for the chip has them", async () => {
  const { value } = await started("at91sam9260");
  const addresses = {
    ...{ AIC_SMR0: 0xf000, AIC_SVR31: 0xf0fc, AIC_IVR: 0xf100, AIC_FVR: 0xf104, AIC_ISR: 0xf108, AIC_IPR: 0xf10c },
    ...{ AIC_IMR: 0xf110, AIC_CISR: 0xf114, AIC_IECR: 0xf120, AIC_IDCR: 0xf124, AIC_ICCR: 0xf128, AIC_ISCR: 0xf12c },
    ...{ AIC_EOICR: 0xf130, AIC_SPU: 0xf134, AIC_DCR: 0xf138, AIC_FFER: 0xf140, AIC_FFSR: 0xf148 },
    ...{ DBGU_CR: 0xf200, DBGU_IER: 0xf208, DBGU_IMR: 0xf210, DBGU_SR: 0xf214, DBGU_RHR: 0xf218, DBGU_THR: 0xf21c },
    ...{ PIOA_OER: 0xf410, PIOA_ODSR: 0xf438, PIOA_ISR: 0xf44c, PIOA_PUDR: 0xf460, PIOA_ASR: 0xf470, PIOA_BSR: 0xf474 },
    ...{ PIOA_OWDR: 0xf4a4, PIOB_PER: 0xf600, PIOC_PER: 0xf800, PIT_MR: 0xfd30, PIT_PIVR: 0xfd38 },
  };
  for (const [name, low] of Object.entries(addresses)) expect(value(name) >>> 0, name).toBe(0xffff0000 + low);
});

describe("an IRQ", () => {
  test("goes by 0x18 to the source's vector, with lr 4 past the resume address, and restores the CPSR", async () => {
    const { machine, pass, set, value } = await withSources({ 1: EDGE }, "resume: nop\nnop");
    await set({ AIC_ISCR: 2 });
    await pass("%set cpsr=0x60000053 pc=resume");
    machine.run(1);
    expect([machine.pc, value("lr"), value("spsr"), value("cpsr")]).toEqual([
      0x18,
      value("resume") + 4,
      0x60000053,
      0x600000d2,
    ]);
    expect(machine.peripherals.requests).toBe(1);
    machine.run(1);
    expect([machine.pc, value("mem32[AIC_ISR]"), machine.peripherals.requests]).toEqual([value("on1"), 1, 0]);
    machine.run(5);
    expect([machine.pc, value("cpsr"), value("mem32[AIC_ISR]")]).toEqual([value("resume"), 0x60000053, 0]);
  });

  test.each([
    [[3, 7, 5], 0x231],
    [[4, 4, 4], 0x123],
    [[0, 0, 1], 0x312],
  ])("priorities %j are served highest first, and ties lowest number first", async ([a, b, c], order) => {
    const { set, serve, value } = await withSources({ 5: EDGE | a, 9: EDGE | b, 31: EDGE | c });
    await set({ AIC_ISCR: 0x80000220 });
    await serve();
    expect(value("r7")).toBe(order);
  });

  test("never comes again without a store to EOICR", async () => {
    const { set, serve, value } = await withSources({ 5: EDGE }, `forgets: ${mark(9)}\nsubs pc, lr, #4`);
    for (let round = 0; round < 3; round++) {
      await set({ AIC_SVR5: "forgets", AIC_ISCR: 32 });
      await serve();
    }
    expect(value("r7")).toBe(9);
    await set({ AIC_EOICR: 0 });
    await serve();
    expect(value("r7")).toBe(0x99);
  });

  test("left by a plain return stays in IRQ mode and skips an instruction", async () => {
    const { set, pass, value, machine } = await withSources({ 5: EDGE }, `plain: ${END}\nmov pc, lr`);
    await set({ AIC_SVR5: "plain", AIC_ISCR: 32 });
    await pass(`${ENABLE_IRQ}\nmov r0, #1\nmov r1, #1`);
    expect([value("r0"), value("r1"), machine.register("cpsr").get() & 0x1f]).toEqual([0, 1, 0x12]);
  });

  test.each([
    [6, 0x829],
    [3, 0x892],
    [1, 0x892],
  ])("of priority %i nests in a handler of priority 3 only if it is higher", async (priority, order) => {
    const nesting = `outer: mov r4, lr\nmrs r5, spsr\n${mark(8)}\nldr r8, =AIC_ISCR\nmov r9, #64\nstr r9, [r8]
      msr cpsr_c, #0x5f\nnop\nmsr cpsr_c, #0xd2\n${mark(9)}\n${END}\nmsr spsr_fsxc, r5\nsubs pc, r4, #4`;
    const { set, serve, value } = await withSources({ 5: EDGE | 3, 6: EDGE | priority }, nesting);
    await set({ AIC_SVR5: "outer", AIC_ISCR: 32 });
    await serve();
    expect(value("r7")).toBe(order);
  });
});

test("the stack holds all eight levels, and EOICR unwinds it", async () => {
  const sources = [5, 6, 7, 8, 9, 10, 11, 12];
  const { set, load } = await started("at91sam9260");
  for (const [level, source] of sources.entries()) {
    await set({
      [`AIC_SMR${source}`]: EDGE | level,
      [`AIC_SVR${source}`]: source,
      AIC_IECR: 1 << source,
      AIC_ISCR: 1 << source,
    });
    expect([load("AIC_CISR"), load("AIC_IVR"), load("AIC_CISR")]).toEqual([2, source, 0]);
  }
  for (const source of sources.toReversed()) {
    expect(load("AIC_ISR")).toBe(source);
    await set({ AIC_EOICR: 0 });
  }
  expect(load("AIC_ISR")).toBe(0);
});

test("a level that is gone before IVR is read gives the spurious vector", async () => {
  const { set, pass, serve, value, peek } = await withSources({ 29: 0 });
  await set({ AIC_SPU: "on3" });
  await pass("%pin irq0=0\n%pin irq0=1 after 2");
  await serve();
  expect([value("r7"), peek("AIC_ISR")]).toEqual([3, 0]);
});

test("the EOICR of a spurious interrupt does not end the service that it broke into", async () => {
  const { set, load } = await withSources({ 5: EDGE | 3 });
  await set({ AIC_SPU: 0x44, AIC_ISCR: 32 });
  load("AIC_IVR");
  expect([load("AIC_IVR"), load("AIC_ISR")]).toEqual([0x44, 0]);
  await set({ AIC_EOICR: 0 });
  expect(load("AIC_ISR")).toBe(5);
});

test.each([
  ["low", 0, [0, 1, 1, 0]],
  ["falling", 1, [0, 1, 0, 0]],
  ["high", 2, [1, 0, 0, 1]],
  ["rising", 3, [0, 0, 0, 1]],
])("a pin set to %s, at rest, taken low, cleared and taken high", async (_, type, expected) => {
  const { pass, peek } = await withSources({ 30: type << 5 });
  const seen = [];
  for (const cell of ["%pin irq1=1", "%pin irq1=0", "%set mem32[AIC_ICCR]=1 << 30", "%pin irq1=1"]) {
    await pass(cell);
    seen.push(peek("AIC_IPR") >>> 30);
  }
  expect(seen).toEqual(expected);
});

test("software sets only edges, and a disabled or generally masked source stays pending", async () => {
  const { set, peek } = await withSources({ 5: EDGE, 6: 0 });
  const state = () => [peek("AIC_IPR"), peek("AIC_IMR"), peek("AIC_CISR")];
  await set({ AIC_ISCR: 96, AIC_IDCR: 32 });
  expect(state()).toEqual([32, 64, 0]);
  await set({ AIC_IECR: 32, AIC_DCR: 2 });
  expect(state()).toEqual([32, 96, 0]);
  await set({ AIC_DCR: 0 });
  expect(state()).toEqual([32, 96, 2]);
});

describe("FIQ", () => {
  test("comes from source 0 through FVR, before an IRQ, and needs no EOICR", async () => {
    const { set, pass, value } = await withSources(
      { 0: EDGE, 5: EDGE | 7 },
      `fast: ${mark(15)}\nmrs r6, cpsr\nsubs pc, lr, #4`,
    );
    await set({ AIC_SVR0: "fast", AIC_ISCR: 32 });
    await pass("%pin fiq=0");
    await pass("msr cpsr_c, #0x13\nnop");
    expect([value("r7"), value("r6") & 0xff]).toEqual([0xf2, 0xd1]);
  });

  test("takes a forced source, which only ICCR clears", async () => {
    const { set, load, value } = await withSources({ 5: EDGE });
    await set({ AIC_SVR0: "on3", AIC_FFER: 32, AIC_ISCR: 32 });
    expect([load("AIC_FVR"), load("AIC_CISR"), load("AIC_IPR")]).toEqual([value("on3"), 1, 32]);
    await set({ AIC_ICCR: 32 });
    expect(load("AIC_CISR")).toBe(0);
  });
});

test("a source that is raised from outside is served once, whatever its mode", async () => {
  const { machine, serve, value } = await withSources({ 7: 0 });
  machine.peripherals.devices.find(({ sources }) => sources)?.sources?.raise(7, machine.time + 2);
  machine.peripherals.update();
  await serve();
  expect(value("r7")).toBe(1);
});

test("a data abort handler retries the access", async () => {
  const mend = "%%define\nmend: mov r1, #0x300000\nsubs pc, lr, #8";
  const vector = "%set mem32[0x10]=0xe59ff018 mem32[0x30]=mend mem32[0x300000]=42";
  const { value } = await started("at91sam9260", mend, vector, "mov r1, #0x90000000\nldr r0, [r1]");
  expect(value("r0")).toBe(42);
});
