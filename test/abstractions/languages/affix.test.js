import fc from "fast-check";
import { expect, test } from "vitest";
import { listAbstraction } from "../../../abstractions/languages/listing.js";
import { Budget, drive } from "../../../cpds/budget.js";
import { loadModel, modelOf } from "../../support/checking.js";
import { wordsOf } from "../../support/explicit-search.js";
import { processOf, systemsOf, textOf } from "../../support/random-systems.js";
import { scaled } from "../../support/scale.js";

async function listed(model, abstraction, bound, limit = 10_000) {
  const listing = await drive(
    listAbstraction(model, model.queries[0], 0, { abstraction, bound, limit }, new Budget()),
  );
  const spell = (words) => words.map((word) => word.join(""));
  return {
    concrete: spell(listing.concrete),
    abstract: spell(listing.abstract),
    truncated: listing.truncated,
  };
}

test.each([
  ["prefix", 3, ["ab"], ["aaa", "aab"]],
  ["suffix", 3, ["ab"], ["abb", "bbb"]],
  ["bifix", 2, ["ab"], ["aabb"]],
])("%s %i of a^n b^n", async (abstraction, bound, concrete, abstract) => {
  expect(await listed(loadModel("anbn"), abstraction, bound)).toEqual({
    concrete,
    abstract,
    truncated: false,
  });
});

test("example 4.7 of the thesis: alpha counts another process's action c", async () => {
  const model = modelOf(`
    process P { init up <z>; up <z> -> up <x z> on a; up <x> -> up <x x> on a; up <x> -> down <> on b; down <x> -> down <> on b; }
    process C { init <c>; <c> -> <c> on c; }
    query q { P: down <z>; }`);
  expect(await listed(model, "alpha", 3)).toMatchObject({
    concrete: ["ab"],
    abstract: "aaa aab aac abc aca acb acc caa cab cac cca ccc".split(" "),
  });
  expect(await listed(model, "alpha", 3, 4)).toEqual({
    concrete: ["ab"],
    abstract: ["aaa", "aab", "aac"],
    truncated: true,
  });
});

test("the word sets are the clipped words of an explicit search", async () => {
  const clips = {
    prefix: (word) => word.slice(0, 2),
    suffix: (word) => word.slice(-2),
    bifix: (word) => (word.length > 4 ? word.slice(0, 2) + word.slice(-2) : word),
  };
  const single = systemsOf((group) =>
    fc.tuple(group(processOf({ on: fc.constantFrom(null, "a", "b", "c") }))),
  );
  let compared = 0;
  for (const [sampled] of fc.sample(single, { seed: 2, numRuns: scaled(500) })) {
    const group = { ...sampled, copies: 1 };
    const { words, complete } = wordsOf(group);
    for (const [abstraction, clip] of Object.entries(clips)) {
      const { concrete, abstract } = await listed(modelOf(textOf([group])), abstraction, 2);
      const expected = [...new Set(words.map((word) => clip(word.join(""))))].sort();
      if (complete) expect([...concrete, ...abstract].sort()).toEqual(expected);
      else expect([...concrete, ...abstract]).toEqual(expect.arrayContaining(expected));
    }
    if (words.length > 2) compared++;
  }
  expect(compared).toBeGreaterThan(scaled(100));
});
