// The entry point that the kernelspec names. It is apart from main.ts so that a kernel loads no argument parser.
import { nodeHost } from "../kernel/node/host.ts";
import { Notebook } from "../kernel/notebook/notebook.ts";
import { serve } from "../kernel/protocol/zeromq/serve.ts";
import { InputError } from "../machines/input-error.ts";
import { reportFailure } from "./failure.ts";

// The log is Jupyter's terminal, and losing it is no reason to lose the machine.
process.stderr.on("error", () => {});

try {
  const connectionFile = process.argv[2];
  if (connectionFile === undefined) throw new InputError('Jupyter starts this program. Run "corebook install".');
  await serve(connectionFile, new Notebook(nodeHost(process.cwd())));
} catch (error) {
  process.exitCode = reportFailure(error);
}
