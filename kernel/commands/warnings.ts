import { closest, didYouMean } from "../../machines/assembler/suggestions.ts";
import { commandError } from "../notebook/cell-error.ts";
import type { LineCommand } from "../notebook/command.ts";
import { textOf } from "../notebook/expressions/scanner.ts";
import { WARNINGS } from "../notebook/mistakes/warnings.ts";
import { sentenceView } from "../views/message-view.ts";
import { warningsView } from "../views/warnings-view.ts";

const NAMES = Object.keys(WARNINGS);

export const WARNINGS_COMMAND: LineCommand = {
  help: {
    name: "%warnings",
    usage: ["%warnings", "%warnings on|off [NAME …]"],
    summary: "List the mistakes that runs are checked for, or turn some or all of those warnings on or off.",
    details: "The first million instructions of each run are checked.",
    example: "%warnings off unaligned",
  },
  words: () => ["on", "off", ...NAMES],
  parse(scanner) {
    if (scanner.atEnd) return { run: (cell) => cell.show(() => warningsView(WARNINGS, cell.session.state.silenced)) };
    const isOn = scanner.accept("on");
    if (!isOn && !scanner.accept("off")) throw scanner.unexpected("`on` or `off`");
    const span = scanner.rest();
    const named = textOf(span)
      .toLowerCase()
      .split(/[\s,]+/)
      .filter(Boolean);
    for (const name of named.filter((each) => !NAMES.includes(each))) {
      const fix = didYouMean(closest(name, NAMES)) ?? "`%warnings` lists them.";
      throw commandError(`There is no warning called \`${name}\`.`, fix, span);
    }
    const isMeant = (name: string): boolean => named.length === 0 || named.includes(name);
    return {
      run(cell) {
        const { silenced } = cell.session.state;
        cell.session.update({
          silenced: new Set(NAMES.filter((name) => (isMeant(name) ? !isOn : silenced?.has(name)))),
        });
        const which =
          named.length === 0 ? "All warnings" : `Warnings about ${named.map((name) => `\`${name}\``).join(", ")}`;
        cell.show(() => sentenceView(`${which} are ${isOn ? "on" : "off"}.`));
      },
    };
  },
};
