import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Dealer } from "zeromq";
import { type Fields, Session } from "../protocol/messages.ts";
import { type Connection, parseConnection, SOCKET_NAMES } from "../protocol/zeromq/connection.ts";
import { fromFrames, toFrames } from "../protocol/zeromq/wire.ts";

const PATIENCE_SECONDS = 30;
const TRIAL_CELL = "mov r0, #40\nadd r0, r0, #2\n%expect r0 == 42";

/** The contents of a connection file, with a new key and free ports on this computer. */
export async function localConnectionFields(): Promise<Fields> {
  const ip = "127.0.0.1";
  const servers = SOCKET_NAMES.map(() => createServer().listen(0, ip));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = SOCKET_NAMES.map((name, index) => [`${name}_port`, (servers[index].address() as AddressInfo).port]);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return { transport: "tcp", ip, key: randomUUID(), signature_scheme: "hmac-sha256", ...Object.fromEntries(ports) };
}

async function runTrialCell(shell: Dealer, connection: Connection): Promise<void> {
  shell.connect(connection.addresses.shell);
  await shell.send(toFrames(connection, new Session().write("execute_request", { code: TRIAL_CELL })));
  const frames = await shell.receive().catch(() => {
    throw new Error(`it did not answer in ${PATIENCE_SECONDS} seconds`);
  });
  const { content } = fromFrames(connection, frames);
  if (content.status !== "ok") throw new Error(`a correct cell failed: ${content.evalue}`);
}

/** Starts a kernel as Jupyter would and runs one cell on it. Throws an Error that says what went wrong. */
export async function tryKernel(argv: readonly string[], env: NodeJS.ProcessEnv): Promise<void> {
  const fields = await localConnectionFields();
  const folder = mkdtempSync(join(tmpdir(), "corebook-doctor-"));
  const file = join(folder, "connection.json");
  writeFileSync(file, JSON.stringify(fields), { mode: 0o600 });
  const [program, ...args] = argv.map((word) => word.replaceAll("{connection_file}", () => file));
  const kernel = spawn(program, args, {
    stdio: ["ignore", "ignore", "pipe"],
    env: { ...process.env, ...env, JPY_PARENT_PID: String(process.pid) },
  });
  let complaints = "";
  kernel.stderr.on("data", (chunk) => {
    complaints += chunk;
  });
  const died = once(kernel, "close").then(([status, signal]) => {
    const cause = /^(\w*Error\b|corebook:).*/m.exec(complaints)?.[0] ?? complaints.trim().split("\n")[0];
    throw new Error(`it stopped at once (${signal ?? `status ${status}`}). ${cause}`.trim());
  });
  const shell = new Dealer({ linger: 0, receiveTimeout: PATIENCE_SECONDS * 1000 });
  try {
    await Promise.race([runTrialCell(shell, parseConnection(fields)), died]);
  } finally {
    shell.close();
    kernel.kill();
    rmSync(folder, { recursive: true, force: true });
  }
}
