import { expect, test } from "vitest";
import { solveSmt, solveSmtFor } from "../../../abstractions/solvers/z3.js";
import { Budget } from "../../../cpds/budget.js";

const EVEN = "(declare-const x Int)(declare-const y Int)(assert (= x (* 2 y)))";
const pigeons = Array.from({ length: 30 }, (_, index) => `p${index}`);
const HARD = pigeons
  .flatMap((pigeon, index) => [
    `(declare-const ${pigeon} Int)(assert (< 0 ${pigeon} ${pigeons.length}))`,
    ...pigeons.slice(0, index).map((other) => `(assert (not (= ${pigeon} ${other})))`),
  ])
  .join("");

test("concurrent calls get their own answers", async () => {
  const scripts = [4, 5, 6, 7].map((x) => `${EVEN}(assert (= x ${x}))(check-sat)`);
  const answers = await Promise.all(scripts.map((script) => solveSmt(script, {}, new Budget())));
  expect(answers).toEqual(["sat", "unsat", "sat", "unsat"]);
});

test("a solution's values are read", async () => {
  const result = await solveSmtFor(`${EVEN}(assert (= y 4))`, { terms: ["x", "(- y)"] }, new Budget());
  expect(result).toEqual({ answer: "sat", values: [8, -4] });
});

test("an error in the text is a fault, even where the rest is unsatisfiable", async () => {
  await expect(solveSmt("(assert missing)(assert false)", {}, new Budget())).rejects.toThrow(/missing/);
});

test("too little effort gives unknown, and does not limit the next call", async () => {
  expect(await solveSmt(HARD, { effort: 10 }, new Budget())).toBe("unknown");
  expect(await solveSmt(EVEN, {}, new Budget())).toBe("sat");
});

test("time and cancellation stop z3, which then starts afresh", async () => {
  await expect(solveSmt(HARD, {}, new Budget({ seconds: 0.1 }))).rejects.toMatchObject({ limit: "time" });
  const signal = AbortSignal.timeout(50);
  await expect(solveSmt(HARD, {}, new Budget({ signal }))).rejects.toMatchObject({ limit: "cancelled" });
  expect(await solveSmt(EVEN, {}, new Budget())).toBe("sat");
});
