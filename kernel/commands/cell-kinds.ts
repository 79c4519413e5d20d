import { type CellCommand, TEST_LIMIT } from "../notebook/command.ts";
import { parseCount, parseExpression } from "../notebook/expressions/parser.ts";

export const DEFINE: CellCommand = {
  help: {
    name: "%%define",
    usage: ["%%define"],
    summary: "Assemble this cell and do not run it.",
    details: `Use it for routines that later cells call. The cell may name a label that no cell has defined yet;
      that is an error only if the program gets there first.`,
    example: "%%define\ndouble:\n    add r0, r0, r0\n    bx lr",
  },
  settings: () => ({ defineOnly: true }),
};

export const AT: CellCommand = {
  help: {
    name: "%%at",
    usage: ["%%at ADDRESS"],
    summary: "Assemble this cell at an address of your choice, and do not run it.",
    details: "Use it for tables and exception vectors, which must be at a known place.",
    example: "%%at 0x1000\nprimes: .word 2, 3, 5, 7",
  },
  settings: (scanner) => ({ defineOnly: true, at: parseExpression(scanner) }),
};

export const TEST: CellCommand = {
  help: {
    name: "%%test",
    usage: ["%%test", "%%test limit=N"],
    summary: "Run this cell, and then put the machine back as it was.",
    details:
      "Each run in the cell may take one million instructions, or `N`. The test passes if the cell has no error.",
    example: "%%test\n%set r0=20\nadd r0, r0, #22\n%expect r0 == 42",
  },
  words: () => ["limit"],
  settings(scanner) {
    if (!scanner.accept("limit")) return { testLimit: TEST_LIMIT };
    scanner.expect("=");
    return { testLimit: parseCount(scanner) };
  },
};
