import { counted } from "../../../machines/numbers.ts";
import { checkView, messageView } from "../../views/message-view.ts";
import { CellError } from "../cell-error.ts";
import type { CellSettings } from "../command.ts";
import type { CellContext } from "../context.ts";
import type { Value } from "../expressions/values.ts";
import { casesOf, caseText, USUAL_CASE_COUNT } from "./cases.ts";

/** Runs a cell's body once for each case, from the same start. Only the first case that fails is shown. */
export async function runCases(cell: CellContext, settings: CellSettings, body: () => Promise<void>): Promise<void> {
  const { session, request } = cell;
  const { seed = "", caseCount = USUAL_CASE_COUNT } = request.teacher ?? {};
  const drawn = settings.inputs ? [] : casesOf(session, settings.cases ?? [], seed, caseCount);
  const inputs = settings.inputs ?? drawn.map(({ values }) => values);
  const start = session.save();
  const runCase = (values: ReadonlyMap<string, Value>): Promise<void> => {
    session.restore(start);
    const { variables } = start.state;
    session.update({ variables: variables.size === 0 ? values : new Map([...variables, ...values]) });
    return body();
  };
  for (const [index, values] of inputs.entries()) {
    if (drawn[index]) request.teacher?.beginCase(drawn[index], start);
    if (cell.isPauseDue) await cell.breathe();
    try {
      cell.isMuted = true;
      await runCase(values);
      cell.isMuted = false;
    } catch (error) {
      cell.isMuted = false;
      if (!(error instanceof CellError) || error.name === "Interrupted") throw error;
      const shown = cell.isWatched ? await runCase(values).catch((again: unknown) => again) : undefined;
      const detail = `The case is ${caseText(values)}`;
      throw (shown instanceof CellError ? shown : error).inCase(index, detail);
    }
  }
  cell.referee?.finish();
  const ran = counted(inputs.length, "case");
  const unchecked = `The solution ran on ${ran}. Exports and grading will compare answers with what it gave.`;
  cell.show(() => (cell.hasUsedSolution ? messageView("note", unchecked) : checkView(`${ran} passed`)));
}
