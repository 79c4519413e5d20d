import { type Inquiry, inquire, mmuOf } from "../../../machines/isa/arm/system/inspection.ts";
import { domainAccess } from "../../../machines/isa/arm/system/permissions.ts";
import type { Trap } from "../../../machines/isa/traps.ts";
import { hex } from "../../../machines/numbers.ts";
import { faultName, faultReason, INVALIDATE_TLB, staleDifference, VERBS } from "../../views/translation/wording.ts";
import type { Problem } from "../outputs.ts";
import type { Session } from "../session.ts";

type Reason = Pick<Problem, "message" | "fix">;

/** A section in domain 0 that every mode may use. Older formats want bit 4 set, where ARMv6's has XN. */
const OPEN_SECTION = 0xc02;
const BIT_4 = 0x10;

/** If an address of the cells' area is not mapped to itself, so that a cell cannot be fetched from where it was put. */
export function unmappedCells({ machine }: Session, address: number): Reason | undefined {
  const { start, end } = machine.board.cellArea;
  const physical = machine.memory.physicalOf(address);
  const mmu = physical !== address && address >= start && address < end ? mmuOf(machine.core) : undefined;
  if (!mmu) return undefined;
  const { walk, byTables, byTlb } = inquire(mmu, { kind: "fetch", address, size: 1, isPrivileged: true });
  const section = (address & 0xfff00000) | OPEN_SECTION | (mmu.format === "ARMv6" ? 0 : BIT_4);
  const commands = [
    byTables.grant?.physical !== address && `%set phys32[${hex(walk.descriptors[0].address)}]=${hex(section)}`,
    !byTlb && domainAccess(mmu.domains, 0) === "no access" && `%set dacr=${hex((mmu.domains & ~3) | 1)}`,
    byTlb && "%tlb invalidate",
  ];
  const fate = physical === undefined ? "is not mapped" : `is mapped to ${hex(physical)}`;
  const steps = commands.flatMap((command) => (command ? `\`${command}\`` : [])).join(", and then ");
  return {
    message: `The MMU is on, and ${hex(address)} ${fate}. Cells and their stack lie at ${hex(start)} to ${hex(end - 1)}, which must be mapped to itself.`,
    fix: `Map it as a section: ${steps}. Or turn the MMU off: \`%set sctlr=sctlr&~1\`.`,
  };
}

/** Explains an abort that the MMU raised, or one at the physical address that it gave. */
export function mmuAbort(session: Session, trap: Extract<Trap, { kind: "memory" }>): Reason | undefined {
  const { access: kind, address, size, cause } = trap;
  const { core, memory } = session.machine;
  const mmu = mmuOf(core);
  if (!mmu?.isOn || cause === "alignment") return undefined;
  const cells = kind === "fetch" ? unmappedCells(session, address) : undefined;
  if (cells) return cells;
  const attempt = kind === "fetch" ? `The fetch from ${hex(address)}` : `This ${VERBS[kind]} at ${hex(address)}`;
  const ask = (isPrivileged: boolean): Inquiry => inquire(mmu, { kind, address, size, isPrivileged });
  const used = ({ byTlb, byTables }: Inquiry): Inquiry["byTables"] => byTlb ?? byTables;
  // `ldrt` and `strt` are checked as User mode's, whatever the mode.
  const isUser = core.mode === "User" || (cause === "permission" && !used(ask(true)).fault);
  const inquiry = ask(!isUser);
  const { fault } = used(inquiry);
  const walk = `\`%walk ${hex(address)} ${VERBS[kind]}${isUser ? " user" : ""}\` shows each step`;
  if (!fault) {
    const physical = memory.physicalOf(address) ?? address;
    if (physical === address) return undefined;
    return {
      message: `${attempt} goes to the physical address ${hex(physical)}, where there is no memory.`,
      fix: `${walk}.`,
    };
  }
  const message = `${attempt} takes a ${faultName(fault)}.`;
  if (!inquiry.byTlb?.isStale) {
    return {
      message: `${message} ${faultReason(inquiry, used(inquiry))}`,
      fix: `${walk}, and \`%pages\` what is mapped.`,
    };
  }
  return {
    message: `${message} It used a stale TLB entry. ${staleDifference(inquiry)}`,
    fix: `After changing a descriptor, invalidate the TLB with ${INVALIDATE_TLB}. ${walk}.`,
  };
}
