import fc from "fast-check";
import { expect, test } from "vitest";
import { Budget } from "../../../cpds/budget.js";
import { parseBooleanProgram } from "../../../src/frontends/bp/parse.js";
import { scaled } from "../../support/scale.js";
import { explore, tangledPrograms, textOf } from "../../support/tangled-bp.js";
import { decideBoolean } from "../../support/verify.js";

function check(text, options, query = 0) {
  const { program } = parseBooleanProgram(text);
  return decideBoolean(program, program.queries[query], options, new Budget());
}

const THREADS = 2;
/** A search that ends within its bounds has answered, although the verdict is `unknown`. No other limit is an answer. */
const answerOf = ({ verdict, exhausted, reason }) =>
  verdict === "reachable" ? "bug" : verdict === "unreachable" || exhausted ? "no bug" : reason;

test.each([
  ["few variables", false, {}, ["counters", "cpds"], scaled(25)],
  ["recursion and many globals", true, { globals: 10 }, [], scaled(25, 10)],
  ["locals that share slots", true, { locals: 135 }, [], 10],
])(
  "programs without structure agree with the interpreter: %s",
  async (_, recursive, unused, methods, numRuns) => {
    const seen = { bugs: 0, safe: 0, provedModularly: 0 };
    for (const procedures of fc.sample(tangledPrograms(recursive), { seed: 5, numRuns })) {
      const text = textOf(procedures, unused);
      const { switches, complete } = explore(procedures, THREADS, 2000);
      for (const [query, needed] of switches.entries()) {
        const answer = async (options) =>
          answerOf(await check(text, { threads: THREADS, ...options }, query));
        const modular = async () => (await check(text, { method: "thread-modular" }, query)).verdict;
        if (needed !== null) {
          seen.bugs++;
          expect(await answer({ contextBound: needed }), text).toBe("bug");
          if (needed > 0) expect(await answer({ contextBound: needed - 1 }), text).toBe("no bug");
          for (const method of methods) expect(await answer({ method }), text).toBe("bug");
          expect(await modular(), text).toBe("unknown");
        } else if (complete) {
          seen.safe++;
          expect(await answer({ contextBound: 2 }), text).toBe("no bug");
          if (recursive)
            expect(await answer({ method: "counters" }), text).toMatch(
              /^no bug$|do not recurse|once on a stack/,
            );
          for (const method of methods) expect(await answer({ method }), text).toBe("no bug");
          if ((await modular()) === "unreachable") seen.provedModularly++;
        }
      }
    }
    for (const [what, count] of Object.entries(seen))
      expect(count, what).toBeGreaterThanOrEqual(numRuns / 10);
  },
);

test.each(["cpds", "coverability", "counters", undefined])(
  "too many variables are a limit and no crash, with method %s",
  async (method) => {
    const names = Array.from({ length: 10_000 }, (_, index) => `g${index}`);
    const { verdict, reason } = await check(
      `decl ${names}; void main() begin start_thread goto L; L: assert(g7); end`,
      { method },
    );
    expect(verdict).toBe("unknown");
    expect(reason).toMatch(/too much data|BDD variables/);
  },
);

test("a search that both bounds cut short names both", async () => {
  const text = `void good() begin skip; end void bad() begin assert(F); end
    void main() begin start_thread good(); start_thread bad(); end`;
  expect((await check(text, { contextBound: 2 })).verdict).toBe("reachable");
  expect((await check(text, { contextBound: 2, threads: 2 })).reason).toMatch(
    /at most 2 context switches and 2 threads.*--threads/,
  );
});
