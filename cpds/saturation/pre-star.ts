// Weighted pre* (Reps, Lal and Kidd, 2007), with right sides of any length.
import type { Budget, Task } from "../budget.js";
import { getOrAdd } from "../collections.js";
import type { ConfigurationSet } from "./configuration-set.js";
import type { Semiring } from "./semiring.js";
import {
  FACT_WORK,
  type Node,
  type Weighted,
  WeightedAutomaton,
  type WeightedRule,
  Worklist,
} from "./weighted-automaton.js";

/** A rule of whose right side the automaton has read the first `read` symbols, arriving `at`. */
interface Match<W> extends Weighted<W> {
  readonly rule: WeightedRule<W>;
  readonly read: number;
  readonly at: Node<W>;
  /** The matches of the same rule, by `read` and `at`. */
  readonly siblings: Map<Node<W>, Match<W>>[];
}

/** Accepts the configurations that reach the target, each with the combined weight of its paths. */
export class PreStar<W> extends WeightedAutomaton<W> {
  private readonly matches: Worklist<W, Match<W>>;
  /** The matches that need a transition, by its source and symbol. */
  private readonly waiting = new Map<Node<W>, Map<number, Match<W>[]>>();

  /** The weight that each fact had when it was last used. */
  private readonly used = new Map<Weighted<W>, W>();

  /** Every start of `target` names its state. */
  constructor(
    system: { readonly symbolCount: number; readonly rules: readonly WeightedRule<W>[] },
    target: ConfigurationSet,
    semiring: Semiring<W>,
    budget: Budget,
  ) {
    super(semiring, budget);
    this.matches = new Worklist(semiring);
    const nodes = this.adopt(target, system.symbolCount);
    for (const { state, node } of target.starts) {
      const control = this.control(state);
      control.final ||= nodes[node].final;
      for (const { symbol, to } of nodes[node].transitions) this.add(control, symbol, to, semiring.one);
    }
    for (const rule of system.rules) this.match(rule, [], 0, this.control(rule.to), rule.weight);
  }

  // What lies lower on the stack happens later.
  protected below(upper: W, lower: W): W {
    return this.semiring.extend(upper, lower);
  }

  *saturate(): Task<this> {
    for (;;) {
      const match = this.matches.next();
      const transition = this.worklist.next();
      if (!match && !transition) return this;
      if (match) {
        const gain = this.gainOf(match);
        for (const { to, weight } of [...match.at.on(match.rule.push[match.read])])
          this.advance(match, gain, to, weight);
      }
      if (transition) {
        const { from, symbol, to } = transition;
        const gain = this.gainOf(transition);
        for (const waiting of this.waiting.get(from)?.get(symbol) ?? [])
          this.advance(waiting, waiting.weight, to, gain);
      }
      if (this.budget.spend(FACT_WORK)) yield;
    }
  }

  private gainOf(fact: Weighted<W>): W {
    if (!this.semiring.gain) return fact.weight;
    const gain = this.semiring.gain(fact.weight, this.used.get(fact) ?? this.semiring.zero);
    this.used.set(fact, fact.weight);
    return gain;
  }

  private advance({ rule, siblings, read }: Match<W>, weight: W, to: Node<W>, lower: W): void {
    this.budget.charge(FACT_WORK);
    const merged = read === 0 && rule.merge ? rule.merge(lower) : lower;
    this.match(rule, siblings, read + 1, to, this.below(weight, merged));
  }

  private match(
    rule: WeightedRule<W>,
    siblings: Match<W>["siblings"],
    read: number,
    at: Node<W>,
    weight: W,
  ): void {
    if (read === rule.push.length) {
      this.add(this.control(rule.from), rule.top, at, weight);
      return;
    }
    siblings[read] ??= new Map();
    const match = getOrAdd(siblings[read], at, () => {
      const created = { rule, siblings, read, at, weight: this.semiring.zero, queued: false };
      const bySymbol = getOrAdd(this.waiting, at, () => new Map<number, Match<W>[]>());
      getOrAdd(bySymbol, rule.push[read], () => []).push(created);
      return created;
    });
    this.matches.raise(match, weight);
  }
}
