import { getHashes } from "node:crypto";
import { readFileSync } from "node:fs";
import { InputError } from "../../../machines/input-error.ts";
import { type Fields, isFields } from "../messages.ts";

export const SOCKET_NAMES = ["shell", "control", "stdin", "iopub", "hb"] as const;
export type SocketName = (typeof SOCKET_NAMES)[number];

/** What Jupyter's connection file says. */
export interface Connection {
  readonly addresses: Readonly<Record<SocketName, string>>;
  readonly ipv6: boolean;
  /** Empty when messages are not signed. */
  readonly key: string;
  /** The hash of the signature, such as "sha256". */
  readonly hash: string;
}

export function parseConnection(fields: Fields): Connection {
  const { transport = "tcp", ip, key, signature_scheme = "hmac-sha256" } = fields;
  if (transport !== "tcp" && transport !== "ipc") throw new Error('"transport" must be "tcp" or "ipc"');
  if (typeof ip !== "string" || typeof key !== "string") throw new Error('"ip" and "key" must be strings');
  const hash = /^hmac-(.+)$/.exec(String(signature_scheme))?.[1] ?? "";
  if (!getHashes().includes(hash)) throw new Error(`the signature scheme "${signature_scheme}" is not known`);
  const address = (name: SocketName): string => {
    const port = fields[`${name}_port`];
    if (!Number.isInteger(port)) throw new Error(`"${name}_port" must be a whole number`);
    return transport === "tcp" ? `tcp://${ip}:${port}` : `ipc://${ip}-${port}`;
  };
  const addresses = Object.fromEntries(SOCKET_NAMES.map((name) => [name, address(name)])) as Connection["addresses"];
  return { addresses, ipv6: transport === "tcp" && ip.includes(":"), key, hash };
}

export function readConnection(path: string): Connection {
  try {
    const fields: unknown = JSON.parse(readFileSync(path, "utf8"));
    if (!isFields(fields)) throw new Error("it must hold a JSON object");
    return parseConnection(fields);
  } catch (error) {
    throw new InputError(`cannot use the connection file ${path}: ${(error as Error).message}`);
  }
}
