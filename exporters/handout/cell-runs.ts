import { dirname } from "node:path";
import { nodeHost } from "../../kernel/node/host.ts";
import { Notebook } from "../../kernel/notebook/notebook.ts";
import type { CellFailure, Output } from "../../kernel/notebook/outputs.ts";
import { Before } from "../../kernel/notebook/running/changes.ts";
import type { Cell, Lesson } from "../lesson/lesson.ts";

/** A command that may show the machine's state. */
const OTHER_COMMAND = /^\s*%(?!set\b|expect\b|call\b)%?[a-z]/im;
const NUMERAL = /\b0x[\da-f]+\b|\b\d+(?:,\d{3})*\b/gi;

export interface CellRun {
  /** By which messages and views name the cell. */
  readonly number: number;
  readonly outputs: readonly Output[];
  readonly failure?: CellFailure;
  /** All that it shows. Here and in `effect`, addresses in the cells' area count as equal: an answer moves them. */
  readonly gist: string;
  /** For a cell that only runs code. */
  readonly effect?: Effect;
}

interface Effect {
  readonly registers: ReadonlyMap<string, string>;
  readonly changedRegisters: readonly string[];
  /** Its stores, what it printed, and how many instructions it took. */
  readonly rest: string;
}

/** Runs the code cells on a new machine, and gives their runs by id. Tests are left out, as they leave no mark. */
export async function runCells(lesson: Lesson): Promise<Map<string, CellRun>> {
  const notebook = new Notebook(nodeHost(dirname(lesson.path)));
  const runs = new Map<string, CellRun>();
  for (const cell of lesson.cells) {
    if (cell.kind === "code" && cell.role?.kind !== "test") runs.set(cell.id, await run(notebook, cell, runs.size + 1));
  }
  return runs;
}

/** Whether a cell did the same on two machines, if perhaps over other old values. */
export function agree(run: CellRun, other: CellRun | undefined): boolean {
  if (run.gist === other?.gist) return true;
  const [a, b] = [run.effect, other?.effect];
  if (!a || !b || a.rest !== b.rest) return false;
  return [...a.changedRegisters, ...b.changedRegisters].every(
    (name) => a.registers.get(name) === b.registers.get(name),
  );
}

async function run(notebook: Notebook, { source, id }: Cell, number: number): Promise<CellRun> {
  const outputs: Output[] = [];
  const before = new Before(notebook.machine);
  const failure = await notebook.execute({ source, id, name: `cell ${number}`, emit: (each) => outputs.push(each) });
  const { board, core } = notebook.machine;
  const placeless = (text: string): string =>
    text.replace(NUMERAL, (numeral) => {
      const value = Number(numeral.replaceAll(",", ""));
      return value >= board.cellArea.start && value <= board.cellArea.end ? "address" : numeral;
    });
  const texts = outputs.map((output) => (output.kind === "stream" ? output.text : output.view.text));
  const gist = placeless([...texts, failure?.message].join("\n")).replace(/ +/g, " ");
  if (failure || OTHER_COMMAND.test(source)) return { number, outputs, failure, gist };

  const { registers, flags, memory, moreWords } = before.changes();
  const { instructions, output } = notebook.session.state.lastRun;
  const stores = memory.map(({ address, after }) => `${address >>> 0} ${after.join(" ")}`);
  const effect: Effect = {
    registers: new Map(core.registers.map((register) => [register.name, placeless(`${register.get() >>> 0}`)])),
    changedRegisters: [...registers, ...flags].flatMap((each) =>
      each.before === each.after ? [] : each.register.name,
    ),
    rest: placeless([...stores, moreWords, instructions, output].join("\n")),
  };
  return { number, outputs, gist, effect };
}
