import { serve } from "../protocol/zeromq/serve.ts";
import { nodeHost } from "./host.ts";

/** Serves a notebook in the current folder to the Jupyter that wrote the connection file. */
export function runKernel(connectionFile: string): Promise<void> {
  return serve(connectionFile, async () => {
    const { Notebook } = await import("../notebook/notebook.ts");
    return new Notebook(nodeHost(process.cwd()));
  });
}
