import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.{js,ts}"],
    // Generous, because no test measures time and machines differ.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    // The default leaves a core idle, which is half of a small machine.
    maxWorkers: "100%",
    // Files share loaded and warmed-up modules, so a test must undo what it changes globally.
    isolate: false,
    // No test uses the network, and Node would read these certificates at each of hundreds of starts.
    env: { NODE_EXTRA_CA_CERTS: "" },
  },
});
