import type { AddressSpace } from "../../../memory/address-space.ts";
import type { ByteOrder } from "../../architecture.ts";
import { type Trap, Trapped } from "../../traps.ts";
import * as Slot from "../slots.ts";
import { Mmu } from "./mmu.ts";
import { Control, type SystemProfile } from "./profiles.ts";
import { Tlb } from "./tlb.ts";

/** A register or an operation of CP15. */
export interface SystemRegister {
  /** As an instruction names it, with opcode 1 being 0: "c2, c0, 0". */
  readonly place: string;
  readonly name: string;
  readonly meaning: string;
  readonly user?: "read" | "all";
  read?(): number;
  write?(value: number): void;
}

export interface SystemOptions {
  readonly profile: SystemProfile;
  readonly tlbEntries?: number;
}

/** The status of an abort that no MMU gave. */
const Status = { alignment: 0b0001, breakpoint: 0b0010, external: 0b1000 } as const;
const WRITE_NOT_READ = 1 << 11;
/** Separate caches of 16 KiB, with four ways and lines of 32 bytes. */
const CACHE_TYPE = 0x1d152152;
const Z_FLAG = 1 << 30;
const UNMODELLED_CONTROL = {
  "a change of byte order by the B bit": Control.bigEndian,
  "the L4 bit": Control.noInterworkingLoads,
  "the vectored interrupt port": Control.vectoredInterrupts,
  "TEX remapping": Control.texRemap,
  "the access flag": Control.accessFlag,
};

export function placeOf(crn: number, crm: number, opcode2: number): string {
  return `c${crn}, c${crm}, ${opcode2}`;
}

/** CP15, the system control coprocessor. */
export class SystemControl {
  readonly mmu: Mmu;
  readonly registers: ReadonlyMap<string, SystemRegister>;
  private readonly profile: SystemProfile;

  constructor(
    private readonly state: Int32Array,
    private readonly memory: AddressSpace,
    order: ByteOrder,
    { profile, tlbEntries }: SystemOptions,
  ) {
    this.profile = profile;
    this.mmu = new Mmu(state, profile, new Tlb(tlbEntries), memory.bus, order);
    memory.translator = this.mmu;
    const big = profile.isV6 ? Control.exceptionEndian : Control.bigEndian;
    state[Slot.CONTROL] =
      profile.controlAtReset | (order === "big" ? big : 0) | (state[Slot.UNALIGNED] ? Control.unaligned : 0);
    const all = [
      ...this.common(),
      ...(profile.isV6 ? this.ofV6() : this.ofV5()),
      ...this.tlbOperations(),
      ...this.cacheOperations(),
    ];
    this.registers = new Map(all.map((register) => [register.place, register]));
  }

  /** For `mrc` and `mcr`. */
  find(place: string, direction: "read" | "write", isPrivileged: boolean): SystemRegister {
    const register = this.registers.get(place);
    if (!isPrivileged && register?.user !== "all" && register?.user !== direction) {
      throw new Trapped({ kind: "undefined", reason: "User mode may not use this part of CP15" });
    }
    if (register?.[direction]) return register;
    if (!register) throw new Trapped({ kind: "unmodelled", what: `CP15's ${place}` });
    throw new Trapped({
      kind: "unpredictable",
      reason: `CP15's ${place} (${register.meaning}) cannot be ${direction === "read" ? "read" : "written"}.`,
    });
  }

  /** Sets the fault status and address registers for a trap that is an abort. */
  noteAbort(trap: Trap, pc: number): void {
    const { state, profile } = this;
    if (trap.kind === "breakpoint") state[Slot.FETCH_FAULT_STATUS] = Status.breakpoint;
    if (trap.kind !== "memory") return;
    const status = trap.status ?? (trap.cause === "alignment" ? Status.alignment : Status.external);
    if (trap.access === "fetch") {
      state[Slot.FETCH_FAULT_STATUS] = profile.isV6 ? status & 15 : status;
      state[Slot.FETCH_FAULT_ADDRESS] = this.mmu.modified(pc);
    } else {
      state[Slot.FAULT_STATUS] = status | (profile.isV6 && trap.access === "store" ? WRITE_NOT_READ : 0);
      state[Slot.FAULT_ADDRESS] = this.mmu.modified(trap.address);
    }
  }

  private stored(place: string, name: string, meaning: string, slot: number, mask = -1): SystemRegister {
    const write = (value: number): void => {
      this.state[slot] = value & mask;
      if (slot < Slot.FAULT_STATUS) this.memory.forget();
    };
    return { place, name, meaning, read: () => this.state[slot], write };
  }

