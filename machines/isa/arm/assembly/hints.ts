import { quoted } from "../../../assembler/fault.ts";
import { closest } from "../../../assembler/suggestions.ts";
import type { Refusal } from "../../instruction-set.ts";
import { registerNumber } from "../register-names.ts";

type Hint = Pick<Refusal, "reason" | "fix">;

const RETURN = "Return with `bx lr`.";
const STOP = "Stop with `END`, or with a branch to itself.";
const LOAD = "Load with `ldr`, `ldrh` or `ldrb`, as in `ldr r0, [r1]`.";
const STORE = "Store with `str`, `strh` or `strb`, as in `str r0, [r1]`.";

/** A pattern of mnemonics, whose they are, and the ARM way. */
const FOREIGN: readonly (readonly [RegExp, string, string])[] = [
  [/^ret[qn]?$/, "x86, 64-bit ARM and RISC-V", RETURN],
  [/^(return|rts|leave)$/, "other processors", RETURN],
  [/^(hlt|halt)$/, "other processors", STOP],
  [/^(syscall|ecall|int)$/, "x86, MIPS and RISC-V", "Call the system with `svc #0`."],
  [/^(call[lq]?|jal|jalr|jsr)$/, "x86, MIPS and RISC-V", "Call with `bl label`."],
  [/^(jmp|j|jump|goto|bra)$/, "x86 and other processors", "Branch with `b label`."],
  [/^j(n?[ezscgl]|[gl]e|[ab]e?)$/, "x86", "Branch with `b` and a condition: `beq`, `bne`, `blt`, `bge` and so on."],
  [/^inc[lq]?$/, "x86", "Write `add r0, r0, #1`."],
  [/^dec[lq]?$/, "x86", "Write `sub r0, r0, #1`."],
  [/^xor[ilq]?$/, "x86, MIPS and RISC-V", "ARM calls it `eor`."],
  [/^ori?$/, "x86, MIPS and RISC-V", "ARM calls it `orr`."],
  [/^not$/, "x86, MIPS and RISC-V", "ARM calls it `mvn`."],
  [/^(shl|sal|slli?)$/, "x86, MIPS and RISC-V", "ARM calls it `lsl`."],
  [/^(shr|srli?)$/, "x86, MIPS and RISC-V", "ARM calls it `lsr`."],
  [/^(sar|srai?)$/, "x86, MIPS and RISC-V", "ARM calls it `asr`."],
  [/^rol$/, "x86", "Rotate right by 32 minus the amount, with `ror`."],
  [
    /^(mod|remu?)$/,
    "other processors",
    "Divide with `udiv`, then get the remainder with `mls`. For a power of 2, use `and`.",
  ],
  [/^bn?z$/, "other processors", "After `cmp r0, #0`, `beq` branches on zero and `bne` on any other value."],
  [/^i?div$/, "x86, MIPS and RISC-V", "Divide with `sdiv` or `udiv`, on the `arm` machine."],
  [/^imul[lq]?$/, "x86", "ARM calls it `mul`."],
  [/^(lea[lq]?|la|li)$/, "x86, MIPS and RISC-V", "Load an address or a number with `ldr r0, =value`."],
  [/^(mov|add|sub|cmp|push|pop)[lq]$/, "x86", "ARM's mnemonics have no size letter, and the destination comes first."],
  [/^(addiu?|subi|andi)$/, "MIPS and RISC-V", "Leave out the `i`, and write the number with `#`: `add r0, r0, #1`."],
  [/^(lw|lhu?|lbu?|ld)$/, "MIPS and RISC-V", LOAD],
  [/^(sw|sh|sb|sd)$/, "MIPS and RISC-V", STORE],
  [/^(beqz|bnez|tbn?z)$/, "MIPS, RISC-V and 64-bit ARM", "Compare with `cmp r0, #0`, then branch with `beq` or `bne`."],
];

const AARCH64 =
  /^(ldp|stp|ldur\w*|stur\w*|adrp|movz|movk|movn|csel|cset|cinc|csinc|madd|msub|br|blr|ldrsw|sxtw|b\.[a-z]{2})$/;
const FLOATING =
  /^(v(add|sub|n?mul|div|n?ml[as]|fm[as]|mov|mvn|ld[r1-4m]|st[r1-4m]|cmp|cvt|push|pop|mrs|msr|neg|abs|sqrt|dup|and|orr|eor|m(in|ax)|sh[lr])[\w.]*|f(add|sub|mul|div|mov|ld|st|cmp|cvt|cpy|sqrt|neg|abs|m[rsdx][rsx]|mstat|sito|tosi)\w*)$/;

