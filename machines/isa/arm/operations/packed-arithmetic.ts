import { type Operation, operation } from "../../declaration/operation.ts";
import type { Fit } from "../../explanations.ts";
import { noPc } from "../operands/checks.ts";
import { computeLanes, type LanePlan, saturateTo, slices } from "./packed-lanes.ts";

/** The start of a mnemonic: how lanes are read, and how a result is made to fit. */
interface Prefix {
  readonly name: string;
  readonly opcode: string;
  readonly title: string;
  readonly signed: boolean;
  readonly fit: Fit["kind"];
}

/** The end of a mnemonic: the size of the lanes, and what happens in each. */
interface Pattern {
  readonly name: string;
  readonly olderName?: string;
  readonly opcode: string;
  readonly title: string;
  /** A sign for each lane, from the lowest up. */
  readonly signs: string;
  readonly exchanges?: boolean;
  readonly does: string;
}

const PREFIXES: readonly Prefix[] = [
  { name: "s", opcode: "001", title: "Signed", signed: true, fit: "wrap" },
  { name: "q", opcode: "010", title: "Signed saturating", signed: true, fit: "saturate" },
  { name: "sh", opcode: "011", title: "Signed halving", signed: true, fit: "halve" },
  { name: "u", opcode: "101", title: "Unsigned", signed: false, fit: "wrap" },
  { name: "uq", opcode: "110", title: "Unsigned saturating", signed: false, fit: "saturate" },
  { name: "uh", opcode: "111", title: "Unsigned halving", signed: false, fit: "halve" },
];

const ADDS = "adds each to its partner in the other register";
const SUBTRACTS = "takes each one in rm from its partner in rn";

const PATTERNS: readonly Pattern[] = [
  { name: "add16", opcode: "000", title: "add 16", signs: "++", does: ADDS },
  { name: "sub16", opcode: "011", title: "subtract 16", signs: "--", does: SUBTRACTS },
  { name: "add8", opcode: "100", title: "add 8", signs: "++++", does: ADDS },
  { name: "sub8", opcode: "111", title: "subtract 8", signs: "----", does: SUBTRACTS },
  {
    name: "asx",
    olderName: "addsubx",
    opcode: "001",
    title: "add and subtract with exchange",
    signs: "-+",
    exchanges: true,
    does: "crosses them over: the top result is rn's top plus rm's bottom, and the bottom result is rn's bottom minus rm's top",
  },
  {
    name: "sax",
    olderName: "subaddx",
    opcode: "010",
    title: "subtract and add with exchange",
    signs: "+-",
    exchanges: true,
    does: "crosses them over: the top result is rn's top minus rm's bottom, and the bottom result is rn's bottom plus rm's top",
  },
];

function planFor({ signed, fit }: Prefix, { signs, exchanges }: Pattern): LanePlan {
  const bits = 32 / signs.length;
  const parts = slices(bits, signed);
  const partners = exchanges ? parts.toReversed() : parts;
  return {
    lanes: parts.map((part, at) => ({ first: part, second: partners[at], subtract: signs[at] === "-", result: part })),
    fit: fit === "saturate" ? saturateTo(bits, signed) : { kind: fit },
    flag: fit === "wrap" ? "GE" : undefined,
  };
}

function fitInWords(fit: Fit, signed: boolean, signs: string): string {
  if (fit.kind === "saturate") {
    return `A result that does not fit stops at ${String(fit.least).replace("-", "−")} or ${fit.most}. No flag changes, not even Q.`;
  }
  if (fit.kind === "halve") return "Each result is halved, rounding down, so no high bit is lost. No flag changes.";
  const marked = signed
    ? ["each result that was zero or more before wrapping"]
    : [signs.includes("+") && "each sum that carried", signs.includes("-") && "each difference that did not borrow"];
  return `A result that does not fit wraps round. The GE flags, which \`sel\` reads, mark ${marked.filter(Boolean).join(" and ")}.`;
}

function parallel(prefix: Prefix, pattern: Pattern): Operation {
  const name = prefix.name + pattern.name;
  const names = pattern.olderName ? `${name}|${prefix.name}${pattern.olderName}` : name;
  const plan = planFor(prefix, pattern);
  const signedness = prefix.signed ? "signed" : "unsigned";
  const parts = plan.lanes.length === 4 ? `four ${signedness} bytes` : `two ${signedness} halfwords`;
  return operation<{ rd: number; rn: number; rm: number }>({
    name,
    title: `${prefix.title} ${pattern.title}`,
    summary: `Treats each register as ${parts}, and ${pattern.does}. ${fitInWords(plan.fit, prefix.signed, pattern.signs)}`,
    example: `${name} r0, r1, r2`,
    needs: "ARMv6",
    encodings: [
      {
        set: "arm",
        bits: `cond:4 01100 op1=${prefix.opcode} rn:4 rd:4 1111 op2=${pattern.opcode} 1 rm:4`,
        syntax: `${names} <rd>, <rn>, <rm>`,
      },
    ],
    check: noPc("rd", "rn", "rm"),
    run({ rd, rn, rm }) {
      const registers = { rd, sources: [rn, rm] };
      return (cpu) => computeLanes(cpu, plan, registers, cpu.read(rn), cpu.read(rm));
    },
  });
}

export const PARALLEL_ARITHMETIC: readonly Operation[] = PREFIXES.flatMap((prefix) =>
  PATTERNS.map((pattern) => parallel(prefix, pattern)),
);
