import fc from "fast-check";
import { expect, test } from "vitest";
import { edgeCode, packEdges } from "../../../abstractions/languages/automaton.js";
import { bisimulation } from "../../../abstractions/languages/reduce.js";
import { Budget, finish } from "../../../cpds/budget.js";

const SIZE = 9;
const edge = fc.tuple(fc.nat(1), fc.nat(SIZE - 1));
const state = fc.record({ out: fc.array(edge, { maxLength: 2 }), goals: fc.constantFrom(0, 0, 1) });

/** The greatest bisimulation, by striking out pairs. */
function bisimilar(states) {
  const related = states.map((one) => states.map((other) => one.goals === other.goals));
  const follows = (a, b) =>
    states[a].out.every(([letter, to]) =>
      states[b].out.some(([same, other]) => letter === same && related[to][other]),
    );
  for (let round = 0; round < SIZE * SIZE; round++) {
    for (const a of states.keys())
      for (const b of states.keys()) related[a][b] &&= follows(a, b) && follows(b, a);
  }
  return related;
}

test("blocks are the greatest bisimulation", () => {
  let merging = 0;
  for (const states of fc.sample(fc.array(state, { minLength: SIZE, maxLength: SIZE }), {
    seed: 3,
    numRuns: 1000,
  })) {
    const expansions = states.map(({ out, goals }) => ({
      goals,
      edges: packEdges(out.map((pair) => edgeCode(...pair))),
    }));
    const blocks = [...finish(bisimulation(expansions, new Budget()))];
    expect(blocks.map((one) => blocks.map((other) => one === other))).toEqual(bisimilar(states));
    if (new Set(blocks).size < SIZE) merging++;
  }
  expect(merging).toBeGreaterThan(300);
});
