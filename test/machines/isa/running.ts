import { expect } from "vitest";
import { assemble } from "../../../machines/assembler/assemble.ts";
import type { Program } from "../../../machines/assembler/program.ts";
import { chooseBoard } from "../../../machines/boards/catalogue.ts";
import type { Event } from "../../../machines/engine/events.ts";
import type { Stop } from "../../../machines/engine/stops.ts";
import { Machine } from "../../../machines/machine.ts";

export const CODE = 0x8000;
export const DATA = 0x9000;
export const THUMB = ".syntax unified\n.thumb\n";

export function assembleOn(description: string, text: string): Program {
  const { model, name } = chooseBoard(description);
  return assemble({ name: "test.s", text: `${text}\n` }, { model, machineName: name, base: CODE, dialect: "gnu" });
}

export interface Run {
  readonly machine: Machine;
  readonly stop: Stop;
  readonly events: Event[];
  value(register: string): number;
}

/** Runs the first instruction of `text`. The bytes at DATA are 0x80, 0x81 and so on. */
export function runOne(description: string, text: string, registers: Record<string, number> = {}): Run {
  const program = assembleOn(description, text);
  expect(program.diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
  const machine = new Machine(chooseBoard(`${description} ram=16M`));
  machine.memory.poke(CODE, program.bytes);
  machine.memory.poke(
    DATA,
    Uint8Array.from({ length: 32 }, (_, index) => 0x80 + index),
  );
  machine.core.startAt(CODE, text.startsWith(THUMB) ? "thumb" : "arm");
  for (const [name, value] of Object.entries(registers)) machine.register(name).set(value);
  const events: Event[] = [];
  const stop = machine.run(1, { observe: (step) => events.push(...step.events) });
  return { machine, stop, events, value: (register) => machine.register(register).get() };
}
