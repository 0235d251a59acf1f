import fc from "fast-check";
import { expect, test } from "vitest";
import { expectAgreement } from "../../support/agreement.js";
import { checkModel, loadModel, modelOf, visibleActions } from "../../support/checking.js";
import { explore } from "../../support/explicit-search.js";
import { arraySystems, textOf } from "../../support/random-systems.js";
import { scaled } from "../../support/scale.js";

async function withAndWithout(model, options) {
  return [await checkModel(model, options), await checkModel(model, { ...options, symmetry: false })];
}

test("verdicts are the same with and without symmetry, also where it is nearly there", async () => {
  const seen = { reduced: 0, liftedRuns: 0 };
  for (const [index, groups] of fc.sample(arraySystems, { seed: 7, numRuns: scaled(500) }).entries()) {
    const text = textOf(groups);
    const abstraction = ["regular", "regular", "prefix", "suffix", "alpha"][index % 5];
    const [reduced, plain] = await withAndWithout(modelOf(text), {
      abstraction,
      maxBound: 3,
      limits: { seconds: 0.03 },
    });
    expectAgreement(reduced, explore(groups, { maxStates: 500 }), text);
    if (reduced.verdict === "unknown" || plain.verdict === "unknown") continue;
    expect(reduced.verdict, text).toBe(plain.verdict);
    if (reduced.states < plain.states) seen.reduced++;
    if (reduced.states < plain.states && reduced.verdict === "reachable") {
      expect(visibleActions(reduced)).toHaveLength(visibleActions(plain).length);
      seen.liftedRuns++;
    }
  }
  expect(seen.reduced).toBeGreaterThan(scaled(50));
  expect(seen.liftedRuns).toBeGreaterThan(scaled(20));
});

const mutex = (extra = "") => `
  process Lock { init <free>; for i in 1..8 { <free> -> <held[i]> on take[i]; <held[i]> -> <free> on give[i]; } ${extra} }
  process T[i in 1..8] { init <a>; <a> -> <b> on go[i]; <b> -> <in> on take[i]; <in> -> <out> on give[i]; }
  query q { Lock: <free>; some T: <in>; }`;

const withPartners = (target) => `
  process Client[i in 1..5] { init <a>; <a> -> <b> on ask[i]; <b> -> <c> on answer[i]; }
  process Proxy[i in 1..5] { init <a>; <a> -> <b> on ask[i]; <b> -> <c> on use!; <c> -> <d> on answer[i]; }
  process Server { init <left[3]>; for n in 1..3 { <left[n]> -> <left[n - 1]> on use?; } }
  query q { ${target} }`;

test.each([
  ["indexed actions", () => loadModel("bluetooth-v3", { N: 6 })],
  ["pairwise actions", () => loadModel("client-server", { N: 6, S: 4 }), "all_inside"],
  ["a lock that remembers its owner", () => modelOf(mutex())],
  ["members that have a partner each", () => modelOf(withPartners("Client: <c>;"))],
])("%s are reduced", async (_, model, query) => {
  const [reduced, plain] = await withAndWithout(model(), { abstraction: "regular", query });
  expect([reduced.verdict, plain.verdict]).toEqual(["unreachable", "unreachable"]);
  expect(reduced.states * 10).toBeLessThan(plain.states);
});

test("a flaw that favours one member is found on that member", async () => {
  const outcome = await checkModel(modelOf(mutex("<free> -> <free> on take[6];")));
  expect(visibleActions(outcome)).toEqual(["go[6]", "take[6]"]);
});

test("a run through exchanged members and partners names the real ones", async () => {
  const outcome = await checkModel(
    modelOf(withPartners("Server: <left[0]>; some Client: <c>; some Client: <a>;")),
  );
  expect(visibleActions(outcome)).toHaveLength(7);
});
