// What can be asked of a program.
import type { CheckKind } from "./program.js";

/**
 * Violated by a fault of this kind at one of the sites. For "leaks" the sites allocate: a live heap block from one of them
 * is lost when nothing leads to it from a static object, a running thread's handle, an object of a frame, or a register that is
 * live or has a name.
 */
export interface Check {
  readonly kind: CheckKind;
  readonly sites: readonly number[];
}

export interface CheckQuery {
  readonly check: Check;
  /** All that the user has chosen, with this one. Undefined behaviour that none of them reports rules out a proof. */
  readonly all: readonly Check[];
}

/** Where an object comes from: ~k for static object k, or else the site of its allocation. */
export type Origin = number;

/**
 * Violated by a run whose last move makes an access that conflicts with a plain access, outside any atomic section, that
 * another thread made in its own last move. Two accesses conflict if they share a byte and one writes. Internal accesses,
 * the lock instructions and the end of a frame's objects conflict with nothing.
 */
export interface RaceQuery {
  /** Null stands for all objects whose origin is not listed. */
  readonly origin: Origin | null;
  readonly listed: ReadonlySet<Origin>;
}
