import { expect, it } from "vitest";
import { Examiner } from "../../exporters/grading/examiner.ts";
import { lessonNamed } from "./course.ts";
import { describeLesson } from "./lesson-checks.ts";

const BACK = "subs pc, lr, #4";
const add =
  "ldr r0, =amount / ldr r1, [r0] / ldr r0, =total / ldm r0, {r2, r3} / adds r2, r2, r1 / adc r3, r3, #0 / stm r0, {r2, r3}";
const acknowledge = "ldr r0, =TIMER_STATUS / mov r1, #1 / str r1, [r0]";
const invert = "ldr r0, =pattern / ldr r2, [r0] / ldr r0, =LED_DATA / ldr r1, [r0] / eor r1, r1, r2 / str r1, [r0]";
const saving = (registers: string, body: string, back = BACK) =>
  `push {${registers}} / ${body} / pop {${registers}} / ${back}`;
const take = "ldr r1, =count / mov r2, #0 / ldr r0, [r1] / str r2, [r1]";

it("marks, in a student's feedback, the line that the interrupt came before", async () => {
  const examiner = await Examiner.of(lessonNamed("09-interrupts.md"));
  const answer = `%%define / collect: ${take} / bx lr`.replaceAll(" / ", "\n");
  const { tests } = await examiner.examine(new Map([["collect", answer]]));
  const { lines } = tests.find(({ name }) => name === "collect-any").mistake;
  expect(lines.map(({ message, span }) => [message, span.lineText])).toContainEqual([
    "The IRQ came just before this.",
    "str r2, [r1]",
  ]);
});

describeLesson("09-interrupts.md", {
  claims: [
    ["%pin button0", "instructions == 205"],
    ["%step 4", "pc == decide"],
    ["%step\n", "pc == 0x18 && lr_irq == decide + 4 && (cpsr & 0x9f) == 0x92"],
    ["%step 7", "pc == decide && cpsr == 0x20000013", /return from an exception/],
    ["%continue", "r0 == 6", /IRQ +4 +5 +13 +1 /],
    ["%irq after 1", "r0 == 21 + 3", /\b42\b/],
    ["%interrupt everywhere", /changed the program's r3/],
    ["idle:", "mem32[count] == 3", /asleep 1\d\d, program \d\d, IRQ 36/, /IRQ +53 .*\nIRQ +103 .*\nIRQ +153 /],
    ["%interrupt everywhere", /\b10\b/, /just before .*add r1, r1, #10/],
    ["%interrupt everywhere", /passed with an IRQ/],
    ["%irq after 2", /IRQ +2 +7 +\d+ +5 /],
    ["%irq fiq", /IRQ +3 +4 +18 .*\nFIQ +8 +9 +11 /],
  ],
  right: [
    ["tally", "returning with ldm", `sub lr, lr, #4 / stmfd sp!, {r0-r3, lr} / ${add} / ldmfd sp!, {r0-r3, pc}^`],
    ["tally", "through a routine", `${saving("r0-r3, r12, lr", "bl sum")} / sum: ${add} / bx lr`],
    ["blink", "acknowledging last", saving("r0-r2", `${invert} / ${acknowledge}`)],
    ["collect", "with swp", "ldr r1, =count / mov r2, #0 / swp r0, r2, [r1] / bx lr"],
    [
      "collect",
      "masking with msr",
      `mrs r3, cpsr / orr r2, r3, #0xc0 / msr cpsr_c, r2 / ${take} / msr cpsr_c, r3 / bx lr`,
    ],
  ],
  wrong: [
    ["tally", "with r3 unsaved", saving("r0-r2", add)],
    ["tally", "with no carry", saving("r0-r3", add.replace("adc", "add"))],
    ["tally", "skipping an instruction", saving("r0-r3", add, "movs pc, lr")],
    ["tally", "without restoring the status", saving("r0-r3", add, "sub pc, lr, #4")],
    ["tally", "passing its flags to the program", saving("r0-r3", `${add} / mrs r0, cpsr / msr spsr_f, r0`)],
    ["blink", "with no acknowledgement", saving("r0-r2", invert)],
    ["blink", "with r2 unsaved", saving("r0, r1", `${acknowledge} / ${invert}`)],
    ["blink", "only lighting", saving("r0-r2", `${acknowledge} / ${invert.replace("eor", "orr")}`)],
    ["collect", "with a race", `${take} / bx lr`],
    ["collect", "always unmasking", `cpsid i / ${take} / cpsie i / bx lr`],
    ["collect", "never unmasking", `cpsid i / ${take} / bx lr`],
    ["collect", "without clearing", "ldr r1, =count / ldr r0, [r1] / bx lr"],
  ],
});
