import type { View } from "../views/view.ts";

export const PROTOCOL_VERSION = "5.5";

export type Fields = Readonly<Record<string, unknown>>;

export interface Header extends Fields {
  readonly msg_id: string;
  readonly msg_type: string;
}

export interface Message {
  readonly header: Header;
  readonly parent_header: Fields;
  readonly metadata: Fields;
  readonly content: Fields;
  /** Whom it came from or goes to. Only the transport looks inside. */
  readonly route: readonly Uint8Array[];
}

/** The channels on which a client can speak. */
export type RequestChannel = "shell" | "control" | "stdin";
export type Channel = RequestChannel | "iopub";

/** Carries messages to clients, in order on each channel. */
export interface Transport {
  send(channel: Channel, message: Message): void;
}

export function isFields(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** One party to the protocol, which gives its messages their headers. */
export class Session {
  private readonly id = crypto.randomUUID();
  private written = 0;

  write(type: string, content: Fields, parent?: Message): Message {
    const header = {
      msg_id: `${this.id}_${++this.written}`,
      msg_type: type,
      session: this.id,
      username: "corebook",
      date: new Date().toISOString(),
      version: PROTOCOL_VERSION,
    };
    return { header, parent_header: parent?.header ?? {}, metadata: {}, content, route: parent?.route ?? [] };
  }
}

/** Sends a message that has the request in hand as its parent. */
export type Respond = (channel: Channel, type: string, content: Fields) => Message;

export class MalformedRequest extends Error {
  override readonly name = "MalformedRequest";
}

export function requiredText(content: Fields, key: string): string {
  const value = content[key];
  if (typeof value !== "string") throw new MalformedRequest(`The request's "${key}" must be a string.`);
  return value;
}

export function optionalInteger(content: Fields, key: string): number | undefined {
  const value = content[key] ?? undefined;
  if (value === undefined || (typeof value === "number" && Number.isInteger(value))) return value;
  throw new MalformedRequest(`The request's "${key}" must be a whole number.`);
}

export function mimeBundle(view: View): Fields {
  return { data: { "text/html": view.html, "text/plain": view.text }, metadata: {} };
}

export function errorFields(name: string, message: string, traceback: readonly string[]): Fields {
  return { ename: name, evalue: message, traceback };
}

/** The error fields for an exception that got as far as the protocol layer. */
export function unexpectedError(error: unknown): Fields {
  if (error instanceof MalformedRequest) return errorFields(error.name, error.message, [error.message]);
  const message = error instanceof Error ? error.message : String(error);
  return errorFields("InternalError", message, [
    `Internal error: ${message}`,
    "This is a fault in corebook, not in your code. If it happens again, %reset or restart the kernel.",
  ]);
}
