// What neither QEMU nor Unicorn models. These values follow from the ARM Architecture Reference Manual (DDI 0100I).
import { it } from "vitest";
import { expectCells, words } from "../courses/examples.ts";

it.each([
  "adds pc, r0, #0",
  "adcs pc, r0, #0",
  "ands pc, r0, r0",
  "bics pc, r0, #0",
  "eors pc, r0, #0",
  "orrs pc, r0, #0",
  "rsbs pc, r2, r0",
  "rscs pc, r1, r0",
  "sbcs pc, r0, r1",
  "mvns pc, r3",
])("%s returns from an exception, as every operation with S does that writes pc", (line) => {
  const start = "%set cpsr=0xd2 spsr=0x90000010 r1=-1 / adr r0, back / mvn r3, r0";
  return expectCells([`${start} / ${line} / mov r4, #1 / back: mov r5, #1`], "cpsr=0x90000010 r4=0 r5=1");
});

it.each(["arm7tdmi", "arm926", "arm1026", "arm1136"])(
  "%s ignores the low bits of a word's address, and rotates a load",
  (machine) =>
    expectCells(
      [
        `%machine ${machine}`,
        `%set r0=0x9000 ${words(0x9000, 0x44332211, 0x88776655)} / ldr r1, [r0, #1] / ldr r2, [r0, #3] / str r1, [r0, #10]`,
        "add r0, r0, #2 / ldmia r0!, {r3, r4}",
      ],
      "r1=0x11443322 r2=0x33221144 mem32[0x9008]=0x11443322 r3=0x44332211 r4=0x88776655 r0=0x900a",
    ),
);
