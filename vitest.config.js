import { defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";

/** With no timings cached, vitest starts with the longest text. These files are short and slow, and must not end the run alone. */
const SLOW = /\/(docs|released|conformance)\.test\.js$/;

class SlowFirst extends BaseSequencer {
  async sort(files) {
    return (await super.sort(files)).sort((a, b) => SLOW.test(b.moduleId) - SLOW.test(a.moduleId));
  }
}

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
    // The engines make many short-lived objects.
    execArgv: ["--max-semi-space-size=64"],
    sequence: { sequencer: SlowFirst },
    // No test uses the network, and Node would read these certificates at each of hundreds of starts.
    env: { NODE_EXTRA_CA_CERTS: "" },
  },
});
