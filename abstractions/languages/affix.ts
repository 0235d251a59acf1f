// Prefix, suffix and bifix abstractions: one saturation whose weights are sets of clipped words
// (Kidd 2009, sections 4.3 and 4.4; Chaki et al. 2006, section 4).
import type { Budget, Task } from "../../cpds/budget.js";
import { getOrAdd, Numbering } from "../../cpds/collections.js";
import { type Machine, SILENT } from "../../cpds/pushdown/machine.js";
import { singleton, startsFor } from "../../cpds/saturation/configuration-set.js";
import { PostStar } from "../../cpds/saturation/post-star.js";
import type { Semiring } from "../../cpds/saturation/semiring.js";
import type { WeightedRewrite } from "../../cpds/saturation/weighted-automaton.js";
import type { Kernel } from "../solvers/bdd/kernel.js";
import { EMPTY_WORD, NO_WORDS, type WordSet, Words } from "../solvers/bdd/words.js";
import type { Abstraction } from "./abstraction.js";
import { Automaton, edgeCode, packEdges } from "./automaton.js";
import { reduce } from "./reduce.js";

// A suffix is a prefix of the reversed word. Read forwards, every process would have to guess where it starts.
const KINDS = {
  prefix: { bothEnds: false, readsBackwards: false, watchesOthers: false },
  alpha: { bothEnds: false, readsBackwards: false, watchesOthers: true },
  suffix: { bothEnds: false, readsBackwards: true, watchesOthers: false },
  bifix: { bothEnds: true, readsBackwards: false, watchesOthers: false },
} as const;

export type AffixName = keyof typeof KINDS;

export class AffixAbstraction implements Abstraction {
  readonly watchesOthers: boolean;
  readonly readsBackwards: boolean;
  readonly words: Words;

  constructor(
    readonly name: AffixName,
    private readonly kernel: Kernel,
    private readonly budget: Budget,
  ) {
    this.watchesOthers = KINDS[name].watchesOthers;
    this.readsBackwards = KINDS[name].readsBackwards;
    this.words = new Words(kernel);
  }

  isExactOn(length: number, bound: number): boolean {
    const { first, last } = this.kept(bound);
    return length < first + last;
  }

  *build(machine: Machine, bound: number): Task<Automaton> {
    const languages = yield* this.languages(machine, bound);
    // A letter for the goal ends each word, so that one word set holds the languages of all goals.
    const letterCount = machine.letterCount + (this.watchesOthers ? 1 : 0);
    const marked = languages
      .map((language, goal) => this.words.concat(language, this.words.letter(letterCount + goal)))
      .reduce((a, b) => this.words.union(a, b));
    return yield* reduce(this.automatonOf(marked, letterCount, bound), Infinity, this.budget);
  }

  /** For each goal, the clipped words that lead the machine there. They last until the next call. */
  *languages(machine: Machine, bound: number): Task<WordSet[]> {
    const { words } = this;
    const { first, last } = this.kept(bound);
    const extend = (a: WordSet, b: WordSet) =>
      this.readsBackwards ? words.concatClipped(b, a, first, last) : words.concatClipped(a, b, first, last);
    const idle = this.watchesOthers ? this.repetitions(machine.letterCount, first) : EMPTY_WORD;
    const rules = new Map<number, WeightedRewrite<WordSet>[]>();
    const rulesAt = (state: number, top: number) =>
      getOrAdd(rules, top * machine.stateCount + state, () => {
        // Rules that differ only in their letter become one, which saves a product for each.
        const merged = new Map<string, WeightedRewrite<WordSet>>();
        // A wide set is cheapest to build from its largest letter down.
        const descending = machine.rulesAt(state, top).toSorted((a, b) => b.letter - a.letter);
        for (const { to, push, letter } of descending) {
          const key = `${to} ${push}`;
          const word = letter === SILENT ? EMPTY_WORD : extend(idle, words.letter(letter));
          merged.set(key, { to, push, weight: words.union(merged.get(key)?.weight ?? NO_WORDS, word) });
        }
        return [...merged.values()];
      });
    const ruleWeights = () => [...rules.values()].flat().map(({ weight }) => weight);
    const semiring: Semiring<WordSet> = {
      zero: NO_WORDS,
      one: EMPTY_WORD,
      combine: (a, b) => words.union(a, b),
      extend,
      equals: (a, b) => a === b,
      collect: (live) => this.kernel.collect(() => [idle, ...live(), ...ruleWeights()]),
    };

    const system = { symbolCount: machine.symbolCount, rulesAt };
    const reached = yield* new PostStar(system, singleton(machine.initial), semiring, this.budget).saturate();
    const languages: WordSet[] = [];
    for (const goal of machine.goals) {
      languages.push(extend(yield* reached.weightOf(goal, (state) => startsFor(goal, state)), idle));
    }
    return languages;
  }

  kept(bound: number): { first: number; last: number } {
    return { first: bound, last: KINDS[this.name].bothEnds ? bound : 0 };
  }

  private repetitions(letter: number, most: number): WordSet {
    let set = EMPTY_WORD;
    for (let count = 0; count < most; count++) {
      set = this.words.union(EMPTY_WORD, this.words.concat(this.words.letter(letter), set));
    }
    return set;
  }

  /** A word of full length was perhaps clipped, so anything may stand between its first and last letters. */
  private automatonOf(marked: WordSet, letterCount: number, bound: number): Automaton {
    const { words, budget } = this;
    const { first, last } = this.kept(bound);
    const [IN_GAP, PAST_GAP] = [-1, -2];
    const states = new Numbering<{ rest: WordSet; read: number }>();
    const stateOf = (rest: WordSet, read: number) => states.numberOf(`${rest} ${read}`, { rest, read });
    stateOf(marked, 0);

    return new Automaton(function* (state) {
      const { rest, read } = states.values[state];
      const codes: number[] = [];
      let goals = 0;
      const endings = read === first || read === IN_GAP ? words.ofLength(rest, last + 1) : NO_WORDS;
      if (endings !== NO_WORDS) {
        const gap = stateOf(endings, IN_GAP);
        for (let letter = 0; letter < letterCount; letter++) codes.push(edgeCode(letter, gap));
      }
      for (const [letter, next] of words.branches(rest)) {
        if (letter >= letterCount) goals |= 1 << (letter - letterCount);
        else codes.push(edgeCode(letter, stateOf(next, read >= 0 && read < first ? read + 1 : PAST_GAP)));
      }
      if (budget.spend(4 + 2 * codes.length)) yield;
      return { edges: packEdges(codes), goals };
    });
  }
}
