import fc from "fast-check";
import { expect, test } from "vitest";
import { solve } from "../../../src/api/solve.js";
import { scaled } from "../../support/scale.js";

const K = 3;
const wordSet = (words) => [...new Set(words)].sort();
/** Not commutative: sets of words, cut to their first K letters. */
const prefixes = {
  zero: [],
  one: [""],
  combine: (a, b) => wordSet([...a, ...b]),
  extend: (a, b) => wordSet(a.flatMap((left) => b.map((right) => (left + right).slice(0, K)))),
  equals: (a, b) => a.length === b.length && a.every((word, index) => word === b[index]),
};
const distances = {
  zero: Infinity,
  one: 0,
  combine: Math.min,
  extend: (a, b) => a + b,
  equals: (a, b) => a === b,
};

const state = fc.constantFrom("p", "q");
const symbol = fc.constantFrom("x", "y");
const node = fc.constantFrom("p", "q", "n");
const rulesOf = (weight) =>
  fc.array(
    fc.record({ from: state, top: symbol, to: state, push: fc.array(symbol, { maxLength: 3 }), weight }),
    { minLength: 4, maxLength: 8 },
  );
const automaton = fc.record({
  transitions: fc.array(fc.tuple(node, symbol, node), { minLength: 2, maxLength: 4 }),
  final: fc.subarray(["p", "n"], { minLength: 1 }),
});
const single = fc.tuple(fc.record({ state, stack: fc.array(symbol, { minLength: 1, maxLength: 2 }) }));
const letter = fc.constantFrom([""], ["a"], ["b"], ["c"]);

const accepts = ({ transitions, final }, [start, ...stack]) =>
  stack
    .reduce(
      (nodes, read) =>
        wordSet(
          transitions.filter(([from, on]) => on === read && nodes.includes(from)).map((edge) => edge[2]),
        ),
      [start],
    )
    .some((end) => final.includes(end));
const applies = (rule, configuration) => configuration.startsWith(rule.from + rule.top);
const apply = (rule, configuration) => rule.to + rule.push.join("") + configuration.slice(2);
const spell = ([{ state, stack }]) => state + stack.join("");

/** Chaotic iteration over explicit configurations, with stacks of at most seven symbols. */
function explicitWeight({ semiring, rules, source, target }) {
  const weights = new Map([[spell(source), semiring.one]]);
  const pending = [spell(source)];
  let complete = true;
  for (const configuration of pending) {
    for (const rule of rules.filter((each) => applies(each, configuration))) {
      const next = apply(rule, configuration);
      const old = weights.get(next) ?? semiring.zero;
      const weight = semiring.combine(old, semiring.extend(weights.get(configuration), rule.weight));
      if (next.length > 8) complete = false;
      else if (!semiring.equals(weight, old)) pending.push(weights.set(next, weight) && next);
    }
  }
  const reached = [...weights].filter(([configuration]) => accepts(target, configuration));
  return {
    weight: reached.reduce((sum, [, weight]) => semiring.combine(sum, weight), semiring.zero),
    complete,
  };
}

const both = (problem) => Promise.all(["pre*", "post*"].map((direction) => solve({ ...problem, direction })));

test("pre* and post* agree between regular sets, under a non-commutative semiring", async () => {
  let rich = 0;
  const problems = fc.record({ rules: rulesOf(letter), source: automaton, target: automaton });
  for (const problem of fc.sample(problems, { seed: 4, numRuns: scaled(1500) })) {
    const [pre, post] = await both({ ...problem, semiring: prefixes });
    expect(pre.weight).toEqual(post.weight);
    if (pre.weight.length > 3) rich++;
  }
  expect(rich).toBeGreaterThan(scaled(200));
});

test("both agree with explicit iteration", async () => {
  let exact = 0;
  const problems = fc.record({ rules: rulesOf(letter), source: single, target: automaton });
  for (const sampled of fc.sample(problems, { seed: 5, numRuns: scaled(600) })) {
    const problem = { ...sampled, semiring: prefixes };
    const { weight, complete } = explicitWeight(problem);
    for (const solution of await both(problem)) {
      expect(solution.weight).toEqual(complete ? weight : expect.arrayContaining(weight));
    }
    if (complete && weight.length > 1) exact++;
  }
  expect(exact).toBeGreaterThan(scaled(20));
});

test("a witness is a real path of the least weight", async () => {
  let long = 0;
  const problems = fc.record({ rules: rulesOf(fc.nat(5)), source: single, target: automaton });
  for (const problem of fc.sample(problems, { seed: 6, numRuns: scaled(1500) })) {
    for (const solution of await both({ ...problem, semiring: distances })) {
      const path = solution.witness();
      expect(path?.reduce((sum, rule) => sum + rule.weight, 0) ?? Infinity).toBe(solution.weight);
      if (!path) continue;
      let configuration = spell(problem.source);
      for (const rule of path) {
        expect(applies(rule, configuration)).toBe(true);
        configuration = apply(rule, configuration);
      }
      expect(accepts(problem.target, configuration)).toBe(true);
      if (path.length > 2) long++;
    }
  }
  expect(long).toBeGreaterThan(scaled(100));
});

test("a signal stops a semiring that never settles", async () => {
  const longest = { ...distances, zero: -Infinity, combine: Math.max };
  const configurations = [{ state: "p", stack: ["x"] }];
  const rules = [{ from: "p", top: "x", to: "p", push: ["x"], weight: 1 }];
  const solving = solve({
    semiring: longest,
    rules,
    source: configurations,
    target: configurations,
    signal: AbortSignal.timeout(20),
  });
  await expect(solving).rejects.toMatchObject({ name: "TimeoutError" });
});
