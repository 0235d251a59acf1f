import fc from "fast-check";
import { expect, test } from "vitest";
import { Budget, finish } from "../../../cpds/budget.js";
import { shortestPath } from "../../../refinement/search/breadth-first.js";

const GROUPS = [0, 2, 5];
const SIZE = 12;

const node = fc.nat(SIZE - 1);
const graphs = fc.record({
  edges: fc.array(fc.record({ from: node, to: node, group: fc.constantFrom(...GROUPS) }), {
    minLength: 10,
    maxLength: 40,
  }),
  start: node,
  target: node,
  // Whether the system makes the search wait, and whether it stops when it may.
  waits: fc.boolean(),
  stops: fc.boolean(),
});

const edgesOf = ({ edges }, from, group) =>
  edges.filter((edge) => edge.from === from && edge.group === group);
const vectorOf = (state) => Int32Array.of(state % 3, -1, state / 3);
const nodeOf = ([low, , high]) => low + 3 * high;

/** The graph as a system whose moves are its edges. `entered` lists the states in the order of entering. */
function systemOf(graph) {
  function* later(compute) {
    yield;
    return compute();
  }
  const soon = (compute) => (graph.waits ? later(compute) : compute());
  const system = {
    ranges: [3, 2 ** 32, SIZE / 3],
    groups: GROUPS,
    workPerState: 5000,
    current: vectorOf(graph.start),
    next: vectorOf(0),
    entered: [],
    enter: () => soon(() => void system.entered.push(nodeOf(system.current))),
    successors: (group, visit) =>
      soon(() =>
        edgesOf(graph, system.entered.at(-1), group).some((edge) => {
          system.move = edge;
          system.next.set(vectorOf(edge.to));
          return visit() && graph.stops;
        }),
      ),
  };
  return system;
}

/** The reachable states in breadth-first order, each with the first path to it. */
function plainSearch(graph) {
  const seen = new Set([graph.start]);
  const paths = { [graph.start]: [] };
  for (const from of seen) {
    for (const edge of GROUPS.flatMap((group) => edgesOf(graph, from, group))) {
      paths[edge.to] ??= [...paths[from], edge];
      seen.add(edge.to);
    }
  }
  return { order: [...seen], paths };
}

test.each([
  ["isTarget", "current"],
  ["isNextTarget", "next"],
])("with %s, the search meets a plain search's states in order and finds its path", (option, vector) => {
  const cases = { long: 0, unreachable: 0 };
  const agrees = (graph) => {
    fc.pre(option === "isTarget" || graph.start !== graph.target);
    const { order, paths } = plainSearch(graph);
    const expected = paths[graph.target] ?? null;
    const system = systemOf(graph);
    const context = { budget: new Budget(), states: 0 };
    const options = { [option]: () => nodeOf(system[vector]) === graph.target };
    expect(finish(shortestPath(system, options, context))).toEqual(expected);

    const last = option === "isTarget" ? graph.target : expected?.at(-1).from;
    const entered = expected ? order.slice(0, order.indexOf(last) + 1) : order;
    expect(system.entered.slice(0, context.states)).toEqual(entered);
    expect(context.budget.work).toBe(system.workPerState * (entered.length - (expected ? 1 : 0)));
    if (!expected) cases.unreachable++;
    else if (expected.length > 2) cases.long++;
  };
  fc.assert(fc.property(graphs, agrees), { seed: 11, numRuns: 300 });
  expect(Math.min(cases.long, cases.unreachable)).toBeGreaterThan(20);
});
