import type { Label } from "../../machines/assembler/program.ts";
import type { AccessSize } from "../../machines/isa/cpu.ts";
import type { LineCommand } from "../notebook/command.ts";
import { operand } from "../notebook/expressions/evaluate.ts";
import { parseExpression } from "../notebook/expressions/parser.ts";
import { ITEM_SIZES } from "../notebook/expressions/values.ts";
import { memoryView } from "../views/memory-view.ts";
import { countOf } from "./look.ts";

const USUAL_BYTES = 32;
const MOST_BYTES_OF_A_LABEL = 256;

export const MEMORY: LineCommand = {
  help: {
    name: "%mem",
    usage: ["%mem ADDRESS [COUNT] [bytes|halfwords|words]"],
    summary: "Show memory, with its labels.",
    details: "For a label it shows all of that label's data, in the size that it was declared with.",
    example: "%set mem32[0x9000]=0x11223344\n%mem 0x9000 4 bytes",
  },
  parse(scanner) {
    const address = parseExpression(scanner);
    scanner.accept(",");
    const count = scanner.atEnd || sizeNamed(scanner.peek().text) ? undefined : parseExpression(scanner);
    const asked = sizeNamed(scanner.peek().text);
    if (asked) scanner.take();
    return {
      run(cell) {
        const { session } = cell;
        const { value, label } = operand(session, address);
        const size = asked ?? sizeOf(label);
        const bytes = label?.size ? Math.min(label.size, MOST_BYTES_OF_A_LABEL) : USUAL_BYTES;
        const items = countOf(session, count) ?? Math.ceil(bytes / size);
        cell.show(() => memoryView(session.scene, { address: value, count: items, size }));
      },
    };
  },
};

function sizeNamed(word: string): AccessSize | undefined {
  return ITEM_SIZES.get(word.toLowerCase()) ?? ITEM_SIZES.get(`${word.toLowerCase()}s`);
}

function sizeOf(label: Label | undefined): AccessSize {
  return label?.itemSize === 1 || label?.itemSize === 2 ? label.itemSize : 4;
}
