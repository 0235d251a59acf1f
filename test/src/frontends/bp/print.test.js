import fc from "fast-check";
import { expect, test } from "vitest";
import { Budget } from "../../../../cpds/budget.js";
import { parseBooleanProgram } from "../../../../src/frontends/bp/parse.js";
import { printBooleanProgram } from "../../../../src/frontends/bp/print.js";
import { interpret } from "../../../support/explicit-bp.js";
import { booleanPrograms, bpOf } from "../../../support/random-bp.js";
import { decideBoolean } from "../../../support/verify.js";

test("a printed program has the verdict that interleaving gives the original", async () => {
  const counts = { reachable: 0, unreachable: 0 };
  for (const procedures of fc.sample(booleanPrograms({ workers: [0, 1] }), { seed: 8, numRuns: 40 })) {
    const { switches, complete } = interpret(procedures);
    if (switches === null && !complete) continue;
    const original = parseBooleanProgram(bpOf(procedures), {}).program;
    const { program } = parseBooleanProgram(printBooleanProgram(original, original.queries[0]), {});
    const verdicts = [];
    for (const query of program.queries)
      verdicts.push((await decideBoolean(program, query, {}, new Budget())).verdict);
    const verdict = verdicts.find((one) => one !== "unreachable") ?? "unreachable";
    expect(verdict, bpOf(procedures)).toBe(switches === null ? "unreachable" : "reachable");
    counts[verdict]++;
  }
  expect(Math.min(...Object.values(counts))).toBeGreaterThan(5);
});
