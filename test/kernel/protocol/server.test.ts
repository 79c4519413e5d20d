import { type Kernel, KernelManager, KernelMessage, KernelSpecAPI, ServerConnection } from "@jupyterlab/services";
import { afterAll, beforeAll, expect, it } from "vitest";
import { type LabServer, startLabServer } from "../../references/jupyter.ts";
import { describeWith } from "../../references/tools.ts";
import { ENDLESS, FLOOD, FLOOD_LINES, READ_NUMBER } from "./cells.ts";

describeWith(["python:jupyterlab"], "through a Jupyter server, with JupyterLab's own client", () => {
  let server: LabServer;
  let manager: KernelManager;
  let kernel: Kernel.IKernelConnection;

  beforeAll(async () => {
    server = await startLabServer();
    const serverSettings = ServerConnection.makeSettings({
      baseUrl: server.url,
      token: server.token,
      appendToken: true,
    });
    manager = new KernelManager({ serverSettings });
    kernel = await manager.startNew({ name: "corebook" });
  });

  afterAll(async () => {
    await kernel?.shutdown();
    manager?.dispose();
    await server?.stop();
  });

  /** Sends a cell as a notebook does. */
  function send(code: string) {
    const future = kernel.requestExecute({ code, stop_on_error: true, allow_stdin: true });
    const messages: KernelMessage.IIOPubMessage[] = [];
    const printing = new Promise<void>((resolve) => {
      future.onIOPub = (message) => {
        messages.push(message);
        if (KernelMessage.isStreamMsg(message)) resolve();
      };
    });
    return { future, messages, printing, reply: future.done.then(({ content }) => content) };
  }

  const holds = async (condition: string) => (await send(`%expect ${condition}`).reply).status === "ok";

  it("the kernel is listed, with its logo", async () => {
    const { kernelspecs } = await KernelSpecAPI.getSpecs(manager.serverSettings);
    expect(kernelspecs.corebook).toMatchObject({ language: "assembly", resources: { "logo-svg": expect.any(String) } });
    expect(await kernel.info).toMatchObject({ implementation: "corebook", protocol_version: "5.5" });
  });

  it("registers and memory last from cell to cell", async () => {
    await send("%set r1=0x9000 mem32[0x9004]=42").reply;
    const load = send("LDR r0, [r1, #4]!");
    expect(await load.reply).toMatchObject({ status: "ok", execution_count: 2 });
    const views = load.messages.filter(KernelMessage.isDisplayDataMsg);
    expect(views.map(({ content }) => content.data["text/html"]).join()).toContain("9004");
    expect(await holds("r0 == 42 && r1 == 0x9004")).toBe(true);
    expect(await holds("r0 == 43")).toBe(false);
  });

  it("a failure skips the cells sent with it", async () => {
    const cells = ["mov r2, #1", "mov r2,", "mov r2, #3", "mov r2, #4"].map(send);
    const replies = await Promise.all(cells.map(({ reply }) => reply));
    expect(replies.map(({ status }) => status)).toEqual(["ok", "error", "error", "error"]);
    expect(cells.map(({ messages }) => messages.filter(KernelMessage.isErrorMsg).length)).toEqual([0, 1, 0, 0]);
    expect(await holds("r2 == 1")).toBe(true);
  });

  it("a program reads what the user types", async () => {
    const { future, reply } = send(READ_NUMBER);
    future.onStdin = ({ header }) => {
      kernel.sendInputReply({ status: "ok", value: "1234" }, header as KernelMessage.IInputRequestMsg["header"]);
    };
    expect((await reply).status).toBe("ok");
    expect(await holds("r0 == 1234")).toBe(true);
  });

  it("a flood of output is batched and capped, and the program runs to its end", async () => {
    const { messages, reply } = send(FLOOD);
    expect((await reply).status).toBe("ok");
    const streams = messages.filter(KernelMessage.isStreamMsg).map(({ content }) => content.text);
    expect(streams.join("")).toMatch(/^All work and no play/);
    expect(streams.join("").length).toBeLessThan(1_100_000);
    expect(streams.length).toBeLessThan(FLOOD_LINES / 1000);
    // The server drops output that comes faster than it likes.
    expect(server.log()).not.toMatch(/rate exceeded/);
    expect(await holds("r4 == 0 && r5 == 77")).toBe(true);
  });

  it("the stop button ends an endless loop and keeps the machine", async () => {
    await send("%set r10=99 mem32[0x8000]=0x1234").reply;
    const { printing, reply } = send(ENDLESS);
    await printing;
    await kernel.interrupt();
    expect(await reply).toMatchObject({ status: "error", ename: "Interrupted" });
    expect(await holds("r10 == 99 && mem32[0x8000] == 0x1234 && r4 != 0")).toBe(true);
  });

  it("a restart, even in an endless loop, gives a new machine", async () => {
    await send("mov r10, #99").reply;
    const { printing, reply } = send(ENDLESS);
    reply.catch(() => {});
    await printing;
    await kernel.restart();
    expect(await send("%expect r10 == 0").reply).toMatchObject({ status: "ok", execution_count: 1 });
  });
});
