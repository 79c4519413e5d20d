import { type Content, joined, prose } from "../../kernel/views/drawing/markup.ts";
import type { View } from "../../kernel/views/view.ts";
import type { Diagnostic, Span } from "../../machines/assembler/program.ts";
import { answerName } from "../grading/mistakes.ts";
import type { Mistake } from "../grading/results.ts";
import { markup, shortened } from "./document.ts";

const LONGEST_VALUE = 2000;
/** How much of a line is shown on each side of the place at fault. */
const CONTEXT = 120;

/** What went wrong in an answer to `exercise`: the facts, then the student's lines, then the diagram. */
export function mistakeView(mistake: Mistake, exercise: string): View {
  const { message, fix, lines, view } = mistake;
  const isSaidByALine = lines.some((line) => line.message === message);
  return joined([
    isSaidByALine ? undefined : sentence(message),
    facts(mistake),
    mistake.comparison?.remark === undefined ? undefined : sentence(mistake.comparison.remark),
    ...lines.map((line) => lineView(line, exercise)),
    isSaidByALine ? undefined : advice(fix),
    view,
  ]);
}

function sentence(text: string): View {
  return markup`<p>${prose(shortened(text, LONGEST_VALUE))}</p>`;
}

function advice(fix: string | undefined): View | undefined {
  return fix === undefined
    ? undefined
    : markup`<p class="words"><b>To fix it:</b> ${prose(shortened(fix, LONGEST_VALUE))}</p>`;
}

function facts({ input, comparison }: Mistake): View | undefined {
  const fact = (term: string, value: string | undefined, tone = ""): Content =>
    value && markup`<dt>${term}</dt><dd class="${tone}"><samp>${shortened(value, LONGEST_VALUE)}</samp></dd>`;
  const rows = joined([
    fact("Input", input),
    fact("Expected", comparison?.expected, "good"),
    fact("Got", comparison?.got, "bad"),
  ]);
  return rows.html === "" ? undefined : markup`<dl>${rows}</dl>`;
}

function lineView({ message, span, fix, related = [] }: Diagnostic, exercise: string): View {
  const places = [{ message, span }, ...related];
  return joined([...places.flatMap((place) => [sentence(place.message), excerpt(place.span, exercise)]), advice(fix)]);
}

function excerpt({ file, line, lineText, from, to }: Span, exercise: string): View {
  const place = file === answerName(exercise) ? `Line ${line}` : `Line ${line} of ${file}`;
  const before = lineText.slice(Math.max(0, from - CONTEXT), from).trimStart();
  const [marked, after] = [lineText.slice(from, to), lineText.slice(to)].map((part) => shortened(part, CONTEXT));
  return markup`<pre><span class="quiet">${place}:</span>  ${before}<u><b>${marked}</b></u>${after}</pre>`;
}
