// An adapter stands between one kind of model and its user: it names the queries, and words runs as witnesses and back.

import type { Budget } from "../../../cpds/budget.js";
import type { OtherUnit } from "../../../cpds/locks/patterns.js";
import type { AnyProblem, ModelKind, Precision, RunOf } from "../../../cpds/problem.js";
import type { Model } from "../../../cpds/pushdown/model.js";
import type { Replay } from "../../../cpds/pushdown/replay.js";
import type { ThreadReplay } from "../../../cpds/thread-witness.js";
import type { Verdict } from "../../../refinement/verdict.js";
import type { Loaded, LockModel } from "../../frontends/front-end.js";
import type {
  Answer,
  CheckHeading,
  Heading,
  LockAnswer,
  LockWitness,
  Reading,
  VerdictWarning,
} from "../results/result.js";
import type { SavedQuery, StoredAtomicity, StoredRace } from "../results/stored-result.js";

export type WitnessReplay =
  | (Replay & { readonly targetProcesses?: readonly string[] })
  | ThreadReplay
  /** If it is `migrated`, an earlier release wrote it, and this is today's run with the same marked accesses. */
  | { readonly ok: true; readonly witness: LockWitness; readonly migrated?: true };

/** Decides a further problem under the limits of the query at hand. */
export type Ask = (problem: AnyProblem & { readonly kind: "locks" }) => Promise<Verdict<"locks">>;

export const notReplayed = (message: string): WitnessReplay => ({ ok: false, step: null, message });

export interface Converted<To> {
  readonly value: To;
  /** How it differs from the original. */
  readonly notes: readonly string[];
}

/** A query as its model declares it. The source gives the rest of its heading. */
export interface DeclaredQuery
  extends Pick<CheckHeading, "name" | "line">,
    Partial<Pick<CheckHeading, "expected" | "kind" | "sourceFile">> {
  /** For a race: the object. */
  readonly location?: string;
}

/** A query is an index into `headings`. */
export interface Adapter<K extends ModelKind = ModelKind> {
  readonly processes?: readonly string[];
  readonly variables?: readonly string[];
  /** Goes into the heading of each declared query. */
  readonly reading?: Partial<Reading & Pick<CheckHeading, "file">>;
  /** Its queries share one search, so they are answered together. */
  readonly sharesSearch?: true;
  readonly needsQuery?: Loaded["needsQuery"];
  headings(): readonly (Heading | DeclaredQuery)[];
  problem(query: number, otherUnit: OtherUnit): AnyProblem & { readonly kind: K };
  /** The query is violated if `problem` is, or one of these. */
  furtherCases?(query: number, otherUnit: OtherUnit): readonly (AnyProblem & { readonly kind: K })[];
  /** The fields of a result that show the run. */
  witnessOf(query: number, run: RunOf<K>): Pick<Answer, "witness">;
  /** What that verdict must be read with. */
  warningsOn?(query: number, verdict: Verdict<K> & { kind: "holds" | "violated" }): VerdictWarning[];
  /** The fields of a result that show the other causes of a violation. */
  otherCauses?(
    query: number,
    otherUnit: OtherUnit,
    run: RunOf<K>,
    ask: Ask,
  ): Promise<Pick<LockAnswer, "otherWitnesses" | "allUnits">>;
  replay(claim: SavedQuery, budget: Budget): WitnessReplay | Promise<WitnessReplay>;
  /** A run with the marked accesses of a consistent witness that an earlier release wrote, if the model has one. */
  migrate?(claim: StoredAtomicity | StoredRace, ask: Ask): Promise<LockWitness | undefined>;
  /** A CPDS that has a reachable query if one of these is violated. Throws InputError. */
  toPushdown(queries: readonly number[], otherUnit: OtherUnit, budget: Budget): Promise<Converted<Model>>;
  /** Likewise, the text of a Boolean program. */
  toBoolean?(queries: readonly number[], budget: Budget): Promise<Converted<string>>;
}

export const precisionOf = ({ precision, doubts }: LockModel): Precision => ({ ...precision, doubts });

export function precisionNotes({ under, over, doubts }: Precision = {}): string[] {
  return [
    ...(under ? ["this model leaves out code that may access its fields, so it may miss a violation"] : []),
    ...(over ? ["this model leaves out synchronisation, so its violations may not be real"] : []),
    ...(doubts?.size && !over
      ? [
          "this model calls empty functions for what it leaves out, so a violation that passes such a call may not be real",
        ]
      : []),
  ];
}
