// The entries of `queries` in the JSON of `atomicity` and `races`.

import type { OtherUnit } from "../../../cpds/locks/patterns.js";
import type { NamedAccess, NamedAtomicity } from "../../../cpds/locks/queries.js";
import type { LockStep } from "../../../cpds/locks/replay.js";
import type { Status } from "./status.js";

export interface PlacedStep extends LockStep {
  /** Present for Java. */
  readonly file?: string;
}

export interface LockWitness {
  readonly steps: readonly PlacedStep[];
  /** The text of the lines that begin units or have marked accesses, so that a result can be shown without its program. */
  readonly source: readonly (Pick<PlacedStep, "file" | "line"> & { readonly text: string })[];
}

export interface LockOutcome {
  readonly verdict: "violation" | "safe" | "unknown";
  /** Why the verdict is unknown, and what to try. */
  readonly reason?: string;
  readonly seconds: number;
  /** Present exactly for a violation; it has been replayed on the program. */
  readonly witness?: { readonly steps: readonly LockStep[] };
}

export interface LockAnswer extends Omit<LockOutcome, "witness"> {
  readonly witness?: LockWitness;
  /** What a violation must be read with. */
  readonly note?: string;
  /** Present when the verdict is unknown through a fault in cpds. */
  readonly fault?: true;
}

interface Subject {
  readonly name: string;
  /** For Java: the shared object, or class, whose model the query is about. */
  readonly object?: string;
}

export interface AtomicitySubject extends Subject, NamedAtomicity {}

export interface RaceAccess extends NamedAccess, Pick<PlacedStep, "file"> {}

export interface RaceSubject extends Subject {
  readonly location: string;
  /** Two, or none where only code that is not modelled could race. */
  readonly accesses: readonly RaceAccess[];
}

export interface AtomicityResult extends AtomicitySubject, LockAnswer {
  readonly file: string;
  readonly otherUnit: OtherUnit;
}

export interface RaceResult extends RaceSubject, LockAnswer {
  readonly file: string;
}

export type LockResult = AtomicityResult | RaceResult;

export function atomicityName({ process, pattern, locations }: NamedAtomicity): string {
  return `${process}:${pattern}:${locations.join(",")}`;
}

export function lockStatusOf({ verdict, fault }: LockAnswer): Status {
  if (fault) return "fault";
  return verdict === "safe" ? "success" : verdict === "violation" ? "failure" : "unknown";
}
