import fc from "fast-check";
import { expect, test } from "vitest";
import { expectAgreement } from "../../../support/agreement.js";
import { checkModel, modelOf, PUBLISHED } from "../../../support/checking.js";
import { explore } from "../../../support/explicit-search.js";
import { systems, textOf } from "../../../support/random-systems.js";
import { isFullRun, scaled } from "../../../support/scale.js";

const AFFIXES = ["prefix", "alpha", "suffix", "bifix"];
const combinations = ["auto", ...PUBLISHED].flatMap((policy) =>
  AFFIXES.map((abstraction) => ({ policy, abstraction })),
);
const MAX_BOUND = 4;
const MODELS = scaled(isFullRun ? 2000 : 1000);

test("every policy and abstraction agrees with explicit search", async () => {
  const seen = { longRuns: 0, refinedProofs: 0, confirmedProofs: 0 };
  for (const [index, groups] of fc.sample(systems, { seed: 1, numRuns: MODELS }).entries()) {
    const text = textOf(groups);
    const model = modelOf(text);
    const { shortest, complete } = explore(groups, { maxStates: 500 });
    // Each model meets every abstraction, and the policies take turns.
    for (const options of combinations.slice((index % 5) * 4, (index % 5) * 4 + 4)) {
      const outcome = await checkModel(model, { ...options, maxBound: MAX_BOUND });
      const context = `${JSON.stringify(options)}\n${text}`;
      if (shortest !== null && shortest < MAX_BOUND) expect(outcome.verdict, context).toBe("reachable");
      expectAgreement(outcome, { shortest, complete }, context);
      if (outcome.verdict === "reachable" && shortest >= 2) seen.longRuns++;
      if (outcome.verdict === "unreachable" && outcome.rounds.length > 1) seen.refinedProofs++;
      if (outcome.verdict === "unreachable" && complete) seen.confirmedProofs++;
    }
  }
  expect(seen.longRuns).toBeGreaterThan(0.15 * MODELS);
  expect(seen.refinedProofs).toBeGreaterThan(0.075 * MODELS);
  expect(seen.confirmedProofs).toBeGreaterThan(0.5 * MODELS);
});
