import fc from "fast-check";
import { expect, test } from "vitest";
import { parseCuba } from "../../../src/frontends/pds/parse.js";
import { SteadyBudget } from "../../support/budgets.js";
import { scaled } from "../../support/scale.js";
import { decideBoolean } from "../../support/verify.js";

const parse = (text, init, target) =>
  parseCuba({ file: "s.pds", text }, { file: "--init", text: init }, { file: "--target", text: target });

const symbol = fc.nat(2);
const rule = fc.record({
  from: fc.nat(2),
  top: symbol,
  to: fc.nat(2),
  push: fc.array(symbol, { maxLength: 3 }),
});
const thread = fc.record({
  rules: fc.array(rule, { minLength: 5, maxLength: 9 }),
  stack: fc.array(symbol, { minLength: 1, maxLength: 2 }),
  top: fc.option(symbol),
});
const system = fc.record({ threads: fc.tuple(thread, thread), shared: fc.nat(2) });

/** Explicit interleaving, with stacks of at most five symbols, top first. */
function explore({ threads, shared }) {
  const states = new Set([JSON.stringify([0, ...threads.map(({ stack }) => stack)])]);
  let complete = true;
  for (const key of states) {
    const [state, ...stacks] = JSON.parse(key);
    if (state === shared && stacks.every(([top = null], index) => top === threads[index].top))
      return { found: true };
    stacks.forEach(([top, ...rest], index) => {
      for (const { to, push } of threads[index].rules.filter(
        (each) => each.from === state && each.top === top,
      )) {
        if (push.length + rest.length > 5) complete = false;
        else states.add(JSON.stringify([to, ...stacks.with(index, [...push, ...rest])]));
      }
    });
  }
  return { found: false, complete };
}

test("every method agrees with explicit interleaving", async () => {
  const methods = [undefined, "cpds", "counters", "thread-modular", "context-bounded"];
  const seen = { reachable: 0, unreachable: 0, unknown: 0 };
  const decided = new Set();
  for (const sampled of fc.sample(system, { seed: 14, numRuns: scaled(200, 80) })) {
    const { threads, shared } = sampled;
    const lines = threads.flatMap(({ rules }) => [
      "PDA 0 0",
      ...rules.map(({ from, top, to, push }) => `${from} ${top} -> ${to} ${push.join(" ") || "-"}`),
    ]);
    const texts = [
      ["3", ...lines].join("\r\n"),
      `0|${threads.map(({ stack }) => stack.toReversed().join("."))}`,
      `${shared}|${threads.map(({ top }) => top ?? "-")}`,
    ];
    const { program } = parse(...texts);
    const { found, complete } = explore(sampled);
    for (const method of methods) {
      const { verdict } = await decideBoolean(
        program,
        program.queries[0],
        { method, maxBound: 3 },
        new SteadyBudget({ seconds: 1 }),
      );
      if (found || complete)
        expect(verdict, `${method}\n${texts.join("\n")}`).not.toBe(found ? "unreachable" : "reachable");
      seen[verdict]++;
      if (verdict !== "unknown") decided.add(method);
    }
  }
  expect(Math.min(seen.reachable, seen.unreachable)).toBeGreaterThan(scaled(60));
  expect(decided).toEqual(new Set(methods));
});

const SYSTEM = "# a comment\n2 # states\nPDA 1 1\n0 1 -> 1 2 1\nPDA 9 9\n1 4 -> 0 -";

test.each([
  ["2\nPDA 1 1\n0 1 -> 1", "0|1", "0|1", "s.pds:3:9: expected a number"],
  [SYSTEM, "0|1", "0|1,4", "--init:1:1: this names 1 stacks, but the system has 2 threads"],
  [SYSTEM, "0|1,4", "2|1,4", "--target:1:1: the system's shared states are 0 to 1"],
  [SYSTEM, "0|1,4", "0|1.2,4", "--target:1:5: a target names only the top symbol"],
  [SYSTEM, "0;1,4", "0|1,4", '--init:1:2: expected "|"'],
])("refuses faulty input (%#)", (text, init, target, message) => {
  expect(() => parse(text, init, target)).toThrow(message);
});

test("a target symbol that its thread does not have draws a warning", () => {
  expect(parse(SYSTEM, "0|1,4", "0|4,-").warnings).toMatchObject([
    { file: "--target", column: 3, code: "unknown-symbol" },
  ]);
});
