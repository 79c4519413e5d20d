import { joined } from "../../kernel/views/drawing/markup.ts";
import type { View } from "../../kernel/views/view.ts";
import { markup, rounded } from "./document.ts";

const MOST_BINS = 20;
const TALLEST_BAR_REM = 8;

interface Bin {
  readonly label: string;
  readonly count: number;
}

/** Each bin counts the scores from its label up to the next one's. Full marks have a bin to themselves. */
export function binsOf(scores: readonly number[], maxScore: number): Bin[] {
  const width = binWidth(maxScore);
  const last = Math.ceil(rounded(maxScore / width));
  const counts = new Array<number>(last + 1).fill(0);
  for (const score of scores) counts[score >= maxScore ? last : Math.max(0, Math.floor(score / width + 1e-9))]++;
  return counts.map((count, index) => ({ count, label: `${rounded(Math.min(index * width, maxScore))}` }));
}

function binWidth(maxScore: number): number {
  for (let scale = 1; ; scale *= 10) {
    const step = [1, 2, 5].find((each) => each * scale * MOST_BINS >= maxScore);
    if (step) return step * scale;
  }
}

export function distributionView(scores: readonly number[], maxScore: number): View {
  const sorted = scores.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  const figures = {
    Median: (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2,
    mean: sorted.reduce((sum, score) => sum + score, 0) / sorted.length,
    lowest: sorted[0],
    highest: sorted[sorted.length - 1],
  };
  const said = Object.entries(figures).map(([name, value]) => markup`${name} <b>${Number(value.toFixed(2))}</b>`);
  const bins = binsOf(scores, maxScore);
  const most = Math.max(...bins.map(({ count }) => count));
  const bars = bins.map(({ label, count }) => {
    const height = rounded((TALLEST_BAR_REM * count) / most);
    return markup`<div>${count || undefined}<i style="height:${height}rem"></i><small>${label}</small></div>`;
  });
  return markup`<p>${joined(said, ", ")}, out of ${rounded(maxScore)}.</p><div class="histogram">${joined(bars)}</div>
<p class="quiet"><small>Each bar counts the students from its score up to the next bar's.</small></p>`;
}
