import type { Cpu, Word } from "../../cpu.ts";
import { N, Z } from "../slots.ts";

export function setNegativeAndZero(cpu: Cpu, result: Word): void {
  cpu.write(N, cpu.shiftRight(result, 31));
  cpu.write(Z, cpu.equal(result, 0));
}
