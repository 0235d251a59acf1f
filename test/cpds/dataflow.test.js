import fc from "fast-check";
import { expect, test } from "vitest";
import { Budget, finish } from "../../cpds/budget.js";
import { Dataflow, union } from "../../cpds/dataflow.js";

const NODES = 8;
const node = fc.nat(NODES - 1);
const facts = fc.uniqueArray(fc.nat(5), { maxLength: 2 });
/** A rule adds `gen` to its target, and what its sources have in common apart from `kill`. */
const problems = fc.array(
  fc.record({ sources: fc.array(node, { minLength: 1, maxLength: 2 }), to: node, gen: facts, kill: facts }),
  { minLength: 5, maxLength: 25 },
);

const emptySets = () => Array.from({ length: NODES }, () => new Set());
const transfer = ({ sources, gen, kill }, sets) => [
  ...gen,
  ...[...sets[sources[0]]].filter((fact) => !kill.includes(fact) && sets[sources.at(-1)].has(fact)),
];

function iterateNaively(rules) {
  const sets = emptySets();
  const total = () => sets.reduce((sum, { size }) => sum + size, 0);
  for (let sweeps = 0; ; sweeps++) {
    const before = total();
    for (const rule of rules) for (const fact of transfer(rule, sets)) sets[rule.to].add(fact);
    if (total() === before) return { sets, sweeps };
  }
}

test.each([
  ["solve", (flow, rules, apply, budget) => flow.solve(rules, apply, budget, 7)],
  ["solveAsTask", (flow, rules, apply, budget) => finish(flow.solveAsTask(rules, apply, budget))],
])("%s agrees with naive iteration, and charges for each rule that it applies", (_, solve) => {
  let iterated = 0;
  for (const rules of fc.sample(problems, { seed: 1, numRuns: 300 })) {
    const [sets, budget] = [emptySets(), new Budget()];
    const flow = new Dataflow(union, sets);
    for (const rule of rules) for (const source of rule.sources) flow.watch(source, rule);
    let applied = 0;
    const apply = (rule) => {
      applied++;
      flow.add(rule.to, transfer(rule, sets));
      return 7;
    };
    solve(flow, rules, apply, budget);
    const naive = iterateNaively(rules);
    expect([...flow.values.values()]).toEqual(naive.sets);
    expect(budget.work).toBe(7 * applied);
    if (naive.sweeps > 2) iterated++;
  }
  expect(iterated).toBeGreaterThan(30);
});

test("a node that nothing reaches has no value, and zero is a value", () => {
  const flow = new Dataflow((known = Infinity, more) => (more < known ? more : undefined));
  const edges = [
    { from: 0, to: 1, length: 5 },
    { from: 0, to: 2, length: 0 },
    { from: 2, to: 1, length: 1 },
    { from: 3, to: 4, length: 1 },
  ];
  for (const edge of edges) flow.watch(edge.from, edge);
  flow.add(0, 0);
  flow.solve([], ({ from, to, length }) => flow.add(to, flow.values.get(from) + length));
  expect(Object.fromEntries(flow.values)).toEqual({ 0: 0, 1: 1, 2: 0 });
});

test("an ascent that never ends yields to other tasks, and stops when it is cancelled", () => {
  const controller = new AbortController();
  const budget = new Budget({ signal: controller.signal });
  const flow = new Dataflow((_, more) => more, [0]);
  flow.watch(0, "count");
  const count = () => {
    flow.add(0, flow.values.get(0) + 1);
    return 100;
  };
  const task = flow.solveAsTask(["count"], count, budget);
  expect(task.next().done).toBe(false);
  controller.abort();
  expect(() => finish(task)).toThrow("cancelled");
  expect(() => flow.solve(["count"], count, budget, 100)).toThrow("cancelled");
});
