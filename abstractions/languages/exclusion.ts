// Where depth does not help: widen a spurious word to a regular set that the machine cannot produce
// either, and subtract that set. The idea is COVENANT's (Gange, Navas, Schachte, Søndergaard and Stuckey).
import type { Budget, Task } from "../../cpds/budget.js";
import { Numbering, reachableFrom, sortedSet } from "../../cpds/collections.js";
import type { Machine } from "../../cpds/pushdown/machine.js";
import { goalsOn, type WordSource } from "../../cpds/pushdown/runs.js";
import { Automaton, edgeCode, mapEdges } from "./automaton.js";

/** No word of `words` takes the machine to any of `goals`. */
export interface Exclusion {
  readonly words: WordSource;
  readonly goals: number;
}

/** At a position of the word: read a letter and stay, or jump to another position. */
type Widening =
  { readonly at: number; readonly letter: number } | { readonly at: number; readonly jump: number };

const LONGEST_JUMP = 4;

function widened(letters: readonly number[], widenings: readonly Widening[]): WordSource {
  const stays = Array.from({ length: letters.length + 1 }, () => new Set<number>());
  const jumps = stays.map((): number[] => []);
  for (const widening of widenings) {
    if ("letter" in widening) stays[widening.at].add(widening.letter);
    else jumps[widening.at].push(widening.jump);
  }
  const closures: number[][] = [];
  const closureOf = (position: number) => {
    closures[position] ??= [...reachableFrom([position], (member) => jumps[member])];
    return closures[position];
  };
  return {
    after(position, letter) {
      const next: number[] = [];
      for (const at of closureOf(position)) {
        if (stays[at].has(letter)) next.push(at);
        if (letters[at] === letter) next.push(at + 1);
      }
      return next;
    },
    isEnd: (position) => closureOf(position).includes(letters.length),
  };
}

/** An early widening can rule out a better one, so repetitions of each of these lengths are tried first once. */
export const PERIODS = [1, 2, 3];

function candidates(length: number, letterCount: number, period: number): Widening[][] {
  const positions = Array.from({ length: length + 1 }, (_, at) => at);
  const jumpsBy = (span: number) =>
    positions.filter((at) => at + span >= 0 && at + span <= length).map((at) => ({ at, jump: at + span }));
  const spans = Array.from({ length: LONGEST_JUMP }, (_, index) => index + 1);
  const stays = Array.from({ length: letterCount }, (_, letter) => positions.map((at) => ({ at, letter })));
  const repeats = spans.map((span) => jumpsBy(-span));
  const favourite = period === 1 ? [] : repeats.splice(period - 1, 1);
  return [...favourite, ...stays, ...repeats, ...spans.map(jumpsBy)];
}

/** `missed` holds the goals that the machine does not reach on `letters`. */
export function* generalise(
  machine: Machine,
  letters: readonly number[],
  missed: number,
  period: number,
  budget: Budget,
): Task<Exclusion> {
  let kept: Widening[] = [];
  const pending = candidates(letters.length, machine.letterCount, period).reverse();
  for (let batch = pending.pop(); batch; batch = pending.pop()) {
    if (batch.length === 0) continue;
    const tried = kept.concat(batch);
    budget.charge(64 + tried.length + letters.length);
    const reached = yield* goalsOn(machine, widened(letters, tried), budget);
    if ((reached & missed) === 0) kept = tried;
    else if (batch.length > 1)
      pending.push(batch.slice(batch.length >> 1), batch.slice(0, batch.length >> 1));
  }
  return { words: widened(letters, kept), goals: missed };
}

export function subtract(automaton: Automaton, { words, goals }: Exclusion, budget: Budget): Automaton {
  const subsets = new Numbering<number[]>();
  const states = new Numbering<{ inner: number; subset: number }>();
  const stateOf = (inner: number, positions: number[]) => {
    const subset = subsets.numberOf(positions.join(), positions);
    return states.numberOf(`${inner} ${subset}`, { inner, subset });
  };
  stateOf(0, [0]);
  return new Automaton(function* (state) {
    const { inner, subset } = states.values[state];
    const positions = subsets.values[subset];
    const after = (letter: number) => sortedSet(positions.flatMap((at) => words.after(at, letter)));
    const original = yield* automaton.expand(inner);
    const edges = mapEdges(original, (letter, target) => edgeCode(letter, stateOf(target, after(letter))));
    if (budget.spend(4 + edges.length * (4 + positions.length))) yield;
    return { edges, goals: automaton.goals[inner] & ~(positions.some(words.isEnd) ? goals : 0) };
  });
}
