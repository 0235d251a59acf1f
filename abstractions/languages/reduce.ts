// Shrinks automata, since the size of their intersection is up to the product of their sizes.
import type { Budget, Task } from "../../cpds/budget.js";
import { getOrAdd, Numbering, reachableFrom } from "../../cpds/collections.js";
import { Automaton, type Expansion, edgeCode, mapEdges } from "./automaton.js";

/** Larger automata of configurations are explored on demand, since the intersection may need few of their states. */
export const MAX_EAGER_STATES = 2000;

function predecessorsOf(states: readonly Expansion[]): number[][] {
  const predecessors: number[][] = states.map(() => []);
  states.forEach(({ edges }, state) => {
    for (let at = 1; at < edges.length; at += 2) {
      const list = predecessors[edges[at]];
      if (list.at(-1) !== state) list.push(state);
    }
  });
  return predecessors;
}

/**
 * Gives bisimilar states one number. A block that splits leaves its number with its largest part,
 * so a state is renumbered only a logarithmic number of times.
 */
export function* bisimulation(states: readonly Expansion[], budget: Budget): Task<Int32Array> {
  const predecessors = predecessorsOf(states);
  const blockOf = new Int32Array(states.length);
  const blocks = [new Set(states.keys())];
  for (let dirty = new Set(states.keys()); dirty.size > 0; ) {
    const splits = new Map<number, Map<string, number[]>>();
    for (const state of dirty) {
      const { edges, goals } = states[state];
      const signature = `${goals}:${mapEdges(edges, (letter, target) => edgeCode(letter, blockOf[target]))}`;
      const parts = getOrAdd(splits, blockOf[state], () => new Map<string, number[]>());
      getOrAdd(parts, signature, () => []).push(state);
      if (budget.spend(24 + 2 * edges.length)) yield;
    }
    const examined = dirty;
    dirty = new Set();
    for (const [block, bySignature] of splits) {
      // The unexamined members form one more part: unlike the examined, they have no edge into a new block.
      const parts = [...bySignature.values()].sort((a, b) => b.length - a.length);
      const unexamined = blocks[block].size - parts.reduce((sum, part) => sum + part.length, 0);
      if (unexamined < parts[0].length)
        parts[0] = [...(unexamined > 0 ? blocks[block] : [])].filter((state) => !examined.has(state));
      for (const part of parts.filter(({ length }) => length > 0)) {
        const created = blocks.push(new Set(part)) - 1;
        for (const state of part) {
          blocks[block].delete(state);
          blockOf[state] = created;
          for (const predecessor of predecessors[state]) dirty.add(predecessor);
        }
      }
    }
  }
  return blockOf;
}

function withoutDeadEnds(states: readonly Expansion[]): Expansion[] {
  const predecessors = predecessorsOf(states);
  const accepting = [...states.keys()].filter((state) => states[state].goals !== 0);
  const alive = reachableFrom(accepting, (state) => predecessors[state]);
  if (alive.size === states.length) return [...states];
  return states.map(({ edges, goals }) => ({
    edges: mapEdges(edges, (letter, target) => (alive.has(target) ? edgeCode(letter, target) : undefined)),
    goals,
  }));
}

/**
 * The same language, without states that reach no goal and with bisimilar states merged. An automaton
 * of more than `maxStates` states is returned as it is, to be explored on demand.
 */
export function* reduce(automaton: Automaton, maxStates: number, budget: Budget): Task<Automaton> {
  const explored: Expansion[] = [];
  for (let state = 0; state < automaton.size; state++) {
    if (automaton.size > maxStates) return automaton;
    explored.push({ edges: yield* automaton.expand(state), goals: automaton.goals[state] });
  }
  const states = withoutDeadEnds(explored);
  const blockOf = yield* bisimulation(states, budget);
  const representatives = new Numbering<number>();
  const numberOf = (state: number) => representatives.numberOf(blockOf[state], state);
  numberOf(0);
  const merged: Expansion[] = [];
  for (const state of representatives.values) {
    const { edges, goals } = states[state];
    merged.push({ edges: mapEdges(edges, (letter, target) => edgeCode(letter, numberOf(target))), goals });
    if (budget.spend(12 + edges.length)) yield;
  }
  return Automaton.of(merged);
}
