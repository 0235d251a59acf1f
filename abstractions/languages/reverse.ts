import type { Budget, Task } from "../../cpds/budget.js";
import { getOrAdd, Numbering } from "../../cpds/collections.js";
import { Automaton, edgeCode, packEdges } from "./automaton.js";

/** For each state that has any: the goals that it reaches on the letters read so far, put back in order. */
type GoalsByState = Map<number, number>;

/** A deterministic automaton of the reversed words of a finite one. */
export function* reversed(automaton: Automaton, budget: Budget): Task<Automaton> {
  const entering = new Map<number, { letter: number; from: number }[]>();
  const atTheEnd: GoalsByState = new Map();
  for (let from = 0; from < automaton.size; from++) {
    const edges = yield* automaton.expand(from);
    for (let at = 0; at < edges.length; at += 2)
      getOrAdd(entering, edges[at + 1], () => []).push({ letter: edges[at], from });
    if (automaton.goals[from] !== 0) atTheEnd.set(from, automaton.goals[from]);
  }

  const states = new Numbering<GoalsByState>();
  const numberOf = (goalsByState: GoalsByState) =>
    states.numberOf([...goalsByState].sort(([a], [b]) => a - b).join(), goalsByState);
  numberOf(atTheEnd);
  return new Automaton(function* (state) {
    const byLetter = new Map<number, GoalsByState>();
    for (const [to, goals] of states.values[state]) {
      const edges = entering.get(to) ?? [];
      for (const { letter, from } of edges) {
        const earlier = getOrAdd(byLetter, letter, () => new Map<number, number>());
        earlier.set(from, (earlier.get(from) ?? 0) | goals);
      }
      if (budget.spend(1 + 4 * edges.length)) yield;
    }
    const edges = packEdges([...byLetter].map(([letter, earlier]) => edgeCode(letter, numberOf(earlier))));
    return { edges, goals: states.values[state].get(0) ?? 0 };
  });
}