  private common(): SystemRegister[] {
    const { id, isV6 } = this.profile;
    return [
      { place: "c0, c0, 0", name: "midr", meaning: "main ID", read: () => id },
      { place: "c0, c0, 1", name: "ctr", meaning: "cache type", read: () => CACHE_TYPE },
      { place: "c0, c0, 2", name: "tcmtr", meaning: "tightly coupled memory: there is none", read: () => 0 },
      { ...this.stored("c1, c0, 0", "sctlr", "control", Slot.CONTROL), write: (value) => this.writeControl(value) },
      this.stored("c2, c0, 0", "ttbr0", "translation table base", Slot.TABLE_BASE_0),
      this.stored("c3, c0, 0", "dacr", "domain access control", Slot.DOMAINS),
      this.stored("c5, c0, 0", "dfsr", "data fault status", Slot.FAULT_STATUS, isV6 ? 0xcff : 0xff),
      this.stored("c5, c0, 1", "ifsr", "instruction fault status", Slot.FETCH_FAULT_STATUS, isV6 ? 0x40f : 0xff),
      this.stored("c6, c0, 0", "dfar", "data fault address", Slot.FAULT_ADDRESS),
      this.stored("c13, c0, 0", "fcseidr", "process ID of the fast context switch", Slot.PROCESS_ID, 0xfe000000),
      this.stored("c13, c0, 1", "contextidr", isV6 ? "context ID, with the ASID" : "context ID", Slot.CONTEXT_ID),
      { place: "c7, c0, 4", name: "wfi", meaning: "wait for interrupt", write: waitForInterrupt },
    ];
  }

  private ofV5(): SystemRegister[] {
    const fetchFault = this.stored("c6, c0, 1", "ifar", "instruction fault address", Slot.FETCH_FAULT_ADDRESS);
    return this.profile.hasFetchFaultAddress ? [fetchFault] : [];
  }

  private ofV6(): SystemRegister[] {
    return [
      this.stored("c2, c0, 1", "ttbr1", "translation table base for high addresses", Slot.TABLE_BASE_1),
      this.stored("c2, c0, 2", "ttbcr", "where the second table takes over", Slot.TABLE_CONTROL, 7),
      { ...this.stored("c13, c0, 2", "tpidrurw", "thread ID that User mode may write", Slot.THREAD_IDS), user: "all" },
      {
        ...this.stored("c13, c0, 3", "tpidruro", "thread ID that User mode may read", Slot.THREAD_IDS + 1),
        user: "read",
      },
      this.stored("c13, c0, 4", "tpidrprw", "privileged thread ID", Slot.THREAD_IDS + 2),
    ];
  }

  /** The main TLB of these cores holds both code and data, so the three forms of each operation do the same. */
  private tlbOperations(): SystemRegister[] {
    const { isV6 } = this.profile;
    const operation = (
      place: string,
      meaning: string,
      select: (value: number) => Parameters<Tlb["invalidate"]>[0],
    ): SystemRegister => {
      const write = (value: number): void => {
        this.mmu.tlb.invalidate(select(value));
        this.memory.forget();
      };
      return { place, name: "tlbi", meaning, write };
    };
    return [5, 6, 7].flatMap((crm) => [
      operation(placeOf(8, crm, 0), "invalidate the TLB", () => () => true),
      operation(placeOf(8, crm, 1), "invalidate one address in the TLB", (value) => ({ virtual, bits, asid }) => {
        return virtual >>> bits === value >>> bits && (asid === undefined || asid === (value & 0xff));
      }),
      ...(isV6
        ? [
            operation(
              placeOf(8, crm, 2),
              "invalidate one ASID in the TLB",
              (value) =>
                ({ asid }) =>
                  asid === (value & 0xff),
            ),
          ]
        : []),
    ]);
  }

  /** With no cache modelled, memory is always clean, and these have nothing to do. */
  private cacheOperations(): SystemRegister[] {
    const { isV6 } = this.profile;
    const places = [
      "c5, 0",
      "c5, 1",
      "c5, 2",
      "c6, 0",
      "c6, 1",
      "c6, 2",
      "c7, 0",
      "c10, 1",
      "c10, 2",
      "c13, 1",
      "c14, 1",
      "c14, 2",
    ];
    const idle = (place: string, user?: "all"): SystemRegister => {
      return { place: `c7, ${place}`, name: "cache", meaning: "cache maintenance", user, write() {} };
    };
    const testAndClean = (place: string): SystemRegister => ({ ...idle(place), write: undefined, read: () => Z_FLAG });
    return isV6
      ? [
          ...[...places, "c5, 6", "c5, 7", "c10, 0", "c14, 0"].map((place) => idle(place)),
          ...["c5, 4", "c10, 4", "c10, 5"].map((place) => idle(place, "all")),
        ]
      : [...[...places, "c10, 4"].map((place) => idle(place)), ...["c10, 3", "c14, 3"].map(testAndClean)];
  }

  private writeControl(value: number): void {
    const { state } = this;
    const { writableControl } = this.profile;
    const control = (state[Slot.CONTROL] & ~writableControl) | (value & writableControl);
    for (const [what, bit] of Object.entries(UNMODELLED_CONTROL)) {
      if ((control ^ state[Slot.CONTROL]) & bit)
        throw new Trapped({ kind: "unmodelled", what: `${what} of CP15's control register` });
    }
    state[Slot.CONTROL] = control;
    state[Slot.UNALIGNED] = Number((control & Control.unaligned) !== 0);
    state[Slot.CHECKS_ALIGNMENT] = Number((control & Control.alignment) !== 0);
    this.memory.forget();
  }
}

function waitForInterrupt(): void {
  throw new Trapped({ kind: "wait-for-interrupt" });
}
