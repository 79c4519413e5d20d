import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: "test/references/scratch-root.ts",
    // Much of the time goes in waiting for Jupyter and Chromium, so even two cores are worth two workers.
    maxWorkers: Math.max(2, Math.min(4, availableParallelism() - 1)),
    // These only catch a hang. No test judges speed.
    testTimeout: 420_000,
    hookTimeout: 420_000,
  },
});
