import { expect, test } from "vitest";
import { certify } from "../../../refinement/certificates/checker/certify.js";
import { SteadyBudget } from "../../support/budgets.js";
import { modelOf, PUBLISHED } from "../../support/checking.js";
import { checkAgainstSearch, dataCases, Tally } from "../../support/data-cases.js";
import { dataText } from "../../support/data-text.js";
import { exploreData } from "../../support/explicit-data.js";
import { mutated } from "../../support/random-data.js";
import { scaled } from "../../support/scale.js";

const METHODS = [
  {},
  // The abstractions soon give up, and the proof keeps a stack.
  { maxBound: 1 },
  ...["prefix", "alpha", "suffix", "bifix", "regular"].map((abstraction) => ({ abstraction, maxBound: 3 })),
  ...PUBLISHED.map((policy) => ({ policy, maxBound: 3 })),
];
const MUTANTS = 4;

function examine(model, { name }, proof) {
  const query = model.queries.find((each) => each.name === name);
  return certify(model, query, proof, new SteadyBudget({ seconds: 20 }));
}

test("every proof certifies, but not for a changed model that reaches the target", async () => {
  const [tally, models] = [new Tally(), scaled(300)];
  for (const one of dataCases(4, models)) {
    const mutants = Array.from({ length: MUTANTS }, (_, at) => {
      const data = mutated(one.data, one.index * MUTANTS + at);
      return { text: dataText(data), search: exploreData(data, { maxStates: 40 }) };
    });
    const options = { ...METHODS[one.index % METHODS.length], proof: true };
    for (const query of one.data.queries) {
      const { proof } = await checkAgainstSearch(one, query, options);
      if (!proof) continue;
      const context = `${query.name} ${JSON.stringify(options)}\n${one.text}`;
      expect(await examine(one.model, query, proof), context).toEqual({ status: "holds" });
      tally.add(query.ending ?? "targets");
      tally.add("exchanged variables", proof.symmetries?.some(({ variables }) => variables?.length > 0) ?? 0);
      for (const { text } of mutants.filter(({ search }) => search.verdict(query) === "reachable")) {
        const { status, obligation } = await examine(modelOf(text), query, proof);
        expect(status, `${context}\n\n${text}`).toBe("fails");
        tally.add(obligation);
      }
    }
  }
  tally.expectAtLeast({ targets: models / 4, deadlock: models / 8, outOfRange: models / 8 });
  tally.expectAtLeast({ "exchanged variables": models / 40, inclusion: models / 40, emptiness: models / 40 });
});
