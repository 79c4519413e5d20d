import type { Reporter, TestModule } from "vitest/node";

/** Closes a run with one plain line, and fails it if any test was skipped. */
export default class Tally implements Reporter {
  onTestRunEnd(modules: readonly TestModule[]): void {
    const tests = modules.flatMap((module) => [...module.children.allTests()]);
    const inState = (state: string) => tests.filter((test) => test.result().state === state);
    const skipped = inState("skipped");
    for (const test of skipped) console.error(`Skipped, which is not allowed here: ${test.fullName}`);
    if (skipped.length > 0) process.exitCode = 1;
    console.log(`${inState("passed").length} passed, ${inState("failed").length} failed, ${skipped.length} skipped`);
  }
}
