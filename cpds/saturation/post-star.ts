// Weighted post* (Reps, Lal and Kidd, 2007), with right sides of any length.
import type { Budget, Task } from "../budget.js";
import { getOrAdd } from "../collections.js";
import type { ConfigurationSet } from "./configuration-set.js";
import type { Semiring } from "./semiring.js";
import {
  EPSILON,
  FACT_WORK,
  NOT_CONTROL,
  Node,
  type Transition,
  WeightedAutomaton,
  type WeightedRewrite,
} from "./weighted-automaton.js";

/** Rules are asked for only where a run arrives, so the system may be a product that is never built. */
export interface ForwardSystem<W> {
  /** What `_` in the source ranges over. */
  readonly symbolCount: number;
  rulesAt(state: number, top: number): readonly WeightedRewrite<W>[];
  /** Work that has to be done before `rulesAt` can answer for this state, if any is left. */
  prepare?(state: number): Task<void> | undefined;
  /** States of a lower rank are settled first. That saves work where runs never go back to a lower one. */
  readonly rankOf?: (state: number) => number;
  /** The merge function of the call that left this symbol to return to. By default it is `extend`. */
  merge?(symbol: number, caller: W, callee: W): W;
}

/** Accepts the configurations that the source reaches, each with the combined weight of its paths. */
export class PostStar<W> extends WeightedAutomaton<W> {
  /** A trie of right sides: the node under a control state and the symbols that a rule pushed first. */
  private readonly pushed = new Map<Node<W>, Map<number, Node<W>>>();
  private readonly popsInto = new Map<Node<W>, Set<Transition<W>>>();

  /** Every start of `source` names its state. */
  constructor(
    private readonly system: ForwardSystem<W>,
    source: ConfigurationSet,
    semiring: Semiring<W>,
    budget: Budget,
  ) {
    super(semiring, budget);
    const { rankOf } = system;
    if (rankOf)
      this.worklist.rankOf = ({ from }) => (from.control === NOT_CONTROL ? 0 : rankOf(from.control));
    const nodes = this.adopt(source, system.symbolCount);
    for (const { state, node } of source.starts)
      this.add(this.control(state), EPSILON, nodes[node], semiring.one);
  }

  // What lies lower on the stack happened earlier.
  protected below(upper: W, lower: W): W {
    return this.semiring.extend(lower, upper);
  }

  *saturate(): Task<this> {
    const live = () => this.transitions.map(({ weight }) => weight);
    for (let next = this.worklist.next(); next; next = this.worklist.next()) {
      const preparation =
        next.from.control === NOT_CONTROL ? undefined : this.system.prepare?.(next.from.control);
      if (preparation) yield* preparation;
      const derived = this.derive(next);
      this.semiring.collect?.(live);
      if (this.budget.spend(FACT_WORK * (1 + derived))) yield;
    }
    return this;
  }

  /** Adds what follows from one transition, and says how many that was. */
  private derive(transition: Transition<W>): number {
    const { from, symbol, to, weight } = transition;
    if (symbol === EPSILON) {
      getOrAdd(this.popsInto, to, () => new Set()).add(transition);
      for (const lower of to.transitions)
        this.add(from, lower.symbol, lower.to, this.returned(weight, lower));
      return to.transitions.length;
    }
    if (from.control === NOT_CONTROL) {
      const pops = this.popsInto.get(from);
      for (const pop of pops ?? []) this.add(pop.from, symbol, to, this.returned(pop.weight, transition));
      return pops?.size ?? 0;
    }
    const rules = this.system.rulesAt(from.control, symbol);
    for (const rule of rules)
      this.apply(rule, to, rule.apply ? rule.apply(weight) : this.semiring.extend(weight, rule.weight));
    return rules.length;
  }

  private returned(callee: W, { symbol, weight }: Transition<W>): W {
    return this.system.merge ? this.system.merge(symbol, weight, callee) : this.below(callee, weight);
  }

  private apply({ to, push, enter }: WeightedRewrite<W>, rest: Node<W>, weight: W): void {
    if (this.semiring.equals(weight, this.semiring.zero)) return;
    let at = this.control(to);
    for (let index = 0; index < push.length - 1; index++) {
      const children = getOrAdd(this.pushed, at, () => new Map<number, Node<W>>());
      const child = getOrAdd(children, push[index], () => new Node<W>(NOT_CONTROL));
      this.add(at, push[index], child, enter ? enter(weight) : this.semiring.one);
      at = child;
    }
    this.add(at, push.at(-1) ?? EPSILON, rest, weight);
  }
}
