import { Buttons, Switches } from "./buttons.ts";
import { ConsolePort } from "./console-port.ts";
import type { Device, Wiring } from "./device.ts";
import { Leds } from "./leds.ts";
import { Timer } from "./timer.ts";

/** The devices of `arm`, where the DE1-SoC has them. They share the IRQ line, with no controller between. */
export function teachingDevices(wiring: Wiring): Device[] {
  return [new Leds(), new Switches(wiring), new Buttons(wiring), new ConsolePort(wiring), new Timer(wiring)];
}
