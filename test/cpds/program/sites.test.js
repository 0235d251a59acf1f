import { expect, test } from "vitest";
import { checksOf } from "../../../cpds/program/sites.js";
import { allocate, assemble, load, plus, r0, store, x } from "../../support/assembly.js";

test("an access needs no query only if its register always holds a variable that is large enough", () => {
  const sitesOf = (...code) =>
    checksOf(assemble([allocate(0, 8, { region: "frame" }), ...code]), ["memory"]).flatMap(
      ({ sites }) => sites,
    );
  expect(sitesOf(store(plus(r0, 4), r0), store(plus(r0, 5), r0))).toEqual([2]);
  expect(sitesOf(load(0, x), store(r0, r0))).toEqual([2]);
});
