import { execFileSync } from "node:child_process";

export const QEMU = "qemu-system-arm";

/**
 * Runs an ELF file on a bare core with 16 MiB of RAM at 0, and gives what it prints through semihosting.
 * QEMU's boards ignore an access to nowhere, but on its empty machine that aborts. Throws unless the program exits with 0.
 */
export function runOnQemu(elf: string, cpu: string): string {
  const machine = ["-M", "none", "-cpu", cpu, "-m", "16M", "-nodefaults", "-display", "none"];
  const output = ["-chardev", "stdio,id=out", "-semihosting-config", "enable=on,chardev=out"];
  const program = ["-device", `loader,cpu-num=0,file=${elf.replaceAll(",", ",,")}`];
  return execFileSync(QEMU, [...machine, ...output, ...program], { encoding: "utf8", timeout: 120_000, input: "" });
}
