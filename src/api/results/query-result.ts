import type { Decision } from "../../../cpds/pushdown/model.js";
import type { Witness } from "../../../cpds/pushdown/witness.js";
import type { ThreadWitness } from "../../../cpds/thread-witness.js";
import type { Proof } from "../../../refinement/certificates/proof.js";
import type { Statistics } from "../../../refinement/verify.js";
import type { Aim } from "../settings.js";
import type { Status } from "./status.js";

/** The version of every JSON document. Fields may be added without changing it. */
export const SCHEMA = 1;

export interface Outcome extends Statistics {
  readonly verdict: Decision | "unknown";
  /** Why the verdict is unknown, and what to try. */
  readonly reason?: string;
  /** The method that decided. */
  readonly method?: string;
  /** Present exactly when the verdict is reachable; it has been replayed on the model. */
  readonly witness?: Witness;
  /** Present when it was asked for and the verdict is unreachable. */
  readonly proof?: Proof;
}

export interface CheckAnswer extends Omit<Outcome, "witness"> {
  readonly witness?: Witness | ThreadWitness;
  /** With a witness of a CPDS: the processes that the query names. */
  readonly targetProcesses?: readonly string[];
  /** For grammars, if reachable: the terminals of the common word. */
  readonly word?: readonly string[];
  /** No run within the bounds on context switches or threads reaches the target, and they cut some off. */
  readonly exhausted?: true;
  /** For C, if a predicate abstraction gave the proof. */
  readonly predicates?: readonly string[];
  /** Remarks for people, one to a line. */
  readonly notes?: readonly string[];
  /** Present when the verdict is unknown through a fault in cpds. */
  readonly fault?: true;
}

export interface CheckHeading extends Aim {
  readonly file: string;
  readonly name: string;
  readonly line: number;
  readonly expected: Decision | null;
  /** The -D values that apply to the file. */
  readonly defines: Readonly<Record<string, number | string>>;
}

/** One entry of `queries` in the JSON of `check`. */
export interface QueryResult extends CheckHeading, CheckAnswer {}

export function statusOf({ verdict, expected, fault }: QueryResult): Status {
  if (fault) return "fault";
  if (verdict === "unknown") return "unknown";
  return verdict === (expected ?? "unreachable") ? "success" : "failure";
}

export function verdictText({ verdict, expected }: Pick<QueryResult, "verdict" | "expected">): string {
  if (expected === null || verdict === "unknown") return verdict;
  return verdict === expected ? `${verdict}, as expected` : `${verdict}, but expected ${expected}`;
}
