/* The few words that the highlighter must know by name. A mnemonic is known by its place in the line. */

export type Family = "arm" | "riscv" | "mips";

const anyOf = (...words: string[]): RegExp => new RegExp(`^(?:${words.join(" ").replaceAll(" ", "|")})$`, "i");

const REGISTERS: Readonly<Record<Family, RegExp>> = {
  arm: anyOf(
    String.raw`(?:r(?:1[0-5]|\d)|sp|lr|[acs]psr)(?:_[a-z]+)? pc fp ip sl sb a[1-4] v[1-8] p1[45] c(?:1[0-5]|\d)`,
    "[xie]psr [mp]sp primask basepri faultmask",
  ),
  riscv: anyOf(String.raw`x(?:3[01]|[12]?\d) zero ra sp gp tp fp pc a[0-7] t[0-6] s(?:1[01]|\d)`),
  mips: anyOf(String.raw`\$(?:3[01]|[12]?\d|zero|at|v[01]|a[0-3]|t\d|s[0-8]|k[01]|gp|sp|fp|ra)`),
};

/** With no family, a register of any counts. */
export function isRegister(word: string, family: Family | undefined): boolean {
  return family ? REGISTERS[family].test(word) : Object.values(REGISTERS).some((names) => names.test(word));
}

export function familyOf(machine: string): Family {
  return /^fe310$/i.test(machine) ? "riscv" : /^risc32$/i.test(machine) ? "mips" : "arm";
}

/** Those of armasm and VisUAL, which have no dot. */
export const BARE_DIRECTIVE = anyOf(
  "area entry end align dc[bwdqi]u? dcf[sd]u? equ fill space rn map field gbl[als] lcl[als] set[als] ltorg",
  "export import extern global proc endp function endfunc preserve8 require8 arm thumb code16 code32",
  "macro mend mexit if elif else endif while wend get include incbin assert info",
);

/** Directives that a label may stand before, and that no operand is likely to be called. */
export const DEFINING_DIRECTIVE = anyOf("dc[bwdqi]u? dcf[sd]u? equ fill space rn field set[als] proc function");

export const SHIFT = anyOf("lsl lsr asr asl ror rrx");

/** `b loop` and `loop nop` have the same shape, and so have `nop` and a label with no colon. */
export const BRANCH = anyOf(
  String.raw`b(?:l|x|lx)?(?:eq|ne|cs|hs|cc|lo|mi|pl|vs|vc|hi|ls|ge|lt|gt|le|al)?(?:\.[nw])? j jal call tail sv[ci] swi`,
);
export const LONE_MNEMONIC = anyOf(
  "nop wf[ie] sev yield clrex [di]sb dmb bkpt [ms]?ret ecall ebreak syscall rfe tlb[a-z]+",
);
