import { watchParent } from "../../node/parent.ts";
import { Dispatcher } from "../dispatcher.ts";
import type { Language } from "../language.ts";
import { readConnection } from "./connection.ts";
import { Sockets } from "./sockets.ts";

/** Makes this process a Jupyter kernel, until it is shut down or the Jupyter that started it has gone. */
export async function serve(connectionFile: string, language: Language): Promise<void> {
  let dispatcher: Dispatcher | undefined;
  process.on("SIGINT", () => dispatcher?.interrupt());
  const sockets = new Sockets(readConnection(connectionFile));
  try {
    await sockets.bind();
    dispatcher = new Dispatcher(language, sockets, () => void sockets.close());
    watchParent(() => dispatcher?.shutDown());
    await sockets.listen(dispatcher);
  } finally {
    await sockets.close();
  }
}
