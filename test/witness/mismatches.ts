import { SEED } from "./random/dice.ts";

/** Collects disagreements, and keeps one example of each kind so that a report stays readable. */
export class Mismatches {
  private readonly kinds = new Map<string, { example: string; count: number }>();

  add(kind: string, example: string): void {
    const known = this.kinds.get(kind) ?? { example, count: 0 };
    this.kinds.set(kind, { ...known, count: known.count + 1 });
  }

  /** Fails the test if there were any. */
  check(): void {
    const lines = [...this.kinds].map(([kind, { example, count }]) => `${kind} (${count} times): ${example}`);
    if (lines.length > 0) throw new Error([`With COREBOOK_SEED=${SEED}:`, ...lines].join("\n"));
  }
}
