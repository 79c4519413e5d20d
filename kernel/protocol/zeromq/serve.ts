import { watchParent } from "../../node/parent.ts";
import { Dispatcher } from "../dispatcher.ts";
import type { Language } from "../language.ts";
import { readConnection } from "./connection.ts";
import { Sockets } from "./sockets.ts";

/** Makes this process a Jupyter kernel, until it is shut down or the Jupyter that started it has gone. */
export async function serve(connectionFile: string, loadLanguage: () => Promise<Language>): Promise<void> {
  let dispatcher: Dispatcher | undefined;
  // The log is Jupyter's terminal, and losing it is no reason to lose the machine.
  process.stderr.removeAllListeners("error").on("error", () => {});
  process.on("SIGINT", () => dispatcher?.interrupt());
  const sockets = new Sockets(readConnection(connectionFile));
  try {
    // A client that finds the ports closed waits up to 200 ms before it tries again, so they open first.
    await sockets.bind();
    dispatcher = new Dispatcher(await loadLanguage(), sockets, () => void sockets.close());
    watchParent(() => dispatcher?.shutDown());
    await sockets.listen(dispatcher);
  } finally {
    await sockets.close();
  }
}
