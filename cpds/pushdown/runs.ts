// The exact test of words against one machine: post* on its product with an automaton of the words.
import type { Budget, Task } from "../budget.js";
import { singleton, startsFor } from "../saturation/configuration-set.js";
import { PostStar } from "../saturation/post-star.js";
import { reachability, type Semiring } from "../saturation/semiring.js";
import { shortestTraces, type Trace, traceOf } from "../saturation/trace.js";
import type { WeightedRewrite } from "../saturation/weighted-automaton.js";
import { type Machine, type MachineRule, SILENT } from "./machine.js";

/** An automaton that starts at position 0. */
export interface WordSource {
  after(position: number, letter: number): readonly number[];
  isEnd(position: number): boolean;
}

export type Run = Trace<MachineRule>;

/** `furthest` is the highest position that it has led to. */
export function oneWord(letters: readonly number[]): WordSource & { readonly furthest: number } {
  const source = {
    furthest: 0,
    after(position: number, letter: number) {
      if (letters[position] !== letter) return [];
      source.furthest = Math.max(source.furthest, position + 1);
      return [position + 1];
    },
    isEnd: (position: number) => position === letters.length,
  };
  return source;
}

/** For each of the machine's goals, the weight of the runs that get there on one of the words. */
function* weightsOn<W>(
  machine: Machine,
  words: WordSource,
  semiring: Semiring<W>,
  weightOf: (rule: MachineRule) => W,
  budget: Budget,
): Task<W[]> {
  const { stateCount, symbolCount } = machine;
  const rulesAt = (control: number, top: number) => {
    const position = Math.floor(control / stateCount);
    const rewrites: WeightedRewrite<W>[] = [];
    const rules = machine.rulesAt(control % stateCount, top);
    for (const rule of rules) {
      for (const next of rule.letter === SILENT ? [position] : words.after(position, rule.letter)) {
        rewrites.push({ to: next * stateCount + rule.to, push: rule.push, weight: weightOf(rule) });
      }
    }
    budget.charge(rules.length >> 2);
    return rewrites;
  };
  const source = singleton(machine.initial);
  const reached = yield* new PostStar({ symbolCount, rulesAt }, source, semiring, budget).saturate();

  const weights: W[] = [];
  for (const goal of machine.goals) {
    const startsOf = (control: number) =>
      words.isEnd(Math.floor(control / stateCount)) ? startsFor(goal, control % stateCount) : [];
    weights.push(yield* reached.weightOf(goal, startsOf));
  }
  return weights;
}

/** For each goal, a shortest run, or null. */
export function runsOn(machine: Machine, words: WordSource, budget: Budget): Task<(Run | null)[]> {
  return weightsOn(machine, words, shortestTraces<MachineRule>(), traceOf, budget);
}

export function* goalsOn(machine: Machine, words: WordSource, budget: Budget): Task<number> {
  return goalsReached(yield* weightsOn(machine, words, reachability, () => true, budget));
}

export function goalsReached(byGoal: readonly (Run | boolean | null)[]): number {
  return byGoal.reduce<number>((goals, reached, goal) => (reached ? goals | (1 << goal) : goals), 0);
}
