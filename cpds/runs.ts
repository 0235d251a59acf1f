// The exact test of words against one machine: post* on its product with an automaton of the words.
import type { Budget, Task } from "./budget.js";
import { singleton, startsFor } from "./configuration-set.js";
import { type Machine, type MachineRule, SILENT } from "./machine.js";
import { PostStar } from "./saturation/post-star.js";
import { shortestTraces, type Trace, traceOf } from "./saturation/trace.js";
import type { WeightedRewrite } from "./saturation/weighted-automaton.js";

/** An automaton that starts at position 0. */
export interface WordSource {
  after(position: number, letter: number): readonly number[];
  isEnd(position: number): boolean;
}

export type Run = Trace<MachineRule>;

export function oneWord(letters: readonly number[]): WordSource {
  return {
    after: (position, letter) => (letters[position] === letter ? [position + 1] : []),
    isEnd: (position) => position === letters.length,
  };
}

/** For each of the machine's goals, a shortest run that gets there on one of the words, or null. */
export function* runsOn(machine: Machine, words: WordSource, budget: Budget): Task<(Run | null)[]> {
  const { stateCount, symbolCount } = machine;
  const rulesAt = (control: number, top: number) => {
    const position = Math.floor(control / stateCount);
    const rewrites: WeightedRewrite<Run>[] = [];
    const rules = machine.rulesAt(control % stateCount, top);
    for (const rule of rules) {
      for (const next of rule.letter === SILENT ? [position] : words.after(position, rule.letter)) {
        rewrites.push({ to: next * stateCount + rule.to, push: rule.push, weight: traceOf(rule) });
      }
    }
    budget.charge(rules.length >> 2);
    return rewrites;
  };
  const source = singleton(machine.initial);
  const reached = new PostStar({ symbolCount, rulesAt }, source, shortestTraces<MachineRule>(), budget);
  yield* reached.saturate();

  const runs: (Run | null)[] = [];
  for (const goal of machine.goals) {
    const startsOf = (control: number) =>
      words.isEnd(Math.floor(control / stateCount)) ? startsFor(goal, control % stateCount) : [];
    runs.push(yield* reached.weightOf(goal, startsOf));
  }
  return runs;
}

export function goalsReached(runs: readonly (Run | null)[]): number {
  return runs.reduce((goals, run, goal) => (run ? goals | (1 << goal) : goals), 0);
}
