// Weighted pushdown reachability for a semiring of the caller's own.

import { Budget, drive, type Task } from "../../cpds/budget.js";
import { getOrAdd, Numbering } from "../../cpds/collections.js";
import { LimitReached } from "../../cpds/reason.js";
import { type ConfigurationSet, type StackEdge, startsFor } from "../../cpds/saturation/configuration-set.js";
import { PostStar } from "../../cpds/saturation/post-star.js";
import { PreStar } from "../../cpds/saturation/pre-star.js";
import type { Semiring } from "../../cpds/saturation/semiring.js";
import { itemsOf, type Traced, traced, traceOf } from "../../cpds/saturation/trace.js";
import type { WeightedRule } from "../../cpds/saturation/weighted-automaton.js";

export interface PushdownRule<W> {
  readonly from: string;
  readonly top: string;
  readonly to: string;
  /** What replaces the top symbol, new top first. */
  readonly push: readonly string[];
  readonly weight: W;
}

/** A list of configurations, or an automaton that reads the stack from the top, starting at the control state's name. */
export type Configurations =
  | readonly { readonly state: string; readonly stack: readonly string[] }[]
  | {
      readonly transitions: readonly (readonly [from: string, symbol: string, to: string])[];
      readonly final: readonly string[];
    };

export interface PushdownProblem<W> {
  readonly semiring: Semiring<W>;
  readonly rules: readonly PushdownRule<W>[];
  readonly source: Configurations;
  readonly target: Configurations;
  /** Both give the same weight. Default "post*". */
  readonly direction?: "pre*" | "post*";
  readonly signal?: AbortSignal;
}

export interface PushdownSolution<W> {
  /** The weights of all paths from the source to the target, combined. */
  readonly weight: W;
  /**
   * The rules of one such path, or null if the weight is zero. Where `combine` always returns one of
   * its arguments, the path has that weight. It is a function because a path can be exponentially long.
   */
  witness(): PushdownRule<W>[] | null;
}

const numbered = (names: Numbering<string>, name: string) => names.numberOf(name, name);

/** An automaton starts at those of its nodes that are named after a control state. */
function setOf(
  configurations: Configurations,
  states: Numbering<string>,
  symbols: Numbering<string>,
): ConfigurationSet {
  const set = {
    starts: [] as { state: number; node: number }[],
    edges: [] as StackEdge[][],
    final: [] as boolean[],
  };
  const newNode = () => {
    set.final.push(false);
    return set.edges.push([]) - 1;
  };
  const link = (from: number, symbol: string, to: number) => {
    set.edges[from].push({ symbol: numbered(symbols, symbol), to });
    return to;
  };
  if ("transitions" in configurations) {
    const nodes = new Map<string, number>();
    const nodeOf = (name: string) => getOrAdd(nodes, name, newNode);
    for (const [from, symbol, to] of configurations.transitions) link(nodeOf(from), symbol, nodeOf(to));
    for (const name of configurations.final) set.final[nodeOf(name)] = true;
    for (const [name, node] of nodes) {
      const state = states.find(name);
      if (state !== undefined) set.starts.push({ state, node });
    }
  } else {
    for (const { state, stack } of configurations) {
      const node = newNode();
      set.starts.push({ state: numbered(states, state), node });
      set.final[stack.reduce((at, symbol) => link(at, symbol, newNode()), node)] = true;
    }
  }
  return set;
}

function* saturate<W>(problem: PushdownProblem<W>, budget: Budget): Task<Traced<W, PushdownRule<W>>> {
  type Weight = Traced<W, PushdownRule<W>>;
  const [states, symbols] = [new Numbering<string>(), new Numbering<string>()];
  const rules = problem.rules.map((rule) => ({
    from: numbered(states, rule.from),
    top: numbered(symbols, rule.top),
    to: numbered(states, rule.to),
    push: rule.push.map((symbol) => numbered(symbols, symbol)),
    weight: { weight: rule.weight, trace: traceOf(rule) },
  }));
  for (const listed of [problem.source, problem.target]) {
    if (!("transitions" in listed)) for (const { state } of listed) numbered(states, state);
  }
  const [source, target] = [setOf(problem.source, states, symbols), setOf(problem.target, states, symbols)];
  const symbolCount = symbols.values.length;
  const semiring = traced<W, PushdownRule<W>>(problem.semiring);

  if (problem.direction === "pre*") {
    const reaching = yield* new PreStar({ symbolCount, rules }, target, semiring, budget).saturate();
    return yield* reaching.weightOf(source, (state) => startsFor(source, state));
  }
  const byHead = new Map<number, WeightedRule<Weight>[]>();
  for (const rule of rules) getOrAdd(byHead, rule.from * symbolCount + rule.top, () => []).push(rule);
  const rulesAt = (state: number, top: number) => byHead.get(state * symbolCount + top) ?? [];
  const reached = yield* new PostStar({ symbolCount, rulesAt }, source, semiring, budget).saturate();
  return yield* reached.weightOf(target, (state) => startsFor(target, state));
}

/** Rejects with the signal's reason if it is aborted. */
export async function solve<W>(problem: PushdownProblem<W>): Promise<PushdownSolution<W>> {
  const { semiring, signal } = problem;
  signal?.throwIfAborted();
  try {
    const { weight, trace } = await drive(saturate(problem, new Budget({ signal })));
    return { weight, witness: () => (semiring.equals(weight, semiring.zero) ? null : [...itemsOf(trace)]) };
  } catch (error) {
    throw error instanceof LimitReached ? signal?.reason : error;
  }
}
