import { expect, test } from "vitest";
import { Budget, finish } from "../../../../cpds/budget.js";
import { evaluate } from "../../../../cpds/integers/interpreter.js";
import { subtermsOf, Terms } from "../../../../cpds/program/terms.js";
import { Guesser } from "../../../../refinement/engines/explicit/guesses.js";
import { drawing } from "../../../support/integer-programs.js";
import { scaled } from "../../../support/scale.js";

const BITS = 12;

test("what trying values answers, trying all of them confirms", () => {
  const counts = { solved: 0, unsat: 0 };
  const symbolsIn = (term) => [...subtermsOf([term])].filter(({ kind }) => kind === "variable");
  for (let seed = 0; seed < scaled(200); seed++) {
    const { below, pick } = drawing(seed);
    const terms = new Terms();
    const count = 1 + below(2);
    const width = BITS / count;
    const symbol = () => terms.variable(below(count), width);
    const constant = () => terms.constant(pick([below(40), -below(40), below(2 ** width)]), width);
    const value = () =>
      pick([
        symbol(),
        symbol(),
        terms.apply(pick(["add", "add", "mul", "and", "urem", "srem"]), symbol(), constant()),
      ]);
    const condition = () => {
      const sides = [value(), below(5) ? constant() : value()];
      const holds = terms.apply(pick(["eq", "ult", "slt", "ult"]), ...(below(2) ? sides : sides.reverse()));
      return below(3) ? holds : terms.not(holds);
    };
    const conditions = Array.from({ length: 2 + below(3) }, condition).filter(
      ({ kind }) => kind !== "constant",
    );
    const holds = (lookUp) => conditions.every((each) => evaluate(each, lookUp));
    const answer = finish(new Guesser(symbolsIn, new Budget()).solve(conditions));
    if (!answer) continue;
    counts[answer === "unsat" ? "unsat" : "solved"]++;
    const fits = (_, bits) => holds((variable) => BigInt.asUintN(width, BigInt(bits >> (variable * width))));
    if (answer === "unsat") expect(Array.from({ length: 2 ** BITS }).some(fits), `seed ${seed}`).toBe(false);
    else
      expect(
        holds((variable) => answer.get(variable)),
        `seed ${seed}`,
      ).toBe(true);
  }
  expect(Math.min(counts.solved, counts.unsat)).toBeGreaterThan(scaled(30));
});
