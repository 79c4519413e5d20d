import { frame, quiet, strong } from "./drawing/markup.ts";
import { type Column, table } from "./drawing/table.ts";
import type { View } from "./view.ts";

const COLUMNS: readonly Column[] = [{ title: "warning" }, {}, { title: "is about", kind: "words" }];

export function warningsView(meanings: Readonly<Record<string, string>>, silenced?: ReadonlySet<string>): View {
  const rows = Object.entries(meanings).map(([name, meaning]) => ({
    cells: [strong(name), silenced?.has(name) ? quiet("off") : "on", meaning],
  }));
  return frame(table(COLUMNS, rows));
}
