// The kernel's bundle. It does as `corebook kernel` does, sooner, as it loads no argument parser.
import { runKernel } from "../kernel/node/kernel.ts";
import { InputError } from "../machines/input-error.ts";
import { reportFailure } from "./failure.ts";

export { rehearse } from "../kernel/node/kernel.ts";

export async function main(connectionFile: string | undefined): Promise<void> {
  try {
    if (connectionFile === undefined) throw new InputError('Jupyter starts this program. Run "corebook install".');
    await runKernel(connectionFile);
  } catch (error) {
    process.exitCode = reportFailure(error);
  }
}
