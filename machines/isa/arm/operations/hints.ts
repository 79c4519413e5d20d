import { keyword, unsigned } from "../../declaration/operand-kind.ts";
import { type Behaviour, type Encoding, type Operation, operation } from "../../declaration/operation.ts";
import { AddressingMode, type AddressOperands } from "../behaviour/addressing.ts";
import { pcProblem } from "../operands/checks.ts";
import { constantOffset, INDEX, labelOffset } from "../operands/offsets.ts";
import { SHIFT } from "../operands/shifts.ts";
import { FROM_ARM } from "../operands/targets.ts";
import { PC } from "../slots.ts";

const nothing = (): Behaviour => () => {};

function hintEncoding(syntax: string, bits: string): Encoding {
  return { set: "arm", bits: `cond:4 00110010 0000 1111 0000 ${bits}`, syntax };
}

function thumbHint(syntax: string, number: string): Encoding {
  return { set: "thumb", bits: `10111111 hint=${number} 0000`, syntax };
}

const nop = operation({
  name: "nop",
  title: "No operation",
  summary: "Does nothing. It fills a place, or takes up a little time.",
  example: "nop",
  encodings: [
    {
      set: "arm",
      bits: "cond:4 00011010 0000 0000 00000000 0000",
      syntax: "nop",
      alias: true,
      when: (_, features) => !features.has("ARMv6K"),
    },
    { ...hintEncoding("nop", "hint=00000000"), needs: "ARMv6K" },
    { set: "thumb", bits: "01000110 11000000", syntax: "nop", refines: ["mov"] },
    // GNU as keeps to the older word until Thumb-2, so this one is only ever decoded.
    { ...thumbHint("nop", "0000"), needs: "ARMv6K" },
  ],
  run: nothing,
});

function hint(name: string, bits: string, title: string, summary: string, run = nothing): Operation {
  const encodings = [hintEncoding(name, `hint=${bits}`), thumbHint(name, bits.slice(4))];
  return operation({ name, title, summary, example: name, needs: "ARMv6K", encodings, run });
}

const dbg = operation({
  name: "dbg",
  title: "Debug hint",
  summary: "Passes a number to debugging hardware. There is none here, so it does nothing.",
  example: "dbg #0",
  needs: "ARMv7",
  encodings: [
    { ...hintEncoding("dbg #<option>", "1111 option:4"), operands: { option: unsigned({ what: "option" }) } },
  ],
  run: nothing,
});

const WHOLE_SYSTEM = 15;
const DOMAINS = { sy: WHOLE_SYSTEM, st: 14, ish: 11, ishst: 10, nsh: 7, nshst: 6, osh: 3, oshst: 2 };

function barrier(name: string, op: string, title: string, purpose: string, options: Record<string, number>): Operation {
  const option = { ...keyword("an option such as `sy`", options), absent: () => WHOLE_SYSTEM };
  return operation({
    name,
    title,
    summary: `${purpose} This machine does everything in order, so it has no effect here.`,
    example: name,
    needs: "ARMv7",
    encodings: [
      {
        set: "arm",
        bits: `1111 01010111 1111 1111 0000 op=${op} option:4`,
        syntax: `${name} {<option>}`,
        operands: { option },
      },
    ],
    run: nothing,
  });
}

function preload(name: string, op: string, needs: string, title: string, purpose: string): Operation {
  const offsets = { fields: ["imm12"], signed: true };
  const withConstant = { set: "arm", bits: `1111 01 I=0 ${op} rn:4 1111 imm12:12` };
  return operation<AddressOperands>({
    name,
    title,
    summary: `Tells the memory system that ${purpose}. It changes no register and never faults.`,
    example: `${name} [r0, #32]`,
    needs,
    encodings: [
      { ...withConstant, syntax: `${name} [<rn>{, #<offset>}]`, operands: { offset: constantOffset(offsets) } },
      {
        set: "arm",
        bits: `1111 01 I=1 ${op} rn:4 1111 amount:5 type:2 0 rm:4`,
        syntax: `${name} [<rn>, <index>{, <shift>}]`,
        operands: { index: INDEX, shift: SHIFT },
      },
      {
        ...withConstant,
        syntax: `${name} <offset>`,
        operands: { offset: labelOffset(offsets, FROM_ARM) },
        implied: { rn: PC },
        alias: true,
      },
    ],
    check: ({ index }) => (index?.register === PC ? pcProblem("index") : undefined),
    run(operands) {
      const mode = new AddressingMode("preload", operands);
      return (cpu) => {
        if (cpu.explain) mode.address(cpu);
      };
    },
  });
}

export const HINTS: readonly Operation[] = [
  nop,
  hint("yield", "00000001", "Yield", "Says that another thread could use the processor now. It has no effect here."),
  hint(
    "wfe",
    "00000010",
    "Wait for event",
    "Lets the processor sleep until another one runs `sev`. A core may also go straight on, and this one does.",
  ),
  hint(
    "wfi",
    "00000011",
    "Wait for interrupt",
    "Puts the processor to sleep until an interrupt arrives.",
    () => (cpu) => cpu.trap({ kind: "wait-for-interrupt" }),
  ),
  hint("sev", "00000100", "Send event", "Wakes other processors that wait in `wfe`. There are none here."),
  dbg,
  barrier(
    "dsb",
    "0100",
    "Data synchronisation barrier",
    "Waits until every earlier memory access is complete.",
    DOMAINS,
  ),
  barrier("dmb", "0101", "Data memory barrier", "Keeps earlier memory accesses ahead of later ones.", DOMAINS),
  barrier("isb", "0110", "Instruction synchronisation barrier", "Fetches the instructions after it afresh.", {
    sy: WHOLE_SYSTEM,
  }),
  preload("pld", "1 U 101", "ARMv5TE", "Preload data", "an address will soon be read"),
  preload("pldw", "1 U 001", "ARMv7VE", "Preload data for writing", "an address will soon be written"),
  preload("pli", "0 U 101", "ARMv7", "Preload instruction", "the code at an address will soon run"),
];
