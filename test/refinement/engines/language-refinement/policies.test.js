import { describe, expect, test } from "vitest";
import { policies } from "../../../../refinement/engines/language-refinement/policies.js";
import { checkModel, loadModel, modelOf, PUBLISHED, visibleActions } from "../../../support/checking.js";

test("example 4.13 of the thesis: bounds of 3, and a word whose parts have 3, 2 and 5 actions", () => {
  const standings = [3, 2, 5].map((length) => ({ bound: 3, length, blamed: length >= 3 }));
  expect(PUBLISHED.map((name) => policies[name](standings))).toEqual([
    [4, 4, 4],
    [6, 6, 6],
    [4, 3, 4],
    [4, 3, 6],
  ]);
});

describe.each(PUBLISHED)("%s", (policy) => {
  test.each([
    ["bluetooth-v1", 1, 8],
    ["bluetooth-v2", 2, 12],
  ])("finds the crash of %s with %i Add threads in %i actions", async (name, N, length) => {
    expect(visibleActions(await checkModel(loadModel(name, { N }), { policy }))).toHaveLength(length);
  });

  test.each([
    ["bluetooth-v2", 1],
    ["bluetooth-v3", 2],
    ["bluetooth-v3", 3],
    ["bluetooth-v3", 4],
  ])("proves %s with %i Add threads", async (name, N) => {
    const outcome = await checkModel(loadModel(name, { N }), { policy });
    expect(outcome.verdict).toBe("unreachable");
    expect(outcome.rounds.at(-1).candidate).toBeNull();
  });

  test("starts at 1, leaves finite processes without a bound, and rebuilds only what moved", async () => {
    const built = [];
    const onProgress = (event) =>
      event.type === "abstraction" && built.push(`${event.process} ${event.bound}`);
    const { rounds } = await checkModel(loadModel("bluetooth-v1"), { policy, onProgress });
    expect(rounds[0].bounds).toEqual({
      Pending: 1,
      StoppingFlag: null,
      StoppingEvent: null,
      Stopped: null,
      Stop: 1,
      "Add[1]": 1,
    });
    const distinct = new Set(
      rounds.flatMap(({ bounds }) => Object.entries(bounds).map((entry) => `${entry[0]} ${entry[1]}`)),
    );
    expect(built).toEqual([...distinct]);
  });

  test("accepts a word only once it is shorter than the bound", async () => {
    const { rounds } = await checkModel(loadModel("anbn", { K: 2 }), { policy });
    expect(rounds.at(-1)).toMatchObject({ bounds: { P: 5, Q: null }, candidate: ["a", "a", "b", "b"] });
  });
});

test("a finite process takes no part in choosing the next bound", async () => {
  const model = modelOf(`
    process Long { init <s[0]>; for i in 0..8 { <s[i]> -> <s[i + 1]> on tick; } }
    process Short { init <x>; <x> -> <> on a; }
    query q { Long: <s[9]>; Short: <>; }`);
  const { rounds } = await checkModel(model, { policy: "multi-step" });
  expect(rounds.map(({ bounds }) => bounds.Short)).toEqual([1, 2]);
});
