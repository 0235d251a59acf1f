import { expect, test } from "vitest";
import { checkAgainstSearch, dataCases, Tally } from "../../support/data-cases.js";
import { scaled } from "../../support/scale.js";

test("symmetry keeps the verdicts of models with variables, also where it is nearly there", async () => {
  const [tally, models] = [new Tally(), scaled(400)];
  for (const one of dataCases(3, models, ["alike", "nearly alike"])) {
    const options = {
      abstraction: ["regular", "regular", "regular", "prefix", "suffix"][one.index % 5],
      maxBound: 4,
    };
    for (const query of one.data.queries) {
      const reduced = await checkAgainstSearch(one, query, options);
      const plain = await checkAgainstSearch(one, query, { ...options, symmetry: false });
      if (reduced.verdict === "unknown" || plain.verdict === "unknown") continue;
      expect(reduced.verdict, `${query.name}\n${one.text}`).toBe(plain.verdict);
      if (reduced.states >= plain.states) continue;
      tally.add(one.kind);
      tally.add(reduced.verdict);
      tally.add("private variables", one.data.groups[0].variables.length);
      tally.add("arrays by member", one.text.includes("own[i]"));
      tally.add("servers", one.text.includes("[k]"));
      tally.add("broadcasts", one.text.includes("!!") && one.text.includes("??"));
    }
  }
  const kinds = ["alike", "nearly alike", "reachable", "unreachable"];
  for (const kind of [...kinds, "private variables", "arrays by member", "servers", "broadcasts"])
    tally.expectAtLeast({ [kind]: models / 20 });
});
