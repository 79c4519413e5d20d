import { hex } from "../../../numbers.ts";
import type { Routine } from "../../cpu.ts";
import { Trapped } from "../../traps.ts";
import type { ArmCore } from "../core.ts";
import { MODE_BITS, MODES, USER } from "../modes.ts";
import { THUMB } from "../slots.ts";

type ArmRoutine = Routine<ArmCore>;

export const readCpsr: ArmRoutine = (core) => core.cpsr;
export const readSpsr: ArmRoutine = (core) => core.spsr;

export const writeCpsr: ArmRoutine = (core, value, mask) => {
  core.writeCpsr(value, mask);
  return 0;
};

export const writeSpsr: ArmRoutine = (core, value, mask) => {
  core.writeSpsr(value, mask);
  return 0;
};

function unpredictable(reason: string): Trapped {
  return new Trapped({ kind: "unpredictable", reason });
}

/** Passes on a status that an exception can return to. It comes before any write, so that a trap changes nothing. */
export const checkReturnStatus: ArmRoutine = (core, status) => {
  if (!core.privileged) throw unpredictable("This instruction returns from an exception, which User mode cannot do.");
  if (MODES.some(({ bits }) => bits === (status & MODE_BITS))) return status;
  throw unpredictable(
    `This instruction returns from an exception, but the saved status, ${hex(status)}, names no mode. An ordinary function returns with \`bx lr\`.`,
  );
};

export const savedStatus: ArmRoutine = (core) => checkReturnStatus(core, core.spsr, 0);

/** Restores the CPSR, and gives the address to go on from. */
export const leaveException: ArmRoutine = (core, status, address) => {
  core.restoreCpsr(status);
  core.exceptionReturns++;
  return address & (core.state[THUMB] ? ~1 : ~3);
};

export const requireOwnBank: ArmRoutine = (core) => {
  if (core.currentMode.bank !== USER.bank) return 0;
  throw unpredictable(`\`^\` reaches User mode's registers from an exception's mode, and this is ${core.mode} mode.`);
};

/** Names one mode's register in a single word, for the two routines below. */
export const bankedName = (modeBits: number, register: number): number => (modeBits << 4) | register;

export const readBanked: ArmRoutine = (core, name) => core.bankedRegister(name >> 4, name & 15);

export const writeBanked: ArmRoutine = (core, name, value) => {
  core.setBankedRegister(name >> 4, name & 15, value);
  return 0;
};
