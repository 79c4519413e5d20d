import { expect, it } from "vitest";
import { buildWorkload, COMPILER, MMU_WORKLOADS, WORKLOADS, type Workload } from "../../bench/workloads/build.ts";
import { QEMU, runOnQemu } from "../references/qemu.ts";
import { corebook, describeWith, scratchFolder } from "../references/tools.ts";

describeWith([COMPILER, QEMU], "compiled workloads print what they print on QEMU", () => {
  it.each(WORKLOADS)("$name in $set state", compare);
  it.each(MMU_WORKLOADS)("$name with the MMU on", compare);
});

function compare(workload: Workload) {
  const elf = buildWorkload(workload, 0.01, scratchFolder("workload"));
  const wanted = runOnQemu(elf, "arm1136");
  expect(wanted).toMatch(/^[0-9a-f]{8}\n$/);
  expect(corebook(["run", elf, "--machine", "arm1136"])).toMatchObject({ status: 0, stdout: wanted });
}
