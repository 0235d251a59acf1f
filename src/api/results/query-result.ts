import type { Decision } from "../../../cpds/pushdown/model.js";
import type { Witness } from "../../../cpds/pushdown/witness.js";
import type { ThreadWitness } from "../../../cpds/thread-witness.js";
import type { Aim } from "../../frontends/settings.js";
import type { SharedAnswer } from "../../frontends/shared.js";
import type { Status } from "./status.js";

/** The version of every JSON document. Fields may be added without changing it. */
export const SCHEMA = 1;

/** What a worker says of a query. */
export interface Answer extends Omit<SharedAnswer, "witness"> {
  readonly witness?: Witness | ThreadWitness;
}

/** One entry of `queries` in the JSON of `check`. */
export interface QueryResult extends Answer, Aim {
  readonly file: string;
  readonly name: string;
  readonly line: number;
  readonly expected: Decision | null;
  /** The -D values that apply to the file. */
  readonly defines: Readonly<Record<string, number | string>>;
  /** With a witness: the processes that the query names. */
  readonly targetProcesses?: readonly string[];
  /** For grammars, if reachable: the terminals of the common word. */
  readonly word?: readonly string[];
  /** Present when the verdict is unknown through a fault in cpds. */
  readonly fault?: true;
}

export function statusOf({ verdict, expected, fault }: QueryResult): Status {
  if (fault) return "fault";
  if (verdict === "unknown") return "unknown";
  return verdict === (expected ?? "unreachable") ? "success" : "failure";
}

export function verdictText({ verdict, expected }: Pick<QueryResult, "verdict" | "expected">): string {
  if (expected === null || verdict === "unknown") return verdict;
  return verdict === expected ? `${verdict}, as expected` : `${verdict}, but expected ${expected}`;
}
