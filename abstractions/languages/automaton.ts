import type { Task } from "../../cpds/budget.js";
import { sortedSet } from "../../cpds/collections.js";

/** Pairs of a letter and a target state, flat, sorted and distinct. */
export type Edges = Int32Array;

export interface Expansion {
  readonly edges: Edges;
  /** The goals that the process may be at. */
  readonly goals: number;
}

/**
 * A finite automaton over a machine's letters, explored on demand. It starts in state 0, and after
 * each word of the machine it can be in a state that has every goal which the machine can be at.
 */
export class Automaton {
  /** Both are set for a state once it is expanded. */
  readonly edges: (Edges | undefined)[] = [undefined];
  readonly goals: number[] = [0];
  private expanded = 0;

  /** `describe` must number new states consecutively. */
  constructor(private readonly describe: (state: number) => Task<Expansion>) {}

  static of(states: readonly Expansion[]): Automaton {
    const automaton = new Automaton(() => {
      throw new Error("a complete automaton has nothing to expand");
    });
    for (const [state, expansion] of states.entries()) automaton.record(state, expansion);
    return automaton;
  }

  /** The states met so far. */
  get size(): number {
    return this.edges.length;
  }

  get complete(): boolean {
    return this.expanded === this.size;
  }

  get acceptsNothing(): boolean {
    return this.edges[0]?.length === 0 && this.goals[0] === 0;
  }

  *expand(state: number): Task<Edges> {
    const known = this.edges[state];
    if (known) return known;
    const expansion = yield* this.describe(state);
    this.record(state, expansion);
    return expansion.edges;
  }

  *goalsAfter(letters: readonly number[]): Task<number> {
    let states = [0];
    for (const letter of letters) {
      const targets: number[] = [];
      for (const state of states) {
        const edges = yield* this.expand(state);
        for (let at = firstEdge(edges, letter); edges[at] === letter; at += 2) targets.push(edges[at + 1]);
      }
      states = sortedSet(targets);
    }
    for (const state of states) yield* this.expand(state);
    return states.reduce((goals, state) => goals | this.goals[state], 0);
  }

  private record(state: number, { edges, goals }: Expansion): void {
    let highest = state;
    for (let at = 1; at < edges.length; at += 2) highest = Math.max(highest, edges[at]);
    while (this.size <= highest) {
      this.edges.push(undefined);
      this.goals.push(0);
    }
    // Two methods that share the automaton may both have been expanding this state.
    if (!this.edges[state]) this.expanded++;
    this.edges[state] = edges;
    this.goals[state] = goals;
  }
}

const TARGETS = 2 ** 28;

/** An edge as one number, which sorts by letter. */
export function edgeCode(letter: number, target: number): number {
  return letter * TARGETS + target;
}

export function packEdges(codes: readonly number[]): Edges {
  const sorted = Float64Array.from(codes).sort();
  const edges = new Int32Array(sorted.length * 2);
  let length = 0;
  for (let index = 0; index < sorted.length; index++) {
    if (index > 0 && sorted[index] === sorted[index - 1]) continue;
    edges[length++] = sorted[index] / TARGETS;
    edges[length++] = sorted[index] % TARGETS;
  }
  return length === edges.length ? edges : edges.slice(0, length);
}

/** Rewrites each edge as a code, or drops it. */
export function mapEdges(
  edges: Edges,
  rewrite: (letter: number, target: number) => number | undefined,
): Edges {
  const codes: number[] = [];
  for (let at = 0; at < edges.length; at += 2) {
    const code = rewrite(edges[at], edges[at + 1]);
    if (code !== undefined) codes.push(code);
  }
  return packEdges(codes);
}

/** The offset of the first edge whose letter is not below `letter`. */
export function firstEdge(edges: Edges, letter: number): number {
  let low = 0;
  let high = edges.length >> 1;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (edges[middle << 1] < letter) low = middle + 1;
    else high = middle;
  }
  return low << 1;
}
