import { test } from "vitest";
import { PUBLISHED } from "../../support/checking.js";
import { checkAgainstSearch, dataCases, Tally } from "../../support/data-cases.js";
import { scaled } from "../../support/scale.js";

const METHODS = [
  ...["prefix", "alpha", "suffix", "bifix", "regular"].map((abstraction) => ({ abstraction })),
  ...PUBLISHED.map((policy) => ({ policy })),
];

test("the default agrees with explicit search on every kind of query", async () => {
  const [tally, models] = [new Tally(), scaled(400)];
  for (const one of dataCases(1, models)) {
    for (const query of one.data.queries) {
      const { verdict, isConfirmed } = await checkAgainstSearch(one, query);
      tally.add(`${query.ending ?? "targets"} ${verdict}`, isConfirmed);
      tally.add("proofs past the search", verdict === "unreachable" && !one.search.complete);
    }
  }
  for (const kind of ["targets", "deadlock", "outOfRange"])
    tally.expectAtLeast({ [`${kind} reachable`]: models / 8, [`${kind} unreachable`]: models / 8 });
  tally.expectAtLeast({ "proofs past the search": models / 8 });
});

test.each(METHODS.map((method, at) => [method, at]))("%j agrees with explicit search", async (method, at) => {
  const [tally, models] = [new Tally(), scaled(60, 12)];
  for (const one of dataCases(10 + at, models)) {
    for (const query of one.data.queries) {
      const { verdict, isConfirmed } = await checkAgainstSearch(one, query, { ...method, maxBound: 4 });
      tally.add(verdict, isConfirmed);
    }
  }
  tally.expectAtLeast({ reachable: models / 2, unreachable: models / 2 });
});

test("counting agrees with explicit search", async () => {
  const [tally, models] = [new Tally(), scaled(25, 5)];
  for (const one of dataCases(2, models)) {
    for (const query of one.data.queries) {
      const options = { abstraction: "counting", limits: { seconds: 1 } };
      const { verdict, isConfirmed } = await checkAgainstSearch(one, query, options);
      tally.add(verdict, isConfirmed);
    }
  }
  tally.expectAtLeast({ reachable: models / 4, unreachable: models / 4 });
});
