// An adapter stands between one kind of model and its user: it names the queries, and words runs as witnesses and back.

import type { Budget } from "../../../cpds/budget.js";
import type { OtherUnit } from "../../../cpds/locks/patterns.js";
import type { AnyProblem, ModelKind, Precision, RunOf } from "../../../cpds/problem.js";
import type { Decision, Model } from "../../../cpds/pushdown/model.js";
import type { Witness } from "../../../cpds/pushdown/witness.js";
import type { ThreadWitness } from "../../../cpds/thread-witness.js";
import { aimOf } from "../options.js";
import type { CheckHeading, Heading, LockWitness } from "../results/result.js";
import type { Claim } from "../results/stored-result.js";
import type { ModelSource } from "../sources.js";

export type Replay =
  | {
      readonly ok: true;
      readonly witness: Witness | ThreadWitness | LockWitness;
      readonly targetProcesses?: readonly string[];
    }
  /** `step` counts from 0; it is null if no single step is at fault. */
  | { readonly ok: false; readonly step: number | null; readonly message: string };

export const notReplayed = (message: string): Replay => ({ ok: false, step: null, message });

export interface Converted<To> {
  readonly value: To;
  /** How it differs from the original. */
  readonly notes: readonly string[];
}

/** A query is an index into `headings`. */
export interface Adapter<K extends ModelKind = ModelKind> {
  readonly processes: readonly string[];
  headings(): readonly Heading[];
  problem(query: number, otherUnit: OtherUnit): AnyProblem & { readonly kind: K };
  /** The fields of a result that show the run. */
  witnessOf(query: number, run: RunOf<K>): object;
  replay(claim: Claim, budget: Budget): Replay | Promise<Replay>;
  /** A CPDS that has a reachable query if one of these is violated. Throws InputError. */
  toPushdown(queries: readonly number[], otherUnit: OtherUnit, budget: Budget): Promise<Converted<Model>>;
  /** Likewise, the text of a Boolean program. */
  toBoolean?(queries: readonly number[], budget: Budget): Promise<Converted<string>>;
}

export function checkHeading(
  { file, defines, settings }: ModelSource,
  constants: readonly string[],
  { name, line, expected = null }: { name: string; line: number; expected?: Decision | null },
): CheckHeading {
  const applied = [...defines].filter(([constant]) => constants.includes(constant));
  return { file, name, line, defines: Object.fromEntries(applied), ...aimOf(settings), expected };
}

export function precisionNotes({ under, over }: Precision = {}): string[] {
  return [
    ...(under ? ["this model leaves out code that may access its fields, so it may miss a violation"] : []),
    ...(over ? ["this model leaves out synchronisation, so its violations may not be real"] : []),
  ];
}
