import { describe, expect, it } from "vitest";
import { CODE, DATA, type Run, runOne, THUMB } from "./running.ts";

const eventsOf = ({ events }: Run, ...kinds: string[]) => events.filter(({ kind }) => kinds.includes(kind));
const trapOf = ({ stop }: Run) => (stop.kind === "fault" ? stop.trap : undefined);

// The emulators that the other tests ask leave these out. The results follow the ARM Architecture Reference Manual.
describe("cores differ", () => {
  it("in an unaligned word load, which rotates unless the core is set to read the bytes there", () => {
    const load = (machine: string) => runOne(machine, "ldr r0, [r1, #1]", { r1: DATA }).value("r0");
    expect(["arm7tdmi", "arm926", "arm1136"].map(load)).toEqual([0x80838281, 0x80838281, 0x80838281]);
    expect(["arm", "arm1136 unaligned=on"].map(load)).toEqual([0x84838281, 0x84838281]);
  });

  it("in an unaligned store or block transfer, whose low bits the older ones drop", () => {
    expect(runOne("arm926", "str r0, [r1, #3]", { r0: 5, r1: DATA }).machine.peek(4, DATA)).toBe(5);
    const older = runOne("arm926", "ldm r1!, {r0}", { r1: DATA + 2 });
    expect([older.value("r0"), older.value("r1")]).toEqual([0x83828180, DATA + 6]);
    expect(trapOf(runOne("arm", "ldm r1!, {r0}", { r1: DATA + 2 }))).toMatchObject({ cause: "alignment" });
  });

  it("in an unaligned halfword or doubleword, for which the older ones promise nothing", () => {
    expect(trapOf(runOne("arm926", "ldrh r0, [r1, #1]", { r1: DATA }))?.kind).toBe("unpredictable");
    expect(trapOf(runOne("arm926", "ldrd r2, [r1, #4]", { r1: DATA }))?.kind).toBe("unpredictable");
    expect(runOne("arm", "ldrh r0, [r1, #1]", { r1: DATA }).value("r0")).toBe(0x8281);
    expect(runOne("arm", "ldrd r2, [r1, #4]", { r1: DATA }).value("r3")).toBe(0x8b8a8988);
  });

  it("in a load into pc, which changes to Thumb from ARMv5 on", () => {
    const after = (name: string) => {
      const { machine } = runOne(name, "ldr pc, [pc, #-4]\n.word 0x4001");
      return [machine.pc, machine.core.instructionSet.name];
    };
    expect(after("arm7tdmi")).toEqual([0x4000, "arm"]);
    expect(after("arm926")).toEqual([0x4000, "thumb"]);
  });

  it("in how far ahead a stored pc points", () => {
    const ahead = (name: string) => Number(runOne(name, "str pc, [r1]", { r1: DATA }).machine.peek(4, DATA)) - CODE;
    expect(["arm7tdmi", "arm926", "arm1136"].map(ahead)).toEqual([12, 12, 8]);
  });
});

describe("an instruction that cannot run says why", () => {
  it.each([
    ["arm7tdmi", ".inst 0xe16f0f11", { kind: "undefined", reason: expect.stringContaining("needs ARMv5T") }],
    ["arm", ".inst 0xee300a81", { kind: "undefined", reason: expect.stringContaining("floating point") }],
    ["arm", "mrc p15, 0, r0, c0, c0, 0", { kind: "unmodelled", what: expect.stringContaining("CP15") }],
    ["arm", "mrc p7, 0, r0, c0, c0, 0", { kind: "undefined", reason: expect.stringContaining("coprocessor 7") }],
    ["arm", "movs pc, lr", { kind: "unpredictable", reason: expect.stringContaining("`bx lr`") }],
    ["arm", `${THUMB}.inst.w 0xf04f0001`, { kind: "unmodelled", what: expect.stringContaining("Thumb-2") }],
  ])("%s: %s", (machine, source, trap) => {
    expect(trapOf(runOne(machine, source))).toEqual(trap);
  });

  it("and changes no register", () => {
    const run = runOne("arm", "ldmia r1!, {r2, r3}", { r1: 0x00fffffc, r2: 7 });
    expect(trapOf(run)).toMatchObject({ cause: "unmapped", address: 0x01000000 });
    expect(eventsOf(run, "register-write")).toEqual([]);
  });
});

describe("explanations", () => {
  it("give the ALU the shifter's result, with reversed inputs in the order of the arithmetic", () => {
    expect(eventsOf(runOne("arm", "rsb r0, r1, r2, lsr r3", { r1: 1, r2: 0x16, r3: 2 }), "shift", "alu")).toMatchObject(
      [
        { type: "lsr", register: "r2", input: 0x16, amount: 2, amountRegister: "r3", result: 5, carryOut: 1 },
        {
          operator: "subtract",
          inputs: [
            { register: "r2", value: 5 },
            { register: "r1", value: 1 },
          ],
          result: 4,
          destination: "r0",
        },
      ],
    );
  });

  it("read every flag that a condition names, and stop there if it fails", () => {
    expect(runOne("arm", "movgt r0, #1", { Z: 1 }).events).toMatchObject([
      { kind: "register-read", name: "Z" },
      { kind: "register-read", name: "N" },
      { kind: "register-read", name: "V" },
      { kind: "condition", name: "gt", test: "Z = 0 and N = V", passed: 0 },
    ]);
  });

  it("follow a post-indexed load from its address to its write-back", () => {
    const run = runOne("arm", "ldrsb r0, [r1], #-4", { r1: DATA });
    expect(eventsOf(run, "address", "load", "transfer", "register-write")).toMatchObject([
      { kind: "address", indexing: "post-indexed", offset: { value: 4 }, subtract: true, sum: DATA - 4, address: DATA },
      { kind: "load", address: DATA, value: 0x80 },
      { kind: "transfer", register: "r0", value: -128, adjustment: "sign-extend" },
      { kind: "register-write", name: "r1", after: DATA - 4 },
      { kind: "register-write", name: "r0", after: 0xffffff80 },
    ]);
  });

  it("give one transfer for each word of a block", () => {
    const run = runOne("arm", "push {r4, lr}", { sp: DATA });
    expect(eventsOf(run, "block", "store", "transfer", "register-write")).toMatchObject([
      { kind: "block", order: "db", registers: ["r4", "lr"], lowest: DATA - 8, writeBack: DATA - 8 },
      { kind: "store", address: DATA - 8 },
      { kind: "transfer", register: "r4", address: DATA - 8 },
      { kind: "store", address: DATA - 4 },
      { kind: "transfer", register: "lr", address: DATA - 4 },
      { kind: "register-write", name: "sp", after: DATA - 8 },
    ]);
  });
});
