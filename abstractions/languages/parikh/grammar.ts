// A machine's words as a context-free grammar, read off the steps of post*.
import type { Budget, Task } from "../../../cpds/budget.js";
import { type Machine, SILENT } from "../../../cpds/pushdown/machine.js";
import { singleton, startsFor } from "../../../cpds/saturation/configuration-set.js";
import { PostStar } from "../../../cpds/saturation/post-star.js";
import type { Semiring } from "../../../cpds/saturation/semiring.js";

/** A nonterminal stands as its number, and a letter as its complement, `~letter`. Order does not matter. */
export type Body = readonly number[];

/** Every nonterminal derives a word, and its first body holds only earlier nonterminals. */
export interface Grammar {
  /** By nonterminal. */
  readonly bodies: readonly (readonly Body[])[];
  /** What derives the words of each goal; null if there are none. */
  readonly goals: readonly (Body | null)[];
}

const BODY_WORK = 10;

/** Gives each fact of a saturation a nonterminal, and each way to derive the fact a body. */
function derivations(bodies: Body[][], budget: Budget): Semiring<Body | null> {
  return {
    zero: null,
    one: [],
    // Saturation passes the fact's own weight first. That never changes again, so each fact is used once.
    combine(fact, body) {
      if (!body) return fact;
      budget.charge(BODY_WORK);
      if (!fact) return [bodies.push([body]) - 1];
      bodies[fact[0]].push(body);
      return fact;
    },
    extend: (first, second) => first && second && [...first, ...second],
    equals: (a, b) => a === b,
  };
}

export function* grammarOf(machine: Machine, budget: Budget): Task<Grammar> {
  const bodies: Body[][] = [];
  const rulesAt = (state: number, top: number) =>
    machine
      .rulesAt(state, top)
      .map(({ to, push, letter }) => ({ to, push, weight: letter === SILENT ? [] : [~letter] }));
  const system = { symbolCount: machine.symbolCount, rulesAt };
  const semiring = derivations(bodies, budget);
  const reached = yield* new PostStar(system, singleton(machine.initial), semiring, budget).saturate();
  const goals: (Body | null)[] = [];
  for (const goal of machine.goals)
    goals.push(yield* reached.weightOf(goal, (state) => startsFor(goal, state)));
  return { bodies, goals };
}
