import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { GNU_TOOLS, gnuBuild } from "../references/gnu.ts";
import { QEMU, runOnQemu } from "../references/qemu.ts";
import { corebook, describeWith } from "../references/tools.ts";
import { ARM, ARM7TDMI, ARM926, ARM1026, ARM1136 } from "./cores.ts";

const SOURCE = readFileSync(new URL("programs/exceptions.s", import.meta.url), "utf8");
const A_BIT = 1 << 8;

/** QEMU keeps ARMv6's abort mask on older cores too, where the manual has no such bit. */
function withoutAbortMask(line: string): string {
  const words = line.split(" ");
  const statusColumns = words.length === 5 ? [1, 2] : [0];
  const cleared = (word: string) => ((Number.parseInt(word, 16) & ~A_BIT) >>> 0).toString(16).padStart(8, "0");
  return words.map((word, column) => (statusColumns.includes(column) ? cleared(word) : word)).join(" ");
}

describeWith([...GNU_TOOLS, QEMU], "exceptions are entered and left as on QEMU", () => {
  it.each([
    { ...ARM7TDMI, qemu: "ti925t" },
    { ...ARM926, qemu: "arm926" },
    { ...ARM1026, qemu: "arm1026" },
    { ...ARM1136, qemu: "arm1136" },
    { ...ARM, gnu: ARM1136.gnu, qemu: "arm1136" },
  ])("on $machine", ({ machine, version, gnu, qemu }) => {
    const { elf } = gnuBuild(`.equ VERSION, ${version}\n${SOURCE}`, { target: gnu, base: 0 });
    const printed = runOnQemu(elf, qemu).trimEnd().split("\n");
    const vectors = printed.filter((line) => line.split(" ").length === 5).map((line) => Number.parseInt(line, 16));
    expect(new Set(vectors)).toEqual(new Set([0x04, 0x08, 0x0c, 0x10]));
    expect(printed.length).toBeGreaterThan(150);

    const { status, stdout, stderr } = corebook(["run", elf, "--machine", machine, "--limit", "10000000"]);
    expect(status, stderr).toBe(0);
    expect(stdout.trimEnd().split("\n")).toEqual(version < 6 ? printed.map(withoutAbortMask) : printed);
  });
});
