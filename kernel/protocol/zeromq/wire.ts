import { createHmac, timingSafeEqual } from "node:crypto";
import { isFields, type Message } from "../messages.ts";
import type { Connection } from "./connection.ts";

const DELIMITER = Buffer.from("<IDS|MSG>");

function sign({ key, hash }: Connection, parts: readonly Buffer[]): Buffer {
  if (key === "") return Buffer.alloc(0);
  const hmac = createHmac(hash, key);
  for (const part of parts) hmac.update(part);
  return Buffer.from(hmac.digest("hex"));
}

export function toFrames(connection: Connection, message: Message): Uint8Array[] {
  const { route, header, parent_header, metadata, content } = message;
  const parts = [header, parent_header, metadata, content].map((part) => Buffer.from(JSON.stringify(part)));
  return [...route, DELIMITER, sign(connection, parts), ...parts];
}

/** Throws if the frames are not a message, or not one from a holder of the key. */
export function fromFrames(connection: Connection, frames: readonly Buffer[]): Message {
  const start = frames.findIndex((frame) => frame.equals(DELIMITER));
  if (start < 0 || frames.length < start + 6) throw new Error("frames are missing");
  const signature = frames[start + 1];
  const parts = frames.slice(start + 2, start + 6);
  const expected = sign(connection, parts);
  if (connection.key !== "" && !(signature.length === expected.length && timingSafeEqual(signature, expected))) {
    throw new Error("its signature is wrong");
  }
  const [header, parent_header, metadata, content] = parts.map((part) => {
    const fields: unknown = JSON.parse(part.toString()) ?? {};
    if (!isFields(fields)) throw new Error("a frame is not a JSON object");
    return fields;
  });
  const { msg_id, msg_type } = header;
  if (typeof msg_id !== "string" || typeof msg_type !== "string") throw new Error("its header has no id or type");
  return { route: frames.slice(0, start), header: { ...header, msg_id, msg_type }, parent_header, metadata, content };
}
