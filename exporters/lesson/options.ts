import { distance } from "fastest-levenshtein";
import { z } from "zod";
import type { Metadata } from "./lesson.ts";

// Names become column headings, cell ids and nbgrader's ids, so they keep to what all of those allow.
const NAME_RULE = "a name made of English letters, digits, - and _, such as sum-2";
const name = z
  .union([z.string(), z.int()], NAME_RULE)
  .transform(String)
  .pipe(z.string().regex(/^[\w-]+$/, NAME_RULE));
const POINTS_RULE = "a number, 0 or more, such as 2 or 0.5";
const points = z.number(POINTS_RULE).min(0, POINTS_RULE);
const LIMIT_RULE = "a whole number of instructions, such as 5000";
const TAGS_RULE = "a list of words, such as [raises-exception]";
const flag = z.boolean("true or false");

const optionsShape = z
  .object({
    exercise: name,
    test: name,
    question: name,
    provides: z.union([z.string(), z.array(z.string())], "a name, or a list of names such as [MASK, swap]"),
    points,
    hidden: flag,
    limit: z.int(LIMIT_RULE).min(1, LIMIT_RULE),
    feedback: z.enum(["full", "name", "none"], "full, name or none"),
    tags: z.array(z.string(TAGS_RULE).regex(/^[^,]+$/, TAGS_RULE), TAGS_RULE),
    nbgrader: z
      .object({ grade: flag, solution: flag, task: flag, grade_id: z.unknown(), points }, "nbgrader's settings")
      .partial(),
  })
  .partial();

export type CellOptions = Omit<z.infer<typeof optionsShape>, "nbgrader">;

/** Makes the error for a problem with the named option. */
export type OptionRefusal = (option: string, message: string) => Error;

const OPTION_NAMES = Object.keys(optionsShape.shape);
const OTHER_WORDS = new Map([
  ...["marks", "mark", "score", "weight", "pts"].map((word) => [word, "points"] as const),
  ...["private", "secret"].map((word) => [word, "hidden"] as const),
  ...["timeout", "budget"].map((word) => [word, "limit"] as const),
]);

/** Other tools keep their own metadata in cells, so only a near miss of one of our options is a mistake. */
function intendedOption(key: string): string | undefined {
  if (OPTION_NAMES.includes(key)) return undefined;
  const word = key.toLowerCase();
  const letters = (text: string): string => [...text].sort().join("");
  const isNear = (option: string): boolean =>
    distance(word, option) <= (option.length > 5 ? 2 : 1) || letters(word) === letters(option);
  return OTHER_WORDS.get(word) ?? OPTION_NAMES.find(isNear);
}

function checked<Shape extends z.ZodType>(shape: Shape, values: Metadata, refusal: OptionRefusal): z.infer<Shape> {
  const result = shape.safeParse(values, { reportInput: true });
  if (result.success) return result.data;
  const [{ path, message, input }] = result.error.issues;
  const option = path.filter((step) => typeof step === "string").join(".");
  const found = input === null || input === undefined ? "is empty" : `is ${JSON.stringify(input)}`;
  throw refusal(String(path[0]), `"${option}" ${found}, but must be ${message}.`);
}

/** The options that a cell's metadata gives, with nbgrader's put in corebook's terms. */
export function readOptions(metadata: Metadata, refusal: OptionRefusal): CellOptions {
  for (const key of Object.keys(metadata)) {
    const intended = intendedOption(key);
    if (intended) throw refusal(key, `there is no option "${key}". Did you mean "${intended}"?`);
  }
  const { nbgrader, ...options } = checked(optionsShape, metadata, refusal);
  const hasOwnRole = options.exercise !== undefined || options.test !== undefined;
  if (hasOwnRole || !nbgrader || nbgrader.task || !(nbgrader.solution || nbgrader.grade)) return options;

  const { grade_id } = checked(z.object({ grade_id: name }), nbgrader, (_, message) => refusal("nbgrader", message));
  const worth = nbgrader.grade ? nbgrader.points : undefined;
  return { [nbgrader.solution ? "exercise" : "test"]: grade_id, points: worth, ...options };
}
