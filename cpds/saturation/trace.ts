// Witnesses are weights: a path is a rope, so extending is constant time and a run of 2^n steps takes n nodes.
import type { Semiring } from "./semiring.js";

export interface Trace<T> {
  readonly length: number;
  readonly item: T | undefined;
  readonly first: Trace<T> | undefined;
  readonly second: Trace<T> | undefined;
}

export const EMPTY_TRACE: Trace<never> = { length: 0, item: undefined, first: undefined, second: undefined };

export function traceOf<T>(item: T): Trace<T> {
  return { length: 1, item, first: undefined, second: undefined };
}

export function joinTraces<T>(first: Trace<T>, second: Trace<T>): Trace<T> {
  if (first.length === 0) return second;
  if (second.length === 0) return first;
  return { length: first.length + second.length, item: undefined, first, second };
}

export function* itemsOf<T>(trace: Trace<T>): Iterable<T> {
  const pending = [trace];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (next.first && next.second) pending.push(next.second, next.first);
    else if (next.item !== undefined) yield next.item;
  }
}

/** The weight of a set of paths is a shortest one. */
export function shortestTraces<T>(): Semiring<Trace<T> | null> {
  return {
    zero: null,
    one: EMPTY_TRACE,
    combine: (a, b) => (a === null || (b !== null && b.length < a.length) ? b : a),
    extend: (a, b) => a && b && joinTraces(a, b),
    equals: (a, b) => a?.length === b?.length,
  };
}

export interface Traced<W, T> {
  readonly weight: W;
  readonly trace: Trace<T>;
}

/** Pairs each weight with the path that last changed it. Where `combine` picks a side, that path has the weight. */
export function traced<W, T>(semiring: Semiring<W>): Semiring<Traced<W, T>> {
  return {
    zero: { weight: semiring.zero, trace: EMPTY_TRACE },
    one: { weight: semiring.one, trace: EMPTY_TRACE },
    combine(a, b) {
      const weight = semiring.combine(a.weight, b.weight);
      return semiring.equals(weight, a.weight) ? a : { weight, trace: b.trace };
    },
    extend: (a, b) => ({ weight: semiring.extend(a.weight, b.weight), trace: joinTraces(a.trace, b.trace) }),
    equals: (a, b) => semiring.equals(a.weight, b.weight),
  };
}
