import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: "test/references/scratch-root.ts",
    // These only catch a hang. No test judges speed.
    testTimeout: 420_000,
    hookTimeout: 420_000,
  },
});
