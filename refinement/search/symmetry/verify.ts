// A swap is used only after it is shown to map this round's automata onto themselves.
import {
  type Automaton,
  type Edges,
  type Expansion,
  edgeCode,
  firstEdge,
  mapEdges,
} from "../../../abstractions/languages/automaton.js";
import { bisimulation } from "../../../abstractions/languages/reduce.js";
import type { Budget, Task } from "../../../cpds/budget.js";
import { getOrAdd } from "../../../cpds/collections.js";
import type { Machine } from "../../../cpds/pushdown/machine.js";
import type { Network } from "../../../cpds/pushdown/network.js";
import type { Swap } from "./swaps.js";

export interface VerifiedSwap extends Swap {
  /** How the states change of each process that stays in place but tells the exchanged actions apart. */
  readonly states: ReadonlyMap<number, Int32Array>;
}

type Renaming = ReadonlyMap<number, number>;

function sameTargets(edges: Edges, letter: number, other: number): boolean {
  let [at, otherAt] = [firstEdge(edges, letter), firstEdge(edges, other)];
  for (; edges[at] === letter; at += 2, otherAt += 2) {
    if (edges[otherAt] !== other || edges[at + 1] !== edges[otherAt + 1]) return false;
  }
  return edges[otherAt] !== other;
}

function isInvariantUnder(automaton: Automaton, renaming: Renaming): boolean {
  const pairs = [...renaming].filter(([letter, image]) => letter < image);
  return automaton.edges.every(
    (edges) => edges && pairs.every(([letter, image]) => sameTargets(edges, letter, image)),
  );
}

const rulesByLetter = new WeakMap<Machine, string[]>();

function areRulesInvariantUnder(machine: Machine, renaming: Renaming): boolean {
  const rules = getOrAdd(rulesByLetter, machine, () => {
    const lists = Array.from({ length: machine.letterCount }, (): string[] => []);
    for (const { letter, from, top, to, push } of machine.rules)
      lists[letter]?.push(`${from} ${top} ${to} ${push}`);
    return lists.map((list) => list.sort().join(";"));
  });
  return [...renaming].every(([letter, image]) => rules[letter] === rules[image]);
}

/** The renaming of states that undoes a renaming of letters, if there is one. The automaton is reduced. */
function* automorphism(automaton: Automaton, renaming: Renaming, budget: Budget): Task<Int32Array | null> {
  const { size, goals } = automaton;
  const original = automaton.edges.map(
    (edges, state): Expansion => ({ edges: edges as Edges, goals: goals[state] }),
  );
  const renamed = original.map(({ edges, goals }) => ({
    edges: mapEdges(edges, (letter, target) => edgeCode(renaming.get(letter) ?? letter, size + target)),
    goals,
  }));
  const blockOf = yield* bisimulation([...original, ...renamed], budget);
  const originalIn = new Map(original.map((_, state) => [blockOf[state], state]));
  if (originalIn.size < size || blockOf[0] !== blockOf[size]) return null;
  const images = blockOf.slice(size).map((block) => originalIn.get(block) ?? -1);
  return images.includes(-1) ? null : images;
}

/** `pushdown` is the process that is searched with its own rules, if any. */
export function* verifySwap(
  swap: Swap,
  network: Network,
  automata: readonly Automaton[],
  pushdown: number | undefined,
  budget: Budget,
): Task<VerifiedSwap | null> {
  for (const [process, image] of swap.processes) {
    if (process === pushdown || automata[process] !== automata[image]) return null;
  }
  const states = new Map<number, Int32Array>();
  for (const [process, renaming] of swap.letters) {
    const automaton = automata[process];
    if (budget.spend(automaton.size * renaming.size)) yield;
    if (process === pushdown) {
      if (!areRulesInvariantUnder(network.components[process].machine, renaming)) return null;
    } else if (!isInvariantUnder(automaton, renaming)) {
      const images = automaton.complete ? yield* automorphism(automaton, renaming, budget) : null;
      if (!images) return null;
      states.set(process, images);
    }
  }
  return { ...swap, states };
}
