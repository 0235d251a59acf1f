import type { Budget } from "../../../cpds/budget.js";
import { getOrAdd, Numbering, sortedSet } from "../../../cpds/collections.js";
import { type Claim, goalsAt } from "./claims.js";
import type { Acceptor } from "./derive.js";
import type { Grammar } from "./grammar.js";

const NOT_MARKED = -1;

/** What a word shows for a rendezvous of other processes. */
const OTHERS = "(others)";

/** Accepts the marked words that the claim leaves out: a subset construction that remembers the mark. */
export function omissions(
  claim: Claim,
  { firstMark, endings }: Grammar,
  names: readonly string[],
  budget: Budget,
): Acceptor {
  const subsets = new Numbering<{ states: number[]; ending: number; moves: Map<number, number> }>();
  const numberOf = (states: number[], ending: number) =>
    subsets.numberOf(`${ending} ${states}`, { states, ending, moves: new Map() });
  const follow = (subset: number, column: number) => {
    const { states, ending, moves } = subsets.values[subset];
    return getOrAdd(moves, column, () => {
      const targets = states.flatMap((state) => claim.table.targets(state, column));
      budget.charge(8 + targets.length);
      return numberOf(sortedSet(targets), ending);
    });
  };
  return {
    start: numberOf([0], NOT_MARKED),
    read: (subset, letter) =>
      letter < firstMark
        ? [{ target: follow(subset, claim.columns[letter]), name: names[letter] }]
        : [{ target: numberOf(subsets.values[subset].states, letter - firstMark), name: null }],
    idle: (subset) => (claim.others === null ? [] : [{ target: follow(subset, claim.others), name: OTHERS }]),
    accepts(subset) {
      const { states, ending } = subsets.values[subset];
      return !states.some((state) => goalsAt(claim, state).some((goal) => (endings[ending] & ~goal) === 0n));
    },
  };
}
