/**
 * A bounded idempotent semiring (Reps, Lal and Kidd, 2007). Saturation ends as long as
 * no weight can change for ever under `combine`.
 */
export interface Semiring<W> {
  /** The weight of no path. */
  readonly zero: W;
  /** The weight of the empty path. */
  readonly one: W;
  /** Either path. */
  combine(a: W, b: W): W;
  /** First `a`, then `b`. */
  extend(a: W, b: W): W;
  equals(a: W, b: W): boolean;
  /** @internal What `grown` has that `earlier` lacks, so that pre* need not work through the rest again. */
  gain?(grown: W, earlier: W): W;
  /** @internal Called between steps with every weight that the saturation still holds. */
  collect?(live: () => Iterable<W>): void;
}

export const reachability: Semiring<boolean> = {
  zero: false,
  one: true,
  combine: (a, b) => a || b,
  extend: (a, b) => a && b,
  equals: (a, b) => a === b,
};
