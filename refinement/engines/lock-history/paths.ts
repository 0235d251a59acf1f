// The weights of the backward saturation: the easiest histories of a set of paths, with at most one access marked.
import type { LockMove } from "../../../cpds/locks/program.js";
import type { Semiring } from "../../../cpds/saturation/semiring.js";
import { EMPTY_TRACE, joinTraces, type Trace } from "../../../cpds/saturation/trace.js";
import type { Histories, History } from "./histories.js";

export interface Stretch {
  readonly history: History;
  /** One path with this history. */
  readonly steps: Trace<Omit<LockMove, "process">>;
}

export interface Path extends Stretch {
  /** It ends before its procedure returns, and the process runs no further. */
  readonly stopped: boolean;
  /** The procedure's outermost unit ends on it, before the marked access if there is one. */
  readonly leavesUnit: boolean;
}

export const UNMARKED = -1;

/** By the label of the marked access, or UNMARKED. No path in a list makes another redundant. */
export type Paths = ReadonlyMap<number, readonly Path[]>;

export const NO_PATHS: Paths = new Map();

type Covers<T> = (better: T, worse: T) => boolean;

/** Adds `item` and drops what it makes redundant. If it is redundant itself, the very same list is returned. */
export function keepBest<T>(list: readonly T[], item: T, covers: Covers<T>): readonly T[] {
  for (const other of list) if (covers(other, item)) return list;
  const kept = list.filter((other) => !covers(item, other));
  kept.push(item);
  return kept;
}

/** `keepBest` for each of the items in turn. */
export function bestOf<T>(items: readonly T[], covers: Covers<T>, known: readonly T[] = []): readonly T[] {
  return items.reduce((best, item) => keepBest(best, item, covers), known);
}

export class PathSemiring implements Semiring<Paths> {
  readonly zero = NO_PATHS;
  readonly one: Paths;

  constructor(
    private readonly histories: Histories,
    private readonly charge: (work: number) => void,
  ) {
    this.one = new Map([
      [UNMARKED, [{ history: histories.empty, steps: EMPTY_TRACE, stopped: false, leavesUnit: false }]],
    ]);
  }

  readonly covers = (better: Path, worse: Path): boolean =>
    (worse.stopped || !better.stopped) &&
    (worse.leavesUnit || !better.leavesUnit) &&
    this.histories.isEasier(better.history, worse.history, worse.stopped);

  /** Returns `a` itself when `b` adds nothing, which is how `equals` knows. */
  combine(a: Paths, b: Paths): Paths {
    if (a.size === 0) return b;
    let sum: Map<number, readonly Path[]> | undefined;
    for (const [label, paths] of b) {
      const old = a.get(label) ?? [];
      const list = bestOf(paths, this.covers, old);
      this.charge(1 + paths.length * list.length);
      if (list === old) continue;
      sum ??= new Map(a);
      sum.set(label, list);
    }
    return sum ?? a;
  }

  gain(grown: Paths, earlier: Paths): Paths {
    const gain = new Map<number, readonly Path[]>();
    for (const [label, paths] of grown) {
      const old = earlier.get(label);
      if (paths !== old) gain.set(label, old ? paths.filter((path) => !old.includes(path)) : paths);
    }
    return gain;
  }

  equals(a: Paths, b: Paths): boolean {
    return a === b || a.size + b.size === 0;
  }

  /** A stopped path passes through unchanged. A path can stop at every point, so `b` is empty only if it is zero. */
  extend(a: Paths, b: Paths): Paths {
    const product = new Map<number, readonly Path[]>();
    const add = (label: number, path: Path) =>
      product.set(label, keepBest(product.get(label) ?? [], path, this.covers));
    for (const [label, firsts] of b.size === 0 ? [] : a) {
      for (const first of firsts) {
        if (first.stopped) add(label, first);
        else if (label !== UNMARKED)
          for (const second of b.get(UNMARKED) ?? []) add(label, this.join(first, second, first.leavesUnit));
        else
          for (const [later, seconds] of b)
            for (const second of seconds) {
              // Leaving a unit matters only to a mark that is still to come, and none comes after a stop.
              const matters = later !== UNMARKED || !second.stopped;
              add(later, this.join(first, second, matters && (first.leavesUnit || second.leavesUnit)));
            }
      }
    }
    return product;
  }

  /** A callee's paths as its caller sees them. A unit that ends inside the callee is not the caller's. */
  called(callee: Paths, held: number): Paths {
    const seen = (path: Path): Path => ({
      ...path,
      history: this.histories.lift(path.history, held),
      leavesUnit: false,
    });
    return new Map([...callee].map(([label, paths]) => [label, bestOf(paths.map(seen), this.covers)]));
  }

  private join(first: Path, second: Path, leavesUnit: boolean): Path {
    this.charge(4);
    return {
      history: this.histories.concat(first.history, second.history),
      steps: joinTraces(first.steps, second.steps),
      stopped: second.stopped,
      leavesUnit,
    };
  }
}
