import type { HandedIn, Remark } from "../submission.ts";
import type { Answer, Finding } from "./finding.ts";
import { isNamedAfter, stemOf } from "./names.ts";
import { listed, note, quoted, warning } from "./remarks.ts";
import type { Sheet } from "./sheet.ts";
import type { Template } from "./template.ts";

export interface Candidate {
  readonly file: HandedIn;
  readonly sheet: Sheet;
  readonly finding: Finding;
}

export interface Choice {
  readonly answers: ReadonlyMap<string, Answer>;
  readonly used: readonly Candidate[];
  readonly remarks: readonly Remark[];
}

interface Criterion {
  /** The higher the better. */
  score(candidate: Candidate): number;
  readonly reason: string;
}

/** How Canvas and browsers number a file that comes again. */
const VERSION = /(?:-(\d\d?)| ?\((\d\d?)\))$/;
const FORMS = ["page", "source", "notebook"];

const attempts = ({ finding }: Candidate): Answer[] => [...finding.answers.values()].filter(({ essence }) => essence);
const baseOf = ({ sheet }: Candidate): string => stemOf(sheet.name.slice(sheet.name.lastIndexOf("/") + 1));

function versionOf({ sheet: { name } }: Candidate): { family: string; number: number } {
  const stem = stemOf(name);
  const [, dashed, bracketed] = VERSION.exec(stem) ?? [];
  return { family: stem.replace(VERSION, "") + name.slice(stem.length), number: Number(dashed ?? bracketed ?? 0) };
}

function criteriaFor(candidates: readonly Candidate[], { lesson }: Template): Criterion[] {
  const latest = new Map<string, number>();
  for (const each of candidates) {
    const { family, number } = versionOf(each);
    const isSound = attempts(each).length > 0 && !each.finding.isOtherLesson;
    if (isSound) latest.set(family, Math.max(number, latest.get(family) ?? 0));
  }
  const isLatest = (each: Candidate): boolean => latest.get(versionOf(each).family) === versionOf(each).number;
  const files = candidates.map(({ file }) => file);
  return [
    { score: (each) => Number(attempts(each).length > 0), reason: "it is the one with your answers" },
    { score: ({ finding }) => Number(!finding.isOtherLesson), reason: "it is the one for this lesson" },
    {
      score: (each) => Number(attempts(each).some(({ isGuess }) => !isGuess)),
      reason: "it has what the exercises ask for",
    },
    {
      score: ({ sheet }) => FORMS.indexOf(sheet.form),
      reason: "a notebook comes first, then a source file, then a web page",
    },
    { score: (each) => Number(isLatest(each)), reason: "its name shows it to be the latest" },
    { score: (each) => attempts(each).length, reason: "it answers the most exercises" },
    { score: ({ finding }) => finding.answers.size, reason: "it has the most of the lesson's exercises" },
    {
      score: (each) => Number(baseOf(each) === lesson) + Number(isNamedAfter(baseOf(each), lesson)),
      reason: "it has the lesson's name",
    },
    { score: ({ sheet }) => Number(/\.ipynb$/i.test(sheet.name)), reason: "it is the notebook" },
    { score: ({ file }) => files.indexOf(file), reason: "it comes last" },
  ];
}

/** Chooses the file to grade. Source files, which may hold an exercise each, fill in what that one lacks. */
export function choose(candidates: readonly Candidate[], template: Template): Choice {
  if (candidates.length === 0) return { answers: new Map(), used: [], remarks: [] };
  const criteria = candidates.length > 1 ? criteriaFor(candidates, template) : [];
  const scores = new Map(candidates.map((each) => [each, criteria.map(({ score }) => score(each))]));
  const difference = (a: Candidate, b: Candidate): { by: number; reason?: string } => {
    const [these = [], those = []] = [scores.get(a), scores.get(b)];
    const at = these.findIndex((score, index) => score !== those[index]);
    return at < 0 ? { by: 0 } : { by: those[at] - these[at], reason: criteria[at].reason };
  };
  const [best, ...others] = candidates.toSorted((a, b) => difference(a, b).by);
  const answers = new Map(best.finding.answers);
  const used = [best];
  const remarks = [...best.sheet.remarks, ...best.finding.remarks];
  const name = quoted(best.sheet.name);
  if (best.sheet.form === "page" && answers.size > 0) {
    remarks.push(warning(`${name} is a web page. Its text was graded, but hand in the notebook itself if you can.`));
  }
  if (answers.size === 0 && !best.finding.isOtherLesson) {
    remarks.push(
      warning(`${name} has none of the exercises of ${quoted(template.lesson)}. Check that it is the right file.`),
    );
  }

  for (const other of others) {
    const isSide = other.file === best.file;
    if (!isSide && other.sheet.form !== "source") continue;
    const extra = [...other.finding.answers].filter(
      ([exercise, { essence, isGuess }]) =>
        essence && !answers.get(exercise)?.essence && !(isGuess && answers.has(exercise)),
    );
    if (extra.length === 0) continue;
    for (const [exercise, answer] of extra) answers.set(exercise, answer);
    used.push(other);
    const exercises = listed(extra.map(([exercise]) => quoted(exercise)));
    if (!isSide) remarks.push(note(`For ${exercises}, ${quoted(other.sheet.name)} was graded.`));
  }

  const disputed = (among: readonly Candidate[]): string[] =>
    template.slots.flatMap(({ name: exercise }) => {
      const differs = ({ finding }: Candidate): boolean => {
        const rival = finding.answers.get(exercise);
        return (
          !finding.isOtherLesson &&
          !!rival?.essence &&
          !rival.isGuess &&
          rival.essence !== answers.get(exercise)?.essence
        );
      };
      return among.some(differs) ? quoted(exercise) : [];
    });
  const sides = others.filter(({ file }) => file === best.file);
  if (sides.length > 0) {
    const exercises = disputed(sides);
    const which = candidates.indexOf(best) < candidates.indexOf(sides[0]) ? "first" : "second";
    const conflict = `${name} has a merge conflict`;
    if (exercises.length === 0) remarks.push(note(`${conflict}, but its two sides do not disagree about any answer.`));
    else
      remarks.push(
        warning(`${conflict}, and its two sides differ on ${listed(exercises)}. The ${which} side was graded.`),
      );
  }
  const rivals = others.filter(({ file }) => file !== best.file);
  const passedOver = rivals.filter((each) => !used.includes(each));
  if (passedOver.length > 0 && answers.size > 0) {
    const names = listed([...new Set(passedOver.map(({ sheet }) => quoted(sheet.name)))]);
    remarks.push(note(`${name} was graded, and not ${names}, because ${difference(best, passedOver[0]).reason}.`));
  }
  const exercises = disputed(rivals);
  if (exercises.length > 0) remarks.push(warning(`Your files have different answers to ${listed(exercises)}.`));
  return { answers, used: answers.size > 0 ? used : [], remarks };
}
