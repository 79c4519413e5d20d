// What the kernelspec starts. It does as `corebook kernel` does, sooner, as it loads no argument parser.
import { runKernel } from "../kernel/node/kernel.ts";
import { InputError } from "../machines/input-error.ts";
import { reportFailure } from "./failure.ts";

try {
  const connectionFile = process.argv[2];
  if (connectionFile === undefined) throw new InputError('Jupyter starts this program. Run "corebook install".');
  await runKernel(connectionFile);
} catch (error) {
  process.exitCode = reportFailure(error);
}
