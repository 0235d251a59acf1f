// The one verdict that every engine gives.

import type { IntegerProgram } from "../cpds/integers/program.js";
import type { ModelKind, Precision, RunOf } from "../cpds/problem.js";
import type { Term } from "../cpds/program/terms.js";
import type { Reason } from "../cpds/reason.js";
import type { Proof } from "./certificates/proof.js";

/** Where a search saw something go out of range: in a rule of a process, or else in the condition of the query. */
export interface LeftOut {
  readonly line: number;
  readonly process: string | null;
  /** Only an abstraction has shown it, so perhaps no run gets there. */
  readonly isDoubtful?: boolean;
}

export type Verdict<K extends ModelKind> =
  | { readonly kind: "violated"; readonly method: string; readonly run: RunOf<K> }
  | {
      readonly kind: "holds";
      readonly method: string;
      /** Writes the certificate, if the method has one. */
      readonly proof?: () => Proof;
      /** If the proof may rest on a step that is not taken, or a condition that has no value. */
      readonly leftOut?: LeftOut;
      /** If a predicate abstraction gave the proof. */
      readonly predicates?: { readonly terms: readonly Term[]; readonly of: IntegerProgram };
    }
  | { readonly kind: "unknown"; readonly reason: Reason };

/** An engine that searched only some runs says so here, and leaves the consequence to `verify`. */
export type EngineVerdict<K extends ModelKind> = Verdict<K> & { readonly precision?: Precision };
