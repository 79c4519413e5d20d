import { parseBindings } from "../notebook/checking/draws.ts";
import { drawVariant, variantSource } from "../notebook/checking/variants.ts";
import type { LineCommand } from "../notebook/command.ts";
import { describe } from "../notebook/expressions/values.ts";
import { loadSource } from "../notebook/loader.ts";
import { valueView } from "../views/message-view.ts";
import { stack } from "../views/view.ts";

export const VARY: LineCommand = {
  help: {
    name: "%vary",
    usage: ["%vary NAME=CHOICES …"],
    summary: "In a lesson, define symbols whose values differ from student to student.",
    details: `The choices are those of \`%random\`. A student's copy has plain definitions in place of this line, and their
      values in place of \`{{NAME}}\` in the text. Run here, it gives the values of no student in particular.`,
    example: "%vary factor=3..9\nmov r0, #factor",
  },
  parse(scanner) {
    const bindings = parseBindings(scanner);
    return {
      prepares: "symbols",
      varies: bindings,
      run(cell) {
        const values = drawVariant(cell.session, bindings, "\n");
        const source = { name: "%vary", text: variantSource(values) };
        loadSource(cell.session, source, { identity: `%vary ${[...values.keys()]}` });
        cell.show(() => stack(...[...values].map(([name, value]) => valueView(name, describe(value)))));
      },
    };
  },
};
