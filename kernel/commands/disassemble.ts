import type { InstructionSet } from "../../machines/isa/instruction-set.ts";
import { commandError } from "../notebook/cell-error.ts";
import type { LineCommand } from "../notebook/command.ts";
import { operand } from "../notebook/expressions/evaluate.ts";
import { parseExpression } from "../notebook/expressions/parser.ts";
import type { Session } from "../notebook/session.ts";
import { type ListingLine, listingView } from "../views/listing-view.ts";
import { countOf } from "./look.ts";

const USUAL_LINES = 12;
const MOST_LINES_UNASKED = 64;

export const DISASSEMBLE: LineCommand = {
  help: {
    name: "%dis",
    usage: ["%dis", "%dis ADDRESS [COUNT]"],
    summary: "Show machine code beside the instructions that it stands for.",
    details: `Alone, it shows the cell that was assembled last. It reads memory, so it shows what the processor will
      see: what a pseudo-instruction became, and any word that the program has overwritten.`,
    example: "ldr r0, =0x12345678\n%dis",
  },
  parse(scanner) {
    const address = scanner.atEnd ? undefined : parseExpression(scanner);
    scanner.accept(",");
    const count = scanner.atEnd ? undefined : parseExpression(scanner);
    return {
      run(cell) {
        const { session } = cell;
        const start = address ? operand(session, address).value : lastCode(session);
        const lines = listing(session, start - (start % 2), countOf(session, count));
        cell.show(() => listingView(session.scene, lines));
      },
    };
  },
};

function lastCode({ layout, machine }: Session): number {
  const resident = layout.residents.findLast(({ items }) => items.some(({ instructionSet }) => instructionSet));
  if (resident || layout.residentAt(machine.pc)) return resident?.start ?? machine.pc;
  throw commandError("No cell has been assembled yet.", "Give an address, as in `%dis 0x8000`.");
}

/** Without a count, it goes to the end of the cell, or of a file's routine. */
function listing(session: Session, start: number, count: number | undefined): ListingLine[] {
  const { layout } = session;
  const resident = layout.residentAt(start);
  const routine = layout.labelNear(start)?.label;
  const end = resident?.items.length ? resident.end : routine && routine.address + routine.size;
  const most = count ?? (end === undefined ? USUAL_LINES : MOST_LINES_UNASKED);
  const lines: ListingLine[] = [];
  for (let address = start; lines.length < most && address < (count ? 2 ** 32 : (end ?? 2 ** 32)); ) {
    const line = lineAt(session, address);
    lines.push(line);
    address += line.instruction?.size ?? line.data?.size ?? 4;
  }
  return lines;
}

function lineAt(session: Session, address: number): ListingLine {
  const { machine, layout } = session;
  const set = instructionSetAt(session, address);
  if (set && address % set.unit === 0) return { address, instruction: machine.instructionAt(address, set) };
  const item = layout.itemAt(address);
  const declared = item?.kind === "data" ? (layout.labelNear(address)?.label.itemSize ?? 4) : 4;
  const left = item ? item.address + item.size - address : 4;
  const size = ([4, 2] as const).find((bytes) => bytes <= Math.min(declared, left) && address % bytes === 0) ?? 1;
  const value = machine.peek(size, address);
  return { address, data: value === undefined ? undefined : { size, value } };
}

/** Undefined for data, and for the padding between a cell's parts. */
function instructionSetAt({ machine: { core }, layout }: Session, address: number): InstructionSet | undefined {
  const known = layout.residentAt(address)?.items.length
    ? (layout.itemAt(address) ?? {})
    : layout.labelNear(address)?.label;
  if (!known) return core.instructionSet;
  return core.instructionSets.find(({ name }) => "instructionSet" in known && name === known.instructionSet);
}
