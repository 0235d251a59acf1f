import { expect, test } from "vitest";
import { Budget, finish } from "../../../cpds/budget.js";
import { signallersOf } from "../../../cpds/locks/program.js";
import { replayDeadlock } from "../../../cpds/locks/replay.js";
import { deadlocks } from "../../../refinement/engines/lock-history/index.js";
import { parseEml } from "../../../src/frontends/eml/parse.js";
import { scaled } from "../../support/scale.js";
import { hasDeadlock, textOf, waitingPrograms } from "../../support/waiting-eml.js";

/** The operations at which the processes of a deadlock wait. None if the program is safe. */
function waitsIn(text, budget = new Budget()) {
  const { program: model } = parseEml(text);
  const { run } = finish(deadlocks({ model, query: signallersOf(model) }, {}, { budget }));
  return run ? replayDeadlock(model, run).map(({ edge }) => edge.op) : [];
}

test("deadlocks are those of explicit interleaving", () => {
  const seen = { safe: 0, lock: 0, join: 0, await: 0, alone: 0, long: 0 };
  for (const program of waitingPrograms(13, scaled(1000))) {
    const text = textOf(program);
    const expected = hasDeadlock(program, 3000);
    const waits = waitsIn(text);
    if (expected !== undefined) expect(waits.length > 0, text).toBe(expected);
    for (const op of new Set(waits)) seen[op]++;
    if (expected === false) seen.safe++;
    if (waits.length === 1) seen.alone++;
    if (waits.length > 2) seen.long++;
  }
  for (const count of Object.values(seen)) expect(count, JSON.stringify(seen)).toBeGreaterThan(0);
});
