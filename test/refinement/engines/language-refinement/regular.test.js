import fc from "fast-check";
import { expect, test } from "vitest";
import { expectAgreement } from "../../../support/agreement.js";
import { checkModel, loadModel, modelOf, PUBLISHED, visibleActions } from "../../../support/checking.js";
import { explore } from "../../../support/explicit-search.js";
import { oneStackSystems, recursiveSystems, textOf } from "../../../support/random-systems.js";
import { scaled } from "../../../support/scale.js";

test.each([
  ["bluetooth-v3-looping", { N: 4 }],
  ["different-middles", {}],
  ["different-endings", {}],
  ["producer-consumer", {}],
])("regular proves %s under every policy", async (name, defines) => {
  for (const policy of ["auto", ...PUBLISHED]) {
    expect((await checkModel(loadModel(name, defines), { policy, abstraction: "regular" })).verdict).toBe(
      "unreachable",
    );
  }
});

const counter = (name, start) =>
  `process ${name} { init <s ${start} end>; <s> -> <s b> on a; <s> -> <>; <b> -> <> on b; }`;

test("regular separates a^n b^n from a^n b^(n+1), which no depth does", async () => {
  const model = modelOf(`${counter("L", "")} ${counter("R", "b")} query q { L: <end>; R: <end>; }`);
  expect((await checkModel(model, { abstraction: "regular", limits: { seconds: 60 } })).verdict).toBe(
    "unreachable",
  );
});

test("regular excludes a word that silent recursion keeps alive at every depth", async () => {
  // Each frame remembers a bit under any number of paddings, and must say it when it is uncovered.
  const model = modelOf(`
    process P { init <s>; <s> -> <pad sayA> on a; <s> -> <pad sayB> on b; <pad> -> <pad pad>; <pad> -> <>;
                <sayA> -> <> on a; <sayB> -> <> on b; }
    process Q { init <s>; <s> -> <t> on a; <t> -> <u> on b; }
    query q { P: <>; Q: <u>; }`);
  const outcome = await checkModel(model, { policy: "individual", abstraction: "regular", maxBound: 5 });
  expect(outcome.verdict).toBe("unreachable");
});

test("one unbounded stack is decided exactly", async () => {
  expect(await checkModel(loadModel("doubling", { D: 7 }), { query: "odd" })).toMatchObject({
    verdict: "unreachable",
    method: "exact",
  });
  for (const groups of fc.sample(oneStackSystems, { seed: 8, numRuns: scaled(300) })) {
    const text = textOf(groups);
    // At bound 1 the other methods soon give up.
    const outcome = await checkModel(modelOf(text), { maxBound: 1 });
    expect(outcome.verdict, text).not.toBe("unknown");
    expectAgreement(outcome, explore(groups, { maxStates: 500 }), text);
  }
});

test("a bug 8,193 actions deep is found", async () => {
  expect(visibleActions(await checkModel(loadModel("doubling", { D: 12 }), { query: "even" }))).toHaveLength(
    8193,
  );
});

test("regular and auto agree with explicit search on recursive systems", async () => {
  const seen = {
    auto: { reachable: 0, unreachable: 0, unknown: 0 },
    regular: { reachable: 0, unreachable: 0, unknown: 0 },
  };
  for (const [index, groups] of fc.sample(recursiveSystems, { seed: 9, numRuns: scaled(600) }).entries()) {
    const text = textOf(groups);
    const truth = explore(groups, { maxStates: 500 });
    for (const options of [{}, { abstraction: "regular", policy: PUBLISHED[index % 4], maxBound: 4 }]) {
      const outcome = await checkModel(modelOf(text), { ...options, limits: { seconds: 1 } });
      expectAgreement(outcome, truth, text);
      seen[options.abstraction ?? "auto"][outcome.verdict]++;
    }
  }
  for (const [name, { reachable, unreachable }] of Object.entries(seen))
    expect(Math.min(reachable, unreachable), name).toBeGreaterThan(scaled(100));
});
