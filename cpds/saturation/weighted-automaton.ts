// What pre* and post* share: an automaton over the stack whose transitions carry weights that only grow.
import { Queue } from "mnemonist";
import type { Budget, Task } from "../budget.js";
import { getOrAdd } from "../collections.js";
import { ANY_SYMBOL, type StackAutomaton } from "./configuration-set.js";
import type { Semiring } from "./semiring.js";

/** The right side of a rule. */
export interface WeightedRewrite<W> {
  readonly to: number;
  readonly push: readonly number[];
  readonly weight: W;
  /** In post*: takes the place of extending by `weight`, where a rule has a quicker way. */
  readonly apply?: (before: W) => W;
  /** For a call, in post*: the callee's first weight, given the caller's. By default it is one. */
  readonly enter?: (caller: W) => W;
}

export interface WeightedRule<W> extends WeightedRewrite<W> {
  readonly from: number;
  readonly top: number;
  /** For a call, in pre*: how the caller sees the weight of the callee, the first symbol pushed. */
  readonly merge?: (callee: W) => W;
}

export const NOT_CONTROL = -1;
export const EPSILON = -2;

/** Most nodes have a handful of transitions, and a list of those is far lighter than a map. */
const MAX_UNINDEXED = 8;

export class Node<W> {
  final = false;
  transitions: Transition<W>[] = [];
  /** By symbol, then by target. */
  private index: Map<number, Map<Node<W>, Transition<W>>> | undefined;

  constructor(readonly control: number) {}

  on(symbol: number): Iterable<Transition<W>> {
    if (this.index) return this.index.get(symbol)?.values() ?? [];
    return this.transitions.filter((transition) => transition.symbol === symbol);
  }

  find(symbol: number, to: Node<W>): Transition<W> | undefined {
    if (this.index) return this.index.get(symbol)?.get(to);
    for (const transition of this.transitions)
      if (transition.to === to && transition.symbol === symbol) return transition;
    return undefined;
  }

  attach(transition: Transition<W>): void {
    // A literal holds one entry, where the first push would make room for sixteen.
    if (this.transitions.length === 0) this.transitions = [transition];
    else this.transitions.push(transition);
    if (this.transitions.length <= MAX_UNINDEXED) return;
    const unindexed = this.index ? [transition] : this.transitions;
    this.index ??= new Map();
    for (const each of unindexed) getOrAdd(this.index, each.symbol, () => new Map()).set(each.to, each);
  }
}

export interface Weighted<W> {
  weight: W;
  queued: boolean;
}

export interface Transition<W> extends Weighted<W> {
  readonly from: Node<W>;
  readonly symbol: number;
  readonly to: Node<W>;
}

/** The facts whose weight has changed since they were last used: lowest rank first, and then first in, first out. */
export class Worklist<W, Fact extends Weighted<W>> {
  rankOf: ((fact: Fact) => number) | undefined;
  private readonly queues: Queue<Fact>[] = [];
  private lowest = 0;

  constructor(private readonly semiring: Semiring<W>) {}

  raise(fact: Fact, weight: W): void {
    const combined = this.semiring.combine(fact.weight, weight);
    if (this.semiring.equals(combined, fact.weight)) return;
    fact.weight = combined;
    if (fact.queued) return;
    fact.queued = true;
    const rank = this.rankOf?.(fact) ?? 0;
    while (this.queues.length <= rank) this.queues.push(new Queue());
    this.queues[rank].enqueue(fact);
    this.lowest = Math.min(this.lowest, rank);
  }

  next(): Fact | undefined {
    for (; this.lowest < this.queues.length; this.lowest++) {
      const fact = this.queues[this.lowest].dequeue();
      if (!fact) continue;
      fact.queued = false;
      return fact;
    }
    return undefined;
  }
}

/** The cost of using one fact, in the budget's units. */
export const FACT_WORK = 12;

export abstract class WeightedAutomaton<W> {
  readonly controls = new Map<number, Node<W>>();
  protected readonly transitions: Transition<W>[] = [];
  protected readonly worklist: Worklist<W, Transition<W>>;

  constructor(
    protected readonly semiring: Semiring<W>,
    protected readonly budget: Budget,
  ) {
    this.worklist = new Worklist(semiring);
  }

  /** The weight of reading `upper` and then `lower`, further down the stack. */
  protected abstract below(upper: W, lower: W): W;

  protected control(state: number): Node<W> {
    return getOrAdd(this.controls, state, () => new Node<W>(state));
  }

  protected add(from: Node<W>, symbol: number, to: Node<W>, weight: W): void {
    const { zero } = this.semiring;
    if (this.semiring.equals(weight, zero)) return;
    let transition = from.find(symbol, to);
    if (!transition) {
      transition = { from, symbol, to, weight: zero, queued: false };
      from.attach(transition);
      this.transitions.push(transition);
    }
    this.worklist.raise(transition, weight);
  }

  /** Copies an automaton in, with every transition at weight one. */
  protected adopt(automaton: StackAutomaton, symbolCount: number): Node<W>[] {
    const nodes = automaton.final.map((final) => Object.assign(new Node<W>(NOT_CONTROL), { final }));
    automaton.edges.forEach((edges, from) => {
      for (const { symbol, to } of edges) {
        const [first, last] = symbol === ANY_SYMBOL ? [0, symbolCount - 1] : [symbol, symbol];
        for (let each = first; each <= last; each++)
          this.add(nodes[from], each, nodes[to], this.semiring.one);
        this.budget.charge(1 + last - first);
      }
    });
    return nodes;
  }

  /** The combined weight of all configurations whose stack `stacks` accepts from `startsOf` their state. */
  *weightOf(stacks: StackAutomaton, startsOf: (state: number) => readonly number[]): Task<W> {
    interface Visit extends Weighted<W> {
      readonly node: Node<W>;
      readonly position: number;
    }
    const { semiring } = this;
    const worklist = new Worklist<W, Visit>(semiring);
    const visits = stacks.final.map(() => new Map<Node<W>, Visit>());
    const visit = (node: Node<W>, position: number, weight: W) => {
      const create = () => ({ node, position, weight: semiring.zero, queued: false });
      worklist.raise(getOrAdd(visits[position], node, create), weight);
    };

    let total = semiring.zero;
    for (const [state, node] of this.controls) {
      for (const position of startsOf(state)) {
        visit(node, position, semiring.one);
        if (!stacks.final[position]) continue;
        for (const { to, weight } of node.on(EPSILON)) {
          if (to.final) total = semiring.combine(total, weight);
        }
      }
      if (this.budget.spend(1)) yield;
    }
    for (let next = worklist.next(); next; next = worklist.next()) {
      const { node, position, weight } = next;
      if (node.final && stacks.final[position]) total = semiring.combine(total, weight);
      for (const { symbol, to } of stacks.edges[position]) {
        for (const transition of symbol === ANY_SYMBOL ? node.transitions : node.on(symbol)) {
          if (transition.symbol === EPSILON) continue;
          visit(transition.to, to, this.below(weight, transition.weight));
          if (this.budget.spend(FACT_WORK)) yield;
        }
      }
    }
    return total;
  }
}
