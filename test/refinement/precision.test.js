import { expect, test } from "vitest";
import { Budget, drive } from "../../cpds/budget.js";
import { reachability, Spurious } from "../../cpds/problem.js";
import { confirmRun } from "../../cpds/replay.js";
import { Verifier, verify } from "../../refinement/verify.js";
import { modelOf } from "../support/checking.js";

const model = modelOf(
  "process P { init <a>; <a> -> <b>; <c> -> <c>; } query hit { P: <b>; } query miss { P: <c>; }",
);
const [hit, miss] = model.queries;
const because = (message) => ({ limit: "model", message, advice: [] });
const [under, over] = [because("runs are missing"), because("runs were added")];

test.each([
  [hit, {}, { kind: "violated" }],
  [hit, { under }, { kind: "violated" }],
  [hit, { under, over }, { kind: "unknown", reason: over }],
  [miss, {}, { kind: "holds" }],
  [miss, { over }, { kind: "holds" }],
  [miss, { under, over }, { kind: "unknown", reason: under }],
])("an approximation gives only the verdict that carries over (%#)", async (query, precision, wanted) => {
  const { verdict } = await verify(reachability("pushdown", model, query, precision), {}, new Budget());
  expect(verdict).toMatchObject(wanted);
});

test("a transform's run counts only once it is lifted", async () => {
  const solve = (query, lift) =>
    drive(
      new Verifier(new Budget(), () => {}).solveTransformed(
        { problem: reachability("pushdown", model, query), lift },
        {},
      ),
    );
  expect(await solve(hit, () => "lifted")).toMatchObject({ kind: "violated", run: "lifted" });
  expect(await solve(hit, () => new Spurious(over))).toEqual({ kind: "unknown", reason: over });
  expect(await solve(miss, () => new Spurious(over))).toMatchObject({ kind: "holds" });
});

test("a run that misses the target is a fault", async () => {
  const { verdict } = await verify(reachability("pushdown", model, hit), {}, new Budget());
  await expect(confirmRun(reachability("pushdown", model, miss), verdict.run)).rejects.toThrow(
    "does not replay",
  );
});