export function foreignHint(mnemonic: string): Hint | undefined {
  const name = mnemonic.toLowerCase();
  const word = quoted(mnemonic);
  if (AARCH64.test(name)) {
    const fix = name.startsWith("b.")
      ? `Write ${quoted(name.replace(".", ""))}.`
      : "Rewrite it with 32-bit instructions and the registers r0 to r15.";
    return { reason: `${word} belongs to 64-bit ARM (AArch64), which corebook does not emulate.`, fix };
  }
  if (FLOATING.test(name)) {
    const fix = "Use integer or fixed-point arithmetic. Compile C with `-mfloat-abi=soft`.";
    return { reason: `${word} is a floating-point or NEON instruction, and corebook emulates neither.`, fix };
  }
  if (/^(it[te]{0,3}|cbn?z|tb[bh]|orn)$/.test(name)) {
    const fix =
      "In ARM code, put the condition on the instruction itself, as in `moveq`. In Thumb code, compare and branch.";
    return { reason: `${word} belongs to Thumb-2, which this machine does not have.`, fix };
  }
  if (/^(ld|st)m[dif]$/.test(name)) {
    const fix =
      "Push on a full descending stack with `STMFD`, and pop with `LDMFD`. The plain orders are `IA`, `IB`, `DA` and `DB`.";
    return { reason: `${word} is not an instruction: its suffix needs two letters.`, fix };
  }
  const orEqual = /^b([lg])(?:te|eq)$/.exec(name)?.[1];
  if (orEqual)
    return { reason: `${word} is not an instruction: a condition has two letters.`, fix: `Write \`b${orEqual}e\`.` };
  const row = FOREIGN.find(([pattern]) => pattern.test(name));
  return row && { reason: `${word} is not an ARM instruction. It belongs to ${row[1]}.`, fix: row[2] };
}

export function isBareElsewhere(word: string): boolean {
  return /^(ret[qn]?|rts|hlt|halt|syscall|ecall)$/i.test(word);
}

const BRANCHES = ["beq", "bne", "blt", "ble", "bgt", "bge", "bhi", "bhs", "blo", "bls", "bmi", "bpl", "bal"];

export function resemblesBranch(word: string): boolean {
  return (
    /^(j[a-z]{0,2}|jump|goto|call|bn?z)$/i.test(word) || (/^[bnv]/i.test(word) && closest(word, BRANCHES) !== undefined)
  );
}

/** A letter O for zero, or l or I for one. */
export function mendRegister(name: string): string | undefined {
  if (!/^[rR](?:[OolI]|[lI][\dOolI]|1[OolI])$/.test(name)) return undefined;
  const mended = name[0] + name.slice(1).replace(/o/gi, "0").replace(/[lI]/g, "1");
  return registerNumber(mended) === undefined ? undefined : mended;
}

const NOT_REGISTERS: readonly (readonly [RegExp, string])[] = [
  [/^r\d{2,3}$/, "The registers are r0 to r15."],
  [
    /^r\d+_(usr|svc|irq|fiq|abt|und)$/,
    "Leave out the mode: an instruction always uses the registers of the mode that it runs in.",
  ],
  [
    /^([xw]([12]?\d|30)|[xw]zr)$/,
    "It is a register of 64-bit ARM (AArch64), which corebook does not emulate. Use r0 to r15.",
  ],
  [/^([er]([a-d]x|[sd]i|[sb]p)|[a-d]x)$/, "It is a register of x86. ARM's are r0 to r15."],
  [/^\$(zero|ra|sp|[atsv]\d)$/, "It is a register of MIPS. ARM's are r0 to r15."],
  [/^(rr\d+|r_\d+|r\d+r)$/, "The registers are r0 to r15, with `sp`, `lr` and `pc` for the last three."],
];

export function registerHint(name: string): string | undefined {
  const lower = name.toLowerCase();
  if (registerNumber(lower) !== undefined) return undefined;
  return NOT_REGISTERS.find(([pattern]) => pattern.test(lower))?.[1];
}

export function specialRegisterHint(name: string): string | undefined {
  if (!/^[acs]psr$/i.test(name)) return undefined;
  return `Only \`mrs\` and \`msr\` reach a status register: \`mrs r0, ${name}\` reads it.`;
}
