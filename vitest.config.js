import { defineConfig } from "vitest/config";

export default defineConfig({
  // Generous, because no test measures time and machines differ.
  test: { include: ["test/**/*.test.{js,ts}"], testTimeout: 180_000, hookTimeout: 180_000 },
});
