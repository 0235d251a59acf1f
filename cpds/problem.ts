// A problem is a model and one property of it. Every engine and every transform takes one.
import type { BooleanProgram, BooleanQuery, BooleanRun } from "./boolean/program.js";
import type { IntegerMove, IntegerProgram } from "./integers/program.js";
import type { Doubts } from "./locks/doubts.js";
import type { AtomicityQuery, OtherUnit } from "./locks/patterns.js";
import type { Access, LockMove, LockProgram, Signallers } from "./locks/program.js";
import type { Program, ProgramRun } from "./program/program.js";
import type { CheckQuery, RaceQuery } from "./program/queries.js";
import type { Model, Query } from "./pushdown/model.js";
import type { Witness } from "./pushdown/witness.js";
import type { Reason } from "./reason.js";

export const PROPERTIES = ["reachability", "data-race", "deadlock", "atomicity"] as const;
export type Property = (typeof PROPERTIES)[number];

/** For each kind of model: its type, that of its runs, and how a query names a property in it. */
interface Kinds {
  pushdown: { model: Model; run: Witness; reachability: Query; deadlock: Query };
  /** A query about races is the number of a global. */
  boolean: {
    model: BooleanProgram;
    run: BooleanRun;
    reachability: BooleanQuery;
    "data-race": number;
    deadlock: null;
  };
  program: {
    model: Program;
    run: ProgramRun;
    reachability: CheckQuery;
    "data-race": RaceQuery;
    deadlock: null;
  };
  /** A query is a set of locations without edges. */
  integers: { model: IntegerProgram; run: readonly IntegerMove[]; reachability: ReadonlySet<number> };
  locks: {
    model: LockProgram;
    run: readonly LockMove[];
    /** Two conflicting accesses, or none where only code outside the model could race. */
    "data-race": readonly [Access, Access] | readonly [];
    /** Those of the whole program, even if the model is a part of it. A run ends with the marked edges at which processes wait. */
    deadlock: Signallers;
    atomicity: AtomicityQuery & { readonly otherUnit: OtherUnit };
  };
}

export type ModelKind = keyof Kinds;
type ModelOf<K extends ModelKind> = Kinds[K]["model"];
export type RunOf<K extends ModelKind> = Kinds[K]["run"];

/** How a model differs from what it stands for. Each field says why a verdict does not carry over. */
export interface Precision {
  /** It may lack runs, so it proves nothing. */
  readonly under?: Reason;
  /** It may have more runs, and they cannot be checked, so it refutes nothing. */
  readonly over?: Reason;
  /** For a lock program: only the runs through these lines refute nothing. */
  readonly doubts?: Doubts;
}

export interface Problem<K extends ModelKind, P extends Property = "reachability"> {
  readonly kind: K;
  readonly model: ModelOf<K>;
  readonly property: P;
  readonly query: P extends keyof Kinds[K] ? Kinds[K][P] : never;
  readonly precision?: Precision;
}

/** Any kind of model, with any property that it has queries for. */
export type AnyProblem = {
  [K in ModelKind]: { [P in Property & keyof Kinds[K]]: Problem<K, P> }[Property & keyof Kinds[K]];
}[ModelKind];

export function reachability<K extends ModelKind>(
  kind: K,
  model: ModelOf<K>,
  query: Problem<K>["query"],
  precision?: Precision,
): Problem<K> {
  return { kind, model, property: "reachability", query, precision };
}

/** A run of an over-approximation that the original does not have. */
export class Spurious {
  constructor(readonly reason: Reason) {}
}

/** What a transform makes of a problem of kind A: one of kind B, and the way back for its runs. */
export interface Transformed<A extends ModelKind, B extends ModelKind> {
  readonly problem: Problem<B>;
  lift(run: RunOf<B>): RunOf<A> | Spurious;
}
