// Regular sets of configurations, as automata that read the stack from the top.
import type { Budget } from "../budget.js";
import { getOrAdd, Numbering, reachableFrom, sortedSet } from "../collections.js";
import {
  ANY_STATE,
  type Configuration,
  type ConfigurationPattern,
  type StackPattern,
} from "../pushdown/model.js";

export const ANY_SYMBOL = -1;

export interface StackEdge {
  readonly symbol: number;
  readonly to: number;
}

export interface StackAutomaton {
  readonly edges: readonly (readonly StackEdge[])[];
  readonly final: readonly boolean[];
}

export interface ConfigurationSet extends StackAutomaton {
  /** Where reading starts for each control state, which may be ANY_STATE. */
  readonly starts: readonly { readonly state: number; readonly node: number }[];
}

export const ALL_CONFIGURATIONS: ConfigurationSet = {
  starts: [{ state: ANY_STATE, node: 0 }],
  edges: [[{ symbol: ANY_SYMBOL, to: 0 }]],
  final: [true],
};

export function startsFor(set: ConfigurationSet, state: number): number[] {
  return set.starts
    .filter((start) => start.state === ANY_STATE || start.state === state)
    .map(({ node }) => node);
}

export function singleton({ state, stack }: Configuration): ConfigurationSet {
  return {
    starts: [{ state, node: 0 }],
    edges: [...stack.map((symbol, depth) => [{ symbol, to: depth + 1 }]), []],
    final: [...stack.map(() => false), true],
  };
}

export function fromPatterns(patterns: readonly ConfigurationPattern[], budget: Budget): ConfigurationSet {
  const reads: StackEdge[][] = [];
  const skips: number[][] = [];
  const junction = () => {
    skips.push([]);
    return reads.push([]) - 1;
  };
  // No edge is added into `from` or out of `to`, so alternatives can share both.
  const connect = (pattern: StackPattern, from: number, to: number): void => {
    if (pattern.kind === "symbol") reads[from].push({ symbol: pattern.symbol, to });
    else if (pattern.kind === "any") reads[from].push({ symbol: ANY_SYMBOL, to });
    else if (pattern.kind === "choice") for (const part of pattern.parts) connect(part, from, to);
    else if (pattern.kind === "sequence") {
      let at = from;
      for (const part of pattern.parts) {
        const next = junction();
        connect(part, at, next);
        at = next;
      }
      skips[at].push(to);
    } else {
      const [enter, leave] = [junction(), junction()];
      connect(pattern.body, enter, leave);
      skips[from].push(enter);
      skips[leave].push(to);
      if (pattern.kind !== "plus") skips[from].push(to);
      if (pattern.kind !== "optional") skips[leave].push(enter);
    }
  };

  const end = junction();
  const kept = new Numbering<number>();
  const starts = patterns.map(({ state, stack }) => {
    const start = junction();
    connect(stack, start, end);
    return { state, node: kept.numberOf(start, start) };
  });
  const edges: StackEdge[][] = [];
  const final: boolean[] = [];
  for (const origin of kept.values) {
    const closure = reachableFrom([origin], (member) => skips[member]);
    const out = [...closure].flatMap((member) => reads[member]);
    budget.charge(closure.size + out.length);
    edges.push(out.map(({ symbol, to }) => ({ symbol, to: kept.numberOf(to, to) })));
    final.push(closure.has(end));
  }
  return { starts, edges, final };
}

/** The value that both allow, where -1 allows every value. */
function meet(a: number, b: number): number | undefined {
  if (a === -1) return b;
  return b === -1 || a === b ? a : undefined;
}

export function intersect(a: ConfigurationSet, b: ConfigurationSet, budget: Budget): ConfigurationSet {
  const pairs = new Numbering<[number, number]>();
  const pair = (left: number, right: number) => pairs.numberOf(left * b.final.length + right, [left, right]);
  const starts = a.starts.flatMap((left) =>
    b.starts.flatMap((right) => {
      const state = meet(left.state, right.state);
      return state === undefined ? [] : [{ state, node: pair(left.node, right.node) }];
    }),
  );
  const edges: StackEdge[][] = [];
  for (const [left, right] of pairs.values) {
    budget.charge(1 + a.edges[left].length * b.edges[right].length);
    const out = new Map<string, StackEdge>();
    for (const one of a.edges[left]) {
      for (const other of b.edges[right]) {
        const symbol = meet(one.symbol, other.symbol);
        if (symbol === undefined) continue;
        const to = pair(one.to, other.to);
        getOrAdd(out, `${symbol} ${to}`, () => ({ symbol, to }));
      }
    }
    edges.push([...out.values()]);
  }
  return { starts, edges, final: pairs.values.map(([left, right]) => a.final[left] && b.final[right]) };
}

/** The configurations that are not in the set, by the subset construction. */
export function complement(
  set: ConfigurationSet,
  stateCount: number,
  symbolCount: number,
  budget: Budget,
): ConfigurationSet {
  const subsets = new Numbering<number[]>();
  const numberOf = (nodes: readonly number[]) => {
    const sorted = sortedSet(nodes);
    return subsets.numberOf(sorted.join(), sorted);
  };
  const states = set.starts.some(({ state }) => state !== ANY_STATE) ? Array(stateCount).keys() : [ANY_STATE];
  const starts = Array.from(states, (state) => ({ state, node: numberOf(startsFor(set, state)) }));
  const edges: StackEdge[][] = [];
  for (const nodes of subsets.values) {
    const out = nodes.flatMap((node) => set.edges[node]);
    const symbols = out.some(({ symbol }) => symbol !== ANY_SYMBOL)
      ? [...Array(symbolCount).keys()]
      : [ANY_SYMBOL];
    budget.charge(symbols.length * (4 + out.length));
    const after = (read: number) =>
      out.flatMap(({ symbol, to }) => (symbol === ANY_SYMBOL || symbol === read ? to : []));
    edges.push(symbols.map((symbol) => ({ symbol, to: numberOf(after(symbol)) })));
  }
  return { starts, edges, final: subsets.values.map((nodes) => !nodes.some((node) => set.final[node])) };
}

/** False only for an empty set, given that every node is reachable, as the functions here ensure. */
export function mayHaveMembers(set: ConfigurationSet): boolean {
  return set.final.includes(true);
}
