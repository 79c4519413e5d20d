import { fileURLToPath } from "node:url";
import { expect, it } from "vitest";
import { jupyterWithKernel } from "../../references/jupyter.ts";
import { describeWith, python, runProgram, scratchFolder } from "../../references/tools.ts";

describeWith(["python:jupyter_kernel_test"], "jupyter_kernel_test", () => {
  it("passes, with nothing skipped", () => {
    const cwd = scratchFolder("conformance");
    const suite = fileURLToPath(new URL("conformance.py", import.meta.url));
    const { status, stderr } = runProgram(python, [suite], { cwd, env: jupyterWithKernel(cwd) });
    expect(stderr).toMatch(/^Ran 9 tests .*\n\nOK$/m);
    expect(status).toBe(0);
  });
});
