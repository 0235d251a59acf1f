import fc from "fast-check";
import { expect, test } from "vitest";
import { expectAgreement } from "../../support/agreement.js";
import { checkModel, loadModel, modelOf, PUBLISHED, visibleActions } from "../../support/checking.js";
import { explore } from "../../support/explicit-search.js";
import { grammarSystems, systems, textOf } from "../../support/random-systems.js";
import { scaled } from "../../support/scale.js";

const PROVED = { verdict: "unreachable", method: "counting" };
const count = (model, options) => checkModel(model, { abstraction: "counting", ...options });

test.each([
  ["anbn-vs-anb2n", {}],
  ["reentrant-lock", { N: 3 }],
])("counting proves %s under every policy", async (name, defines) => {
  for (const policy of ["auto", ...PUBLISHED]) {
    expect(await count(loadModel(name, defines), { policy })).toMatchObject({
      ...PROVED,
      rounds: [{ candidate: null }],
    });
  }
});

test("auto turns to counting, after the same rounds each time", async () => {
  const first = await checkModel(loadModel("anbn-vs-anb2n"), { proof: true });
  expect(first).toMatchObject({ ...PROVED, proof: { kind: "counting" } });
  expect((await checkModel(loadModel("anbn-vs-anb2n"))).rounds).toEqual(first.rounds);
});

test("counts that agree lead to a run where there is one", async () => {
  expect(visibleActions(await count(loadModel("reentrant-lock", { LEAK: 1 })))).toContain("acquire[2]");
});

test("counts that agree in the wrong order give unknown", async () => {
  const outcome = await count(
    modelOf(`process P { init <s>; <s> -> <t> on a; <t> -> <> on b; }
             process Q { init <s>; <s> -> <t> on b; <t> -> <> on a; } query q { P: <>; Q: <>; }`),
  );
  expect(outcome).toMatchObject({
    verdict: "unknown",
    reason: expect.stringContaining("--abstraction auto"),
  });
});

test("a process does not meet itself", async () => {
  const text = (copies) =>
    `process P[i in 1..${copies}] { init <s>; <s> -> <t> on m!; <t> -> <> on m?; <s> -> <u> on m?; <u> -> <> on m!; }
     query q { some P: <>; }`;
  expect(await count(modelOf(text(1)))).toMatchObject(PROVED);
  expect((await count(modelOf(text(2)))).verdict).toBe("reachable");
});

test("without memory for z3, the other methods go on", async () => {
  const limits = { memory: { megabytes: 50, bytesInUse: () => 0 } };
  const outcome = await checkModel(loadModel("bluetooth-v3", { N: 16 }), { limits });
  expect(outcome.verdict).toBe("unreachable");
});

test("counting agrees with explicit search", async () => {
  const seen = { reachable: 0, unreachable: 0, unknown: 0 };
  for (const groups of fc.sample(fc.oneof(systems, grammarSystems), { seed: 4, numRuns: scaled(100, 40) })) {
    const text = textOf(groups);
    const outcome = await count(modelOf(text), { limits: { seconds: 1 } });
    expectAgreement(outcome, explore(groups, { maxStates: 500 }), text);
    seen[outcome.verdict]++;
  }
  expect(seen.reachable).toBeGreaterThan(scaled(15));
  expect(seen.unreachable).toBeGreaterThan(scaled(15));
});
