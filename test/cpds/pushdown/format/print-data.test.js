import { test } from "vitest";
import { printModel } from "../../../../cpds/pushdown/format/print.js";
import { modelOf } from "../../../support/checking.js";
import { checkAgainstSearch, dataCases, Tally } from "../../../support/data-cases.js";
import { scaled } from "../../../support/scale.js";

test("a printed model with variables has the verdicts of explicit search", async () => {
  const [tally, models] = [new Tally(), scaled(150)];
  for (const one of dataCases(7, models)) {
    const model = modelOf(printModel(one.model));
    for (const query of one.data.queries) {
      const { verdict, isConfirmed } = await checkAgainstSearch({ ...one, model }, query);
      tally.add(verdict, isConfirmed);
    }
  }
  tally.expectAtLeast({ reachable: models, unreachable: models });
});
