import type { DebugProtocol } from "@vscode/debugprotocol";
import { dataReadings, type Reading, registerReadings, stackReadings } from "../../notebook/debugging/readings.ts";
import type { Session } from "../../notebook/session.ts";

const MOST_REFERENCES = 4096;

/** Numbers the lists of variables that a front end may ask for. */
export class Variables {
  private readonly lists = new Map<number, () => Reading[]>();
  /** JupyterLab keeps an opened list for as long as its number stays the same, so none is used twice. */
  private newest = 0;

  constructor(private readonly session: Session) {}

  /** They are the same in every frame, because the processor has one set of registers. */
  scopes(): DebugProtocol.Scope[] {
    const scopes = { Registers: registerReadings, Data: dataReadings, Stack: stackReadings };
    return Object.entries(scopes).map(([name, read]) => ({
      name,
      variablesReference: this.refer(() => read(this.session)),
      expensive: false,
    }));
  }

  /** What is shown between cells. */
  overview(): DebugProtocol.Variable[] {
    return this.variablesOf([...registerReadings(this.session), ...dataReadings(this.session)]);
  }

  at(reference: number): DebugProtocol.Variable[] {
    return this.variablesOf(this.lists.get(reference)?.() ?? []);
  }

  private variablesOf(readings: readonly Reading[]): DebugProtocol.Variable[] {
    // With no type, JupyterLab shows a value as it is given.
    return readings.map(({ name, value, parts }) => ({
      name,
      value,
      variablesReference: parts ? this.refer(parts) : 0,
    }));
  }

  private refer(read: () => Reading[]): number {
    this.lists.set(++this.newest, read);
    this.lists.delete(this.newest - MOST_REFERENCES);
    return this.newest;
  }
}
