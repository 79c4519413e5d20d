import type { DebugProtocol } from "@vscode/debugprotocol";
import { RawClient } from "./raw-client.ts";

/** Drives a kernel's debugger with the requests that JupyterLab sends. */
export class DebugClient {
  private seq = 0;
  private stopsSeen = 0;

  private constructor(readonly raw: RawClient) {}

  static async start(): Promise<DebugClient> {
    return new DebugClient(await RawClient.start());
  }

  async respond(command: string, args: object = {}): Promise<DebugProtocol.Response> {
    const request = { type: "request", seq: ++this.seq, command, arguments: args };
    return (await this.raw.request("control", "debug_request", request)).reply as unknown as DebugProtocol.Response;
  }

  async ask(command: string, args: object = {}) {
    const response = await this.respond(command, args);
    if (!response.success) throw new Error(`${command} failed: ${response.message}`);
    return response.body;
  }

  async turnOn(): Promise<void> {
    await this.ask("debugInfo");
    await this.ask("initialize", { adapterID: "corebook" });
    await this.ask("attach");
  }

  async breakAt(code: string, ...lines: number[]): Promise<DebugProtocol.Breakpoint[]> {
    const { sourcePath: path } = await this.ask("dumpCell", { code });
    return (await this.ask("setBreakpoints", { source: { path }, breakpoints: lines.map((line) => ({ line })) }))
      .breakpoints;
  }

  /** Starts a cell, and gives the id of its request. */
  begin(code: string): Promise<string> {
    return this.raw.send("shell", "execute_request", { code });
  }

  events(name: string): DebugProtocol.Event[] {
    const messages = this.raw.received.filter(({ type, content }) => type === "debug_event" && content.event === name);
    return messages.map(({ content }) => content as unknown as DebugProtocol.Event);
  }

  /** Waits for the next stop, and gives its reason. */
  async stop(): Promise<string> {
    const index = this.stopsSeen++;
    await this.raw.next(() => this.events("stopped").length > index);
    return this.events("stopped")[index].body.reason;
  }

  async frames(): Promise<DebugProtocol.StackFrame[]> {
    return (await this.ask("stackTrace", { threadId: 1 })).stackFrames;
  }

  /** As "name:line", innermost first. A cell's number depends on the tests before, so it is left out. */
  async stack(): Promise<string[]> {
    return (await this.frames()).map(({ name, line }) => `${name.replace(/^cell \d+$/, "cell")}:${line}`);
  }

  /** Resumes, and gives the call stack at the next stop. */
  async step(command: "continue" | "next" | "stepIn" | "stepOut"): Promise<string[]> {
    await this.ask(command, { threadId: 1 });
    await this.stop();
    return this.stack();
  }

  async variables(variablesReference: number): Promise<Record<string, DebugProtocol.Variable>> {
    const { variables } = await this.ask("variables", { variablesReference });
    return Object.fromEntries(variables.map((variable: DebugProtocol.Variable) => [variable.name, variable]));
  }

  async scope(name: string): Promise<Record<string, DebugProtocol.Variable>> {
    const { scopes } = await this.ask("scopes", { frameId: 1 });
    return this.variables(scopes.find((scope: DebugProtocol.Scope) => scope.name === name).variablesReference);
  }

  async evaluate(expression: string): Promise<string> {
    return (await this.ask("evaluate", { expression, context: "repl" })).result;
  }

  /** Lets a stopped cell run to its end, and gives its reply. */
  async finish(id: string): Promise<Record<string, unknown>> {
    await this.ask("continue", { threadId: 1 });
    return (await this.raw.outcome(id)).reply;
  }
}
