import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { assemble } from "../../../machines/assembler/assemble.ts";
import type { AssembleOptions, Diagnostic, Program } from "../../../machines/assembler/program.ts";
import { formatDiagnostics } from "../../../machines/assembler/report.ts";
import { ARM1136 } from "../../../machines/isa/arm/models.ts";
import { runProgram, scratchFolder } from "../../references/tools.ts";

export const BASE = 0x8000;

export type Options = Partial<AssembleOptions>;

export function tryAssembling(text: string, options: Options = {}): Program {
  return assemble({ name: "test.s", text }, { model: ARM1136, machineName: "arm1136", base: BASE, ...options });
}

export const errorsOf = ({ diagnostics }: Program): Diagnostic[] =>
  diagnostics.filter(({ severity }) => severity === "error");

/** Fails the test if the source has an error. */
export function assembled(text: string, options: Options = {}): Program {
  const program = tryAssembling(text, options);
  expect(formatDiagnostics(errorsOf(program), { colour: false })).toBe("");
  return program;
}

/** Four bytes a line, so that a difference shows where it is. */
export function dump(bytes: Uint8Array): string {
  return Buffer.from(bytes).toString("hex").replace(/.{8}/g, "$&\n");
}

export const fileOf = ({ bytes, fileSize }: Program): string => dump(bytes.subarray(0, fileSize));

export function addressOf({ labels }: Program, name: string): number | undefined {
  return labels.find((label) => label.name === name)?.address;
}

/** Sections follow each other without the page that GNU ld leaves between code and data by default. */
const layout = (base: number): string => `SECTIONS {
  .text ${base} : { *(.text .text.* .start) }
  .rodata : { *(.rodata .rodata.*) }
  .data : { *(.data .data.*) }
  .bss : { *(.bss .bss.*) *(COMMON) }
  /DISCARD/ : { *(.ARM.exidx* .ARM.extab*) }
}`;

/** What GNU as, ld and objcopy make of a source, as a dump. */
export function gnuFile(source: string, { target = "-march=armv6k", base = BASE, order = "-EL" } = {}): string {
  const cwd = scratchFolder("assembler");
  writeFileSync(join(cwd, "program.s"), `${source}\n`);
  writeFileSync(join(cwd, "layout.ld"), layout(base));
  for (const [tool, ...args] of [
    ["as", target, order, "program.s", "-o", "program.o"],
    ["ld", order, "--no-fix-arm1176", "-T", "layout.ld", "program.o", "-o", "program.elf"],
    ["objcopy", "-O", "binary", "program.elf", "program.bin"],
  ]) {
    const { status, stderr } = runProgram(`arm-none-eabi-${tool}`, args, { cwd });
    if (status !== 0) throw new Error(`GNU ${tool} failed:\n${stderr.slice(0, 2000)}`);
  }
  return dump(readFileSync(join(cwd, "program.bin")));
}
