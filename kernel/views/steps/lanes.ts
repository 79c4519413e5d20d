import type { Fit, LanesExplanation, LaneWorking } from "../../../machines/isa/explanations.ts";
import { hex, signExtend } from "../../../machines/numbers.ts";
import { code, joined, lines, listed, phrase, strong } from "../drawing/markup.ts";
import { numberLines } from "../drawing/number-line.ts";
import { type Cell, WordSheet } from "../drawing/word-sheet.ts";
import { flagValue } from "../flags.ts";
import type { View } from "../view.ts";
import type { Figure } from "./figure.ts";
import { shiftWords } from "./parts.ts";
import { stickyRow, stickyWords } from "./sticky.ts";
import type { Story } from "./story.ts";
import {
  bigOf,
  bracketed,
  crossingWords,
  digitsOf,
  equation,
  inputName,
  lineUp,
  numberIn,
  operandCells,
  partCell,
  resultRow,
  runName,
  shiftOf,
  shortName,
  unshiftedRow,
} from "./word-rows.ts";

type Fate = "fits" | "wraps" | "halved" | "clamped";

/** Packed arithmetic and saturation: each lane's inputs, its exact answer and what was stored. */
export function lanesFigure(story: Story): Figure | undefined {
  const steps = story.all("lanes");
  if (steps.length === 0) return undefined;
  const sheet = new WordSheet();
  for (const step of steps) drawStep(sheet, story, step);
  stickyRow(sheet, story);
  const shift = story.first("shift");
  const stages = [
    ...(shift ? [shiftWords(shift)] : []),
    ...steps.flatMap((step) => [...preparationWords(step), sumWords(step), fitWords(step)]),
    ...geWords(story, steps[0]),
    ...stickyWords(story, "was clamped"),
  ];
  return { picture: lines(sheet.draw(), landings(steps)), stages };
}

function exactIn({ exact }: LaneWorking): number {
  return Number(bigOf(exact));
}

function fateOf(lane: LaneWorking, { kind }: Fit): Fate {
  if (kind === "halve") return "halved";
  if (exactIn(lane) === numberIn(lane.stored)) return "fits";
  return kind === "wrap" ? "wraps" : "clamped";
}

function rangeOf({ fit, lanes: [{ stored }] }: LanesExplanation): [least: number, most: number] {
  if (fit.kind === "saturate") return [fit.least, fit.most];
  const least = stored.signed ? -(2 ** (stored.bits - 1)) : 0;
  return [least, least + 2 ** stored.bits - 1];
}

function drawStep(sheet: WordSheet, story: Story, step: LanesExplanation): void {
  const { inputs, lanes, fit, result, destination } = step;
  const places = lanes.map(({ stored: { lowest, bits } }) => ({ lowest, bits }));
  const each = (cell: (lane: LaneWorking) => Partial<Cell>): Cell[] =>
    lanes.map((lane, at) => ({ ...places[at], ...cell(lane) }));
  const whole = (index: number): string | undefined => (lanes.length > 1 ? hex(inputs[index].value) : undefined);
  const shift = story.first("shift");
  const names = inputs.map((input, at) => (input.register ? inputName(input, shiftOf(story, inputs, at)) : "doubled"));
  const seconds = lanes.flatMap(({ second }) => second ?? []);
  if (lanes.length > 1) sheet.ruler(places.map((place) => ({ ...place, mark: shortName(place) })));
  // A shifted second input is made ready above the sum, so that nothing comes between the two rows that are added.
  if (shift) unshiftedRow(sheet, shift);
  const moved = inputs.length > 1 ? lineUp(sheet, names[1], inputs[1].value, seconds, places) : undefined;
  sheet.row(
    strong(names[0]),
    each(({ first }) => partCell(first, "read")),
    whole(0),
  );
  if (inputs.length > 1) {
    sheet.row(
      undefined,
      each(({ subtract }) => ({ main: strong(subtract ? "−" : "+") })),
    );
    if (moved)
      sheet.row(
        moved,
        seconds.map((part, at) => partCell(part, "plain", places[at])),
      );
    else sheet.row(strong(names[1]), operandCells(inputs[1].value, seconds), whole(1));
    sheet.row(
      undefined,
      each(() => ({ main: "=" })),
    );
    const isOut = (lane: LaneWorking): boolean => ["wraps", "clamped"].includes(fateOf(lane, fit));
    sheet.row(
      "exact",
      each((lane) => ({ tone: isOut(lane) ? "warning" : "plain", main: exactIn(lane) })),
    );
  }
  const label = (fate: Fate): View | string => (fate === "fits" ? fate : strong(fate));
  sheet.links(lanes.map((lane, at) => ({ from: places[at], to: places[at], label: label(fateOf(lane, fit)) })));
  const stored = each((lane) => partCell(lane.stored, destination ? "written" : "plain"));
  if (destination) resultRow(sheet, story, destination, result, stored);
  else sheet.row("doubled", stored).gap();
  const ge = story.flags().find(({ register }) => register.name === "GE");
  if (!ge) return;
  const cells = each((lane) => ({
    tone: "written",
    main: strong(geDigits(lane, ge.after)),
    detail: geReason(lane, ge.after),
  }));
  sheet
    .gap()
    .row(strong("GE"), cells, strong(flagValue(ge.register, ge.after)), `was ${flagValue(ge.register, ge.before)}`);
}

