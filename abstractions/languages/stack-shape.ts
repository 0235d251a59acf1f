// What a machine's stack can look like, read off post* of its initial configuration.
import type { Budget, Task } from "../../cpds/budget.js";
import { getOrAdd } from "../../cpds/collections.js";
import { singleton } from "../../cpds/saturation/configuration-set.js";
import { PostStar } from "../../cpds/saturation/post-star.js";
import { reachability } from "../../cpds/saturation/semiring.js";
import { EPSILON, type Node } from "../../cpds/saturation/weighted-automaton.js";
import type { Cells } from "./cells.js";

export interface StackShape {
  /** The most symbols that the stack can hold; Infinity if there is no limit. */
  readonly height: number;
  /** The cells that can lie directly under each cell. */
  readonly under: ReadonlyMap<number, ReadonlySet<number>>;
}

export function* stackShape(cells: Cells, budget: Budget): Task<StackShape> {
  const rulesAt = (state: number, top: number) =>
    cells.rulesAt(state, top).map(({ to, push }) => ({ to, push, weight: true }));
  const source = singleton({ state: cells.machine.initial.state, stack: cells.initial });
  const reached = yield* new PostStar({ symbolCount: 0, rulesAt }, source, reachability, budget).saturate();

  const under = new Map<number, Set<number>>();
  const entering = new Map<Node<boolean>, number>();
  const nodes = new Set(reached.controls.values());
  for (const node of nodes) {
    for (const { symbol, to } of node.transitions) {
      const lower = getOrAdd(under, symbol, () => new Set<number>());
      for (const next of to.transitions) lower.add(next.symbol);
      nodes.add(to);
      entering.set(to, (entering.get(to) ?? 0) + 1);
      if (budget.spend(2 + to.transitions.length)) yield;
    }
  }

  // The longest path, in topological order. A node that is never freed lies on or after a cycle.
  const depths = new Map<Node<boolean>, number>();
  const freed = [...reached.controls.values()];
  let longest = 0;
  for (const node of freed) {
    const depth = depths.get(node) ?? 0;
    longest = Math.max(longest, depth);
    for (const { symbol, to } of node.transitions) {
      depths.set(to, Math.max(depths.get(to) ?? 0, symbol === EPSILON ? depth : depth + 1));
      const waiting = (entering.get(to) ?? 0) - 1;
      entering.set(to, waiting);
      if (waiting === 0) freed.push(to);
    }
  }
  return { height: freed.length === nodes.size ? longest - 1 : Infinity, under };
}
