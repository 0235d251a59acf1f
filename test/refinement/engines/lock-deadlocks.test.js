import { expect, test } from "vitest";
import { Budget, finish } from "../../../cpds/budget.js";
import { signallersOf } from "../../../cpds/locks/program.js";
import { replayDeadlock } from "../../../cpds/locks/replay.js";
import { deadlocks } from "../../../refinement/engines/lock-history/index.js";
import { parseEml } from "../../../src/frontends/eml/parse.js";
import { scaled } from "../../support/scale.js";
import { hasDeadlock, textOf, waitingPrograms } from "../../support/waiting-eml.js";

/** The waits of a deadlock; none if the program is safe. */
function waitsIn({ program: model }, budget = new Budget()) {
  const { run } = finish(deadlocks({ model, query: signallersOf(model) }, {}, { budget }));
  return run ? replayDeadlock(model, run) : [];
}

test("deadlocks are those of explicit interleaving", () => {
  const seen = { safe: 0, lock: 0, join: 0, await: 0, alone: 0, long: 0, ended: 0 };
  for (const program of waitingPrograms(13, scaled(1000))) {
    const text = textOf(program);
    const expected = hasDeadlock(program, 2000);
    if (expected === undefined) continue;
    let parsed;
    try {
      parsed = parseEml(text);
    } catch (error) {
      expect(error.message).toMatch(/no process can hold/);
      continue;
    }
    const waits = waitsIn(parsed);
    expect(waits.length > 0, text).toBe(expected);
    for (const op of new Set(waits.map(({ edge }) => edge.op))) seen[op]++;
    if (!expected) seen.safe++;
    if (waits.length === 1) seen.alone++;
    if (waits.length > 2) seen.long++;
    if (waits.some(({ blockers }) => blockers.some(({ hasEnded }) => hasEnded))) seen.ended++;
  }
  expect(Math.min(...Object.values(seen)), JSON.stringify(seen)).toBeGreaterThan(scaled(10));
});
