// The least fixed point of monotone rules over a lattice, by a worklist (Kildall 1973).
import type { Budget, Task } from "./budget.js";
import { getOrAdd } from "./collections.js";

/** Joins `more` into a node's value, which it may do in place. It gives undefined if that adds nothing. */
export type Join<Value, More = Value> = (
  known: Value | undefined,
  more: More,
  node: number,
) => Value | undefined;

export function union(known: Set<number> = new Set(), more: Iterable<number>): Set<number> | undefined {
  const { size } = known;
  for (const item of more) known.add(item);
  return known.size > size ? known : undefined;
}

/** Nodes hold values. Applying a rule reads the nodes that it watches, and adds to other nodes. */
export class Dataflow<Rule, Value, More = Value> {
  /** In the order in which the nodes first got a value. A node without one is at the bottom of the lattice. */
  readonly values: Map<number, Value>;
  private readonly watchers = new Map<number, Rule[]>();
  /** A Set is a queue that holds each rule once. mnemonist's Queue would need a Set beside it. */
  private readonly pending = new Set<Rule>();

  constructor(
    private readonly join: Join<Value, More>,
    initial: readonly Value[] = [],
  ) {
    this.values = new Map(initial.entries());
  }

  watch(node: number, rule: Rule): void {
    getOrAdd(this.watchers, node, () => []).push(rule);
  }

  add(node: number, more: More): void {
    const grown = this.join(this.values.get(node), more, node);
    if (grown === undefined) return;
    this.values.set(node, grown);
    this.wake(node);
  }

  /** Schedules the rules that watch a node. Call it when a value that is kept elsewhere grows. */
  wake(node: number): void {
    for (const rule of this.watchers.get(node) ?? []) this.pending.add(rule);
  }

  /** Applies these rules and those that are woken, first come first served, until no value grows. */
  solve(rules: Iterable<Rule>, apply: (rule: Rule) => void, budget?: Budget, work = 0): void {
    for (const rule of this.worklist(rules)) {
      budget?.charge(work);
      apply(rule);
    }
  }

  /** The same as a task, which lets others take turns. `apply` returns the work that it did. */
  *solveAsTask(rules: Iterable<Rule>, apply: (rule: Rule) => number, budget: Budget): Task<void> {
    for (const rule of this.worklist(rules)) if (budget.spend(apply(rule))) yield;
  }

  private *worklist(rules: Iterable<Rule>): Iterable<Rule> {
    for (const rule of rules) this.pending.add(rule);
    for (const rule of this.pending) {
      this.pending.delete(rule);
      yield rule;
    }
  }
}
