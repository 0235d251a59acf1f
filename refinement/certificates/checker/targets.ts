// Tells which targets a configuration meets, by reading its stack from the bottom.
import type { Budget } from "../../../cpds/budget.js";
import { getOrAdd, Numbering, sortedSet } from "../../../cpds/collections.js";
import { ANY_STATE, type ConfigurationPattern, type StackPattern } from "../../../cpds/pushdown/model.js";
import type { Choices, Demand } from "./components.js";

const NOTHING = -1;
const ANY_SYMBOL = -2;
const BOTTOM = 0;

/** A stack's class is the set of nodes, in one automaton for all patterns, that reading it upwards leads to. */
export class StackClasses {
  readonly empty: number;
  private readonly edges: { readonly reads: number; readonly to: number }[][] = [[]];
  private readonly classes = new Numbering<readonly number[]>();
  private readonly pushed = new Map<string, number>();
  /** For each pattern: the node at which it has matched. */
  private readonly tops = new Map<ConfigurationPattern, number>();

  constructor(
    private readonly demands: readonly Demand[],
    private readonly budget: Budget,
  ) {
    for (const pattern of demands.flatMap(({ patterns, except = [] }) => [...patterns, ...except]))
      this.tops.set(pattern, this.above(BOTTOM, pattern.stack));
    this.empty = this.classOf([BOTTOM]);
  }

  push(below: number, symbol: number): number {
    return getOrAdd(this.pushed, `${below} ${symbol}`, () => {
      const edges = this.classes.values[below].flatMap((node) => this.edges[node]);
      return this.classOf(
        edges.filter(({ reads }) => reads === symbol || reads === ANY_SYMBOL).map(({ to }) => to),
      );
    });
  }

  /** The choice targets that the configuration meets; null if it misses a target that names its process alone. */
  met(state: number, stack: number): Choices | null {
    const nodes = this.classes.values[stack];
    let met = 0n;
    const matches = (pattern: ConfigurationPattern) =>
      (pattern.state === ANY_STATE || pattern.state === state) &&
      nodes.includes(this.tops.get(pattern) as number);
    for (const { patterns, except = [], choice } of this.demands) {
      if (patterns.some(matches) && !except.some(matches)) met |= choice;
      else if (choice === 0n) return null;
    }
    return met;
  }

  private classOf(nodes: readonly number[]): number {
    const closed = new Set(nodes);
    for (const node of closed)
      for (const { reads, to } of this.edges[node]) if (reads === NOTHING) closed.add(to);
    this.budget.charge(4 * closed.size);
    const sorted = sortedSet(closed);
    return this.classes.numberOf(sorted.join(), sorted);
  }

  /** Adds the paths that spell the pattern from `below` on, and gives the node where they end. */
  private above(below: number, pattern: StackPattern): number {
    if (pattern.kind === "sequence")
      return pattern.parts.reduceRight((node, part) => this.above(node, part), below);
    const top = this.edges.push([]) - 1;
    const link = (from: number, to: number, reads = NOTHING) => this.edges[from].push({ reads, to });
    if (pattern.kind === "symbol") link(below, top, pattern.symbol);
    else if (pattern.kind === "any") link(below, top, ANY_SYMBOL);
    else if (pattern.kind === "choice") for (const part of pattern.parts) link(this.above(below, part), top);
    else {
      const entry = this.edges.push([]) - 1;
      const exit = this.above(entry, pattern.body);
      link(below, entry);
      link(exit, top);
      if (pattern.kind !== "optional") link(exit, entry);
      if (pattern.kind !== "plus") link(below, top);
    }
    return top;
  }
}
