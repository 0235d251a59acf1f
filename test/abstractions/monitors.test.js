import fc from "fast-check";
import { expect, test } from "vitest";
import { verify } from "../../refinement/verify.js";
import { parseBooleanProgram } from "../../src/frontends/bp/parse.js";
import { SteadyBudget } from "../support/budgets.js";
import { hazardsOf } from "../support/explicit-bp.js";
import { booleanPrograms, bpOf, GLOBALS, lockingPrograms } from "../support/random-bp.js";
import { isFullRun, scaled } from "../support/scale.js";

async function decide(text, property, query, options = {}, seconds = 0) {
  const problem = { kind: "boolean", model: parseBooleanProgram(text).program, property, query };
  return (await verify(problem, options, new SteadyBudget({ seconds }))).verdict;
}

const TRIES = { maxBound: 3 };

test.each([
  [
    "a few threads",
    { workers: [1, 2] },
    [{}],
    [{ method: "thread-modular" }, { contextBound: 1 }, ...(isFullRun ? [{ method: "cpds" }] : [])],
  ],
  ["recursive threads", { recursive: true, workers: [1] }, [], [{}]],
  ...(isFullRun
    ? [["threads without end", { endless: true }, [], [{}, { threads: 3 }, { method: "coverability" }]]]
    : []),
])("%s: races and deadlocks agree with the interpreter", async (_, shape, deciding, trying) => {
  const seen = {};
  const programs = fc.oneof(booleanPrograms(shape), lockingPrograms(shape));
  for (const [index, procedures] of fc.sample(programs, { seed: 12, numRuns: scaled(40) }).entries()) {
    const text = bpOf(procedures);
    const { races, deadlock, complete, crowded } = hazardsOf(procedures, {
      threads: 3,
      maxStates: scaled(3000, 1000),
    });
    const global = index % GLOBALS.length;
    for (const [property, query, isViolated] of [
      ["data-race", global, races.has(GLOBALS[global])],
      ["deadlock", null, deadlock],
    ]) {
      for (const options of [...deciding, trying[index % trying.length]]) {
        const decides = deciding.includes(options);
        const { kind } = await (decides
          ? decide(text, property, query, options)
          : decide(text, property, query, { ...options, ...TRIES }, 0.2));
        const context = `${property} ${query} ${JSON.stringify(options)}\n${text}`;
        if (decides) expect(kind, context).not.toBe("unknown");
        if (isViolated) expect(kind, context).not.toBe("holds");
        else if (complete && (!crowded || options.threads)) expect(kind, context).not.toBe("violated");
        seen[`${property} ${kind}`] = (seen[`${property} ${kind}`] ?? 0) + 1;
      }
    }
  }
  for (const property of ["data-race", "deadlock"])
    for (const kind of ["violated", "holds"])
      expect(seen[`${property} ${kind}`]).toBeGreaterThanOrEqual(scaled(4));
});
