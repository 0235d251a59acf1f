import { expect, test } from "vitest";
import { Budget } from "../../../../cpds/budget.js";
import { checkModel, modelOf, visibleActions } from "../../../support/checking.js";
import { decide } from "../../../support/verify.js";

function twentyRoles(workers) {
  const targets = Array.from({ length: 20 }, (_, role) => `some W: s[${role + 1}];`);
  return modelOf(`
    process W[i in 1..${workers}] { init idle <a>; for j in 1..20 { idle <a> -> s[j] <a>; } }
    query all { ${targets.join(" ")} }`);
}

test("twenty `some` targets are shared out among twenty processes", async () => {
  expect((await checkModel(twentyRoles(20))).verdict).toBe("reachable");
});

test("the time limit ends a hopeless search for a way to share out `some` targets", async () => {
  const outcome = await checkModel(twentyRoles(19), { limits: { seconds: 0.1 } });
  expect(outcome.reason).toMatch(/time limit/);
});

test("forty alike processes that each choose at one broadcast are decided", async () => {
  const model = modelOf(`
    process W[i in 1..40] {
      init idle <a>;
      idle <a> -> left <a> on go;
      idle <a> -> right <a> on go;
    }
    query split { some W: left; some W: right; }
    query behind { some W: left; some W: right; some W: idle; }`);
  expect(visibleActions(await checkModel(model, { query: "split" }))).toEqual(["go"]);
  expect((await checkModel(model, { query: "behind" })).verdict).toBe("unreachable");
});

test("a shallow bug among hundreds of processes does not wait for their symmetry", async () => {
  const model = modelOf(`
    process W[i in 1..300] { init out <a>; out <a> -> inside <a> on lock[i]; inside <a> -> out <a> on unlock[i]; }
    process Lock {
      init free <a>;
      for i in 1..300 { free <a> -> held[i] <a> on lock[i]; held[i] <a> -> free <a> on unlock[i]; }
    }
    query entered { some W: inside; }`);
  const workOf = async (symmetry) => {
    const budget = new Budget();
    expect((await decide(model, model.queries[0], { symmetry }, budget)).verdict).toBe("reachable");
    return budget.work;
  };
  expect(await workOf(true)).toBeLessThan(2 * (await workOf(false)));
});
