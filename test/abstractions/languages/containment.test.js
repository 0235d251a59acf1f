import fc from "fast-check";
import { expect, test } from "vitest";
import { AffixAbstraction } from "../../../abstractions/languages/affix.js";
import { generalise, subtract } from "../../../abstractions/languages/exclusion.js";
import { RegularAbstraction } from "../../../abstractions/languages/regular.js";
import { Kernel } from "../../../abstractions/solvers/bdd/kernel.js";
import { Budget, finish } from "../../../cpds/budget.js";
import { compileNetwork } from "../../../cpds/pushdown/network.js";
import { goalsOn, oneWord } from "../../../cpds/pushdown/runs.js";
import { modelOf } from "../../support/checking.js";
import { wordsOf } from "../../support/explicit-search.js";
import { processOf, systemsOf, textOf } from "../../support/random-systems.js";
import { scaled } from "../../support/scale.js";

const budget = new Budget();
const single = systemsOf(
  (group) => fc.tuple(group(processOf({ on: fc.constantFrom(null, "a", "b", "c") }))),
  fc.constant(1),
);

function* samples(seed, numRuns) {
  for (const [group] of fc.sample(single, { seed, numRuns })) {
    const model = modelOf(textOf([group]));
    const [{ machine, labels }] = finish(compileNetwork(model, model.queries[0], budget)).components;
    const names = labels.map(({ action }) => model.actions[action].name);
    yield { machine, words: wordsOf(group).words.map((word) => word.map((name) => names.indexOf(name))) };
  }
}

const accepts = (automaton, word) => finish(automaton.goalsAfter(word)) !== 0;

test("every abstraction contains the words of an explicit search", () => {
  // So few nodes that the kernel has to collect in mid-saturation.
  const kernel = new Kernel(budget, { maxNodes: 8000 });
  const affixes = ["prefix", "alpha", "suffix", "bifix"].map(
    (name) => new AffixAbstraction(name, kernel, budget),
  );
  let checked = 0;
  for (const { machine, words } of samples(10, scaled(300))) {
    for (const abstraction of [...affixes, new RegularAbstraction(budget)]) {
      for (const bound of [1, 2]) {
        const automaton = finish(abstraction.build(machine, bound));
        const missing = words.filter(
          (word) => !accepts(automaton, abstraction.readsBackwards ? word.toReversed() : word),
        );
        expect(missing).toEqual([]);
      }
    }
    checked += words.length;
  }
  expect(checked).toBeGreaterThan(scaled(2000));
  expect(kernel.collections).toBeGreaterThan(scaled(10));
});

test("subtracting a generalised word removes that word and no real one", () => {
  const probes = [[], [0], [1], [0, 1], [1, 0], [0, 0, 1], [1, 1, 0], [0, 1, 0, 1]];
  let removed = 0;
  for (const { machine, words } of samples(11, scaled(400))) {
    let automaton = finish(new RegularAbstraction(budget).build(machine, 1));
    for (const probe of probes) {
      if (!accepts(automaton, probe) || finish(goalsOn(machine, oneWord(probe), budget)) !== 0) continue;
      automaton = subtract(
        automaton,
        finish(generalise(machine, probe, 1, 1 + (removed++ % 3), budget)),
        budget,
      );
      expect(accepts(automaton, probe)).toBe(false);
      expect(words.filter((word) => !accepts(automaton, word))).toEqual([]);
    }
  }
  expect(removed).toBeGreaterThan(scaled(30));
});
