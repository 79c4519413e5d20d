import { distance } from "fastest-levenshtein";
import { quoted } from "./fault.ts";

const LONGEST_COMPARED = 64;

/** Whether swapping two neighbouring letters turns one word into the other. */
function isTransposition(a: string, b: string): boolean {
  if (a.length !== b.length || a === b) return false;
  let at = 0;
  while (a[at] === b[at]) at++;
  return a === b.slice(0, at) + (b[at + 1] ?? "") + b[at] + b.slice(at + 2);
}

/** The candidate that a slip of the fingers most likely turned into this word. Letter case does not count. */
export function closest(word: string, candidates: Iterable<string>): string | undefined {
  if (word.length > LONGEST_COMPARED) return undefined;
  const typed = word.toLowerCase();
  let best: string | undefined;
  let bestCost = Math.min(3, Math.max(1, Math.floor(typed.length / 3))) + 0.5;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - typed.length) > bestCost) continue;
    const name = candidate.toLowerCase();
    const edits = isTransposition(typed, name) ? 0.7 : distance(typed, name);
    if (edits >= Math.max(typed.length, name.length)) continue;
    // Among equals, prefer the one that starts the same, and then the one that the word only adds to.
    const cost = edits + (name[0] === typed[0] ? 0 : 0.2) + (typed.startsWith(name) ? 0 : 0.05);
    if (cost < bestCost) [best, bestCost] = [candidate, cost];
  }
  return best;
}

export function didYouMean(suggestion: string | undefined): string | undefined {
  return suggestion && `Did you mean ${quoted(suggestion)}?`;
}