/** There is a GE flag for each byte. */
function geDigits({ stored }: LaneWorking, flags: number): string {
  return digitsOf(flags, { lowest: stored.lowest / 8, bits: stored.bits / 8 });
}

function geReason(lane: LaneWorking, flags: number): string {
  const isSet = geDigits(lane, flags).startsWith("1");
  if (lane.stored.signed) return isSet ? "exact ≥ 0" : "exact < 0";
  if (lane.subtract) return isSet ? "no borrow" : "borrowed";
  return isSet ? "carried" : "no carry";
}

/** Every saturating lane gets a line. Of wrapping lanes, only those that did wrap. */
function landings(steps: readonly LanesExplanation[]): View | undefined {
  const shown = steps.flatMap(({ lanes, fit, destination }) =>
    lanes
      .toReversed()
      .filter((lane) => fit.kind === "saturate" || fateOf(lane, fit) === "wraps")
      .map((lane) => ({
        label: lanes.length > 1 ? shortName(lane.stored) : (destination ?? "doubled"),
        exact: exactIn(lane),
        stored: numberIn(lane.stored),
        fate: destination ? ("stored" as const) : ("used" as const),
      })),
  );
  return shown.length > 0 ? numberLines(...rangeOf(steps[0]), shown) : undefined;
}

function preparationWords({ inputs, lanes }: LanesExplanation): View[] {
  const [{ first, second }] = lanes;
  if (!second || (second.lowest === first.lowest && second.bits === first.bits)) return [];
  if (second.lowest !== first.lowest) return [crossingWords(inputs)];
  const parts = listed(lanes.toReversed().map((lane) => runName(lane.second ?? lane.first)));
  return [
    phrase`It widens ${parts} of the second input to ${first.bits} bits, with ${second.signed ? "copies of the sign bit" : "zeros"}.`,
  ];
}

function sumWords({ inputs, lanes, destination }: LanesExplanation): View {
  const [{ first, second }] = lanes;
  const sign = first.signed ? "signed" : "unsigned";
  const sums = lanes.toReversed().map((lane) => {
    const partner =
      lane.second && ` ${lane.subtract ? "−" : "+"} ${bracketed(numberIn(lane.second))} = ${exactIn(lane)}`;
    return equation(`${numberIn(lane.first)}${partner ?? ""}`);
  });
  const parts = lanes.length === 4 ? `four ${sign} bytes` : `two ${sign} halfwords`;
  if (!second) return phrase`It reads the input as ${lanes.length > 1 ? parts : `a ${sign} number`}: ${listed(sums)}.`;
  if (!destination) return phrase`It first doubles ${code(inputs[0].register)}, as a ${sign} number: ${sums[0]}.`;
  if (lanes.length === 1) return phrase`As ${sign} numbers, the exact answer is ${sums[0]}.`;
  return phrase`It works on ${parts}, and no carry passes from one lane to the next: ${listed(sums)}.`;
}

function fitWords(step: LanesExplanation): View {
  const { lanes, fit, destination, result } = step;
  const outcome = destination && phrase` ${code(destination)} gets ${code(hex(result))}.`;
  const topFirst = lanes.toReversed();
  if (fit.kind === "halve") return phrase`${halvingWords(topFirst)}${outcome}`;
  const [least, most] = rangeOf(step);
  const range = `${lanes.length > 1 ? "Each lane's" : "The"} range is ${least} to ${most}`;
  const misfits = topFirst
    .filter((lane) => fateOf(lane, fit) !== "fits")
    .map((lane) => {
      const [exact, stored] = [exactIn(lane), numberIn(lane.stored)];
      const where = lanes.length > 1 ? ` in ${runName(lane.stored)}` : "";
      const wrapped = `${exact} ${exact > most ? "−" : "+"} ${most - least + 1} = ${stored}`;
      return phrase`${code(exact)}${where} ${fit.kind === "wrap" ? phrase`wraps round to ${equation(wrapped)}` : phrase`is clamped to ${code(stored)}`}`;
    });
  if (misfits.length > 0) return phrase`${range}, so ${listed(misfits)}.${outcome}`;
  return phrase`${range}, so ${lanes.length > 1 ? "every value fits" : "it fits"}.${outcome}`;
}

function halvingWords(lanes: readonly LaneWorking[]): View {
  const halves = lanes.map((lane) => {
    const [exact, stored] = [exactIn(lane), numberIn(lane.stored)];
    // Unsigned inputs can still have a negative difference.
    const half = exact < 0 ? signExtend(stored, lane.stored.bits) : stored;
    return phrase`${equation(`${exact} → ${half}`)}${half === stored ? "" : ` (whose bits read as ${stored} unsigned)`}`;
  });
  return phrase`Each answer is halved, rounding down: ${joined(halves, ", ")}.`;
}

function geWords(story: Story, { lanes }: LanesExplanation): View[] {
  const ge = story.flags().find(({ register }) => register.name === "GE");
  if (!ge) return [];
  const rules = lanes.toReversed().map(({ stored, subtract }) => {
    if (stored.signed) return "the exact answer is 0 or more";
    return subtract ? "a subtraction did not borrow" : "an addition carried";
  });
  const share = lanes.length === 2 ? "two flags" : "a flag";
  const rule = [...new Set(rules)].join(" or ");
  return [
    phrase`${code("GE")} becomes ${code(flagValue(ge.register, ge.after))}. Each lane has ${share}, set where ${rule}. ${code("sel")} can use them to choose bytes.`,
  ];
}
