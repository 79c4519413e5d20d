import { inquire, mmuOf } from "../../machines/isa/arm/system/inspection.ts";
import type { Mmu } from "../../machines/isa/arm/system/mmu.ts";
import type { AccessKind } from "../../machines/isa/traps.ts";
import { commandError } from "../notebook/cell-error.ts";
import type { LineCommand } from "../notebook/command.ts";
import { evaluateNumber } from "../notebook/expressions/evaluate.ts";
import { parseExpression } from "../notebook/expressions/parser.ts";
import type { Session } from "../notebook/session.ts";
import type { Landmark } from "../views/translation/pages-view.ts";

const KINDS: Readonly<Record<string, AccessKind>> = { read: "load", write: "store", fetch: "fetch" };
const MODES = ["user", "privileged"];
const EXAMPLE = `%machine arm926
%set ttbr0=0x4000 dacr=1
%set phys32[0x4000 + 4 * 0x00f]=0x00f00c12 phys32[0x4000 + 4 * 0x800]=0x00200812`;

export const WALK: LineCommand = {
  help: {
    name: "%walk",
    usage: ["%walk ADDRESS [read|write|fetch] [user|privileged]"],
    summary: "Follow a virtual address through the translation tables, to its physical address or its fault.",
    details: `The access is a read in the current mode, unless you say otherwise. Nothing changes, not even the TLB.
      It works with the MMU off, so tables can be checked before they are used.`,
    example: `${EXAMPLE}\n%walk 0x80001234 write user`,
  },
  parse(scanner) {
    const expression = parseExpression(scanner);
    let [verb, mode]: (string | undefined)[] = [];
    while (!scanner.atEnd) {
      const word = scanner.peek().text.toLowerCase();
      if (!verb && Object.hasOwn(KINDS, word)) verb = word;
      else if (!mode && MODES.includes(word)) mode = word;
      else throw scanner.unexpected("one of `read`, `write` and `fetch`, or one of `user` and `privileged`");
      scanner.take();
    }
    return {
      async run(cell) {
        const { session } = cell;
        const mmu = requireMmu(session);
        const address = evaluateNumber(session, expression);
        const isPrivileged = (mode ?? session.machine.core.mode.toLowerCase()) !== "user";
        const inquiry = inquire(mmu, { kind: KINDS[verb ?? "read"], address, size: 1, isPrivileged });
        const { walkView } = await import("../views/translation/walk-view.ts");
        cell.show(() => walkView(session.scene, mmu, inquiry));
      },
    };
  },
};

export const PAGES: LineCommand = {
  help: {
    name: "%pages",
    usage: ["%pages"],
    summary: "Show what the translation tables map, and who may use it.",
    details: "Neighbouring pages that are mapped alike share a row. The rights take the domains into account.",
    example: `${EXAMPLE}\n%pages`,
  },
  parse: () => ({
    async run(cell) {
      const { session } = cell;
      const mmu = requireMmu(session);
      const { pagesView } = await import("../views/translation/pages-view.ts");
      cell.show(() => pagesView(session.scene, mmu, landmarks(session, mmu)));
    },
  }),
};

export const TLB: LineCommand = {
  help: {
    name: "%tlb",
    usage: ["%tlb [invalidate]"],
    summary: "Show the translations that the TLB holds, and mark those that the tables no longer agree with.",
    details:
      "An entry stays until the program invalidates it, or `%tlb invalidate` empties the TLB. `%machine arm926 tlb=8` gives a TLB that fills up and counts hits.",
    example: `${EXAMPLE}\n%set sctlr=sctlr|1\nldr r1, =0x80000000\nstr r1, [r1]\n%tlb`,
  },
  words: () => ["invalidate"],
  parse(scanner) {
    const invalidates = scanner.accept("invalidate");
    return {
      async run(cell) {
        const mmu = requireMmu(cell.session);
        if (invalidates) {
          mmu.tlb.invalidate(() => true);
          cell.session.machine.memory.forget();
        }
        const { tlbView } = await import("../views/translation/tlb-view.ts");
        cell.show(() => tlbView(mmu));
      },
    };
  },
};

function requireMmu({ machine }: Session): Mmu {
  const mmu = mmuOf(machine.core);
  if (mmu) return mmu;
  const fix = "Choose a machine that has one, such as `%machine arm926` or `%machine arm1136`.";
  throw commandError(`\`${machine.board.name}\` has no MMU, so every address is physical.`, fix);
}

/** The labels of cells are left out, since "cells" stands for them all. */
function landmarks({ machine, layout }: Session, mmu: Mmu): Landmark[] {
  const { start, end, stackTop } = machine.board.cellArea;
  const labels = [...layout.definitions.values()].map(({ label }) => label);
  return [
    { name: "cells", address: start },
    { name: "stack", address: stackTop - 4 },
    { name: "first-level table", address: mmu.walk(0).descriptors[0].table },
    ...labels.filter(({ address }) => address < start || address >= end),
  ];
}
