// All that the views of `races`, `atomicity` and `deadlocks` say of a run, beside its queries.

import type { LockResult } from "../api/results/result.js";
import type { Coverage } from "../frontends/front-end.js";
import { type Finding, isKnown, queriesOf } from "./findings.js";
import { titleOf } from "./wording.js";

export interface Review {
  readonly results: readonly LockResult[];
  readonly findings: readonly Finding[];
  readonly coverage?: Coverage;
  /** Present with a baseline. Only a run that answers every query can tell what is `fixed`. */
  readonly baseline?: { readonly fixed?: readonly Finding[] };
}

function countsOf({ findings, baseline }: Review) {
  const known = findings.filter(isKnown).length;
  return { new: findings.length - known, known, fixed: baseline?.fixed?.length ?? null };
}

/** Empty without a baseline. */
export function baselineText(review: Review): string {
  if (!review.baseline) return "";
  const counts = Object.entries(countsOf(review)).filter(([, count]) => count !== null);
  const unknown = review.results.filter(({ verdict }) => verdict === "unknown");
  const fresh = unknown.filter(({ baseline }) => baseline !== "known").length;
  const open = unknown.length > 0 ? ` Unknown queries: ${fresh} new, ${unknown.length - fresh} known.` : "";
  return `Findings against the baseline: ${counts.map(([state, count]) => `${count} ${state}`).join(", ")}.${open}`;
}

function entryOf(finding: Finding) {
  const [{ file, line }] = finding.parties;
  return { title: titleOf(finding), file, line };
}

/** The fields that the JSON has after its queries. */
export function reviewFields(review: Review) {
  const { findings, baseline } = review;
  return {
    findings: findings.map((finding) => ({
      ...entryOf(finding),
      queries: queriesOf(finding),
      example: finding.example.name,
      baseline: finding.example.baseline,
    })),
    baseline: baseline && { ...countsOf(review), fixedFindings: baseline.fixed?.map(entryOf) },
  };
}
