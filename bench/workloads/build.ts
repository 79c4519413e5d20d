import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const SOURCES = fileURLToPath(new URL(".", import.meta.url));
export const COMPILER = "arm-none-eabi-gcc";

export interface Workload {
  readonly name: string;
  readonly set: "arm" | "thumb";
  /** It runs under 4 KiB pages. */
  readonly hasMmu?: boolean;
}

/** ARMv6's Thumb has no packed arithmetic, so `simd` is for ARM state alone. */
export const WORKLOADS: readonly Workload[] = [
  ...["crc", "matmul", "sieve", "simd", "sort"].map((name) => ({ name, set: "arm" as const })),
  ...["crc", "matmul", "sieve", "sort"].map((name) => ({ name, set: "thumb" as const })),
];

export const MMU_WORKLOADS: readonly Workload[] = WORKLOADS.filter(({ set }) => set === "arm").map((workload) => ({
  ...workload,
  hasMmu: true,
}));

const LAYOUT = `ENTRY(_start)
SECTIONS {
  .text 0x10000 : { KEEP(*(.start)) *(.text* .rodata*) }
  . = 0x100000;
  .data : { *(.data*) }
  .bss : { *(.bss*) }
}`;

const FLAGS = [
  "-O2",
  "-ffreestanding",
  "-nostdlib",
  "-fno-tree-loop-distribute-patterns",
  "-Wl,--no-warn-rwx-segments",
];

/** Builds an ELF file for the ARM1136 in `folder`, and gives its path. A `scale` of 1 is the full size. */
export function buildWorkload({ name, set, hasMmu }: Workload, scale: number, folder: string): string {
  const [layout, elf] = [join(folder, "layout.ld"), join(folder, `${name}.${set}${hasMmu ? "-mmu" : ""}.elf`)];
  writeFileSync(layout, LAYOUT);
  const sources = ["start.c", `${name}.c`].map((file) => join(SOURCES, file));
  const target = ["-mcpu=arm1136j-s", `-m${set}`, `-DSCALE=${scale}`, ...(hasMmu ? ["-DWITH_MMU"] : [])];
  execFileSync(COMPILER, [...FLAGS, ...target, ...sources, "-lgcc", "-T", layout, "-o", elf]);
  return elf;
}
