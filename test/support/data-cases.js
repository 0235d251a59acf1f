// The random models with variables as the product reads them, each beside its explicit search.
import { expect } from "vitest";
import { parseModel } from "../../cpds/pushdown/format/parse.js";
import { checkModel } from "./checking.js";
import { dataText } from "./data-text.js";
import { KINDS, randomData } from "./random-data.js";

const SEEDS_APART = 1_000_000;

/** Another `series` has other models. */
export function* dataCases(series, count, kinds = KINDS, limits = {}) {
  for (let index = 0; index < count; index++) {
    const kind = kinds[index % kinds.length];
    const { data, search } = randomData(series * SEEDS_APART + index, kind, limits);
    const text = dataText(data);
    yield { index, kind, data, search, text, ...parseModel(text) };
  }
}

/** Fails if the outcome contradicts the search. `isConfirmed` if both decide. */
export async function checkAgainstSearch({ model, search, text }, query, options = {}) {
  const outcome = await checkModel(model, { limits: { seconds: 0.01 }, ...options, query: query.name });
  const expected = search.verdict(query);
  const isConfirmed = expected !== "unknown" && outcome.verdict !== "unknown";
  if (isConfirmed)
    expect(outcome.verdict, `${query.name} ${JSON.stringify(options)}\n${text}`).toBe(expected);
  return { ...outcome, isConfirmed };
}

/** Counts the non-trivial cases of a test. */
export class Tally {
  counts = {};

  add(kind, amount = 1) {
    this.counts[kind] = (this.counts[kind] ?? 0) + Number(amount);
  }

  expectAtLeast(least) {
    for (const [kind, count] of Object.entries(least))
      expect(this.counts[kind], kind).toBeGreaterThanOrEqual(count);
  }
}
