// The rules of a model that no run fires, in the user's lines.
import { getOrAdd } from "../../cpds/collections.js";
import { familyOf } from "../../cpds/pushdown/format/families.js";
import { ProcessPrinter } from "../../cpds/pushdown/format/print.js";
import { DataPrinter } from "../../cpds/pushdown/format/print-data.js";
import { timeLimitReached } from "../../cpds/reason.js";
import { ruleCoverage } from "../../refinement/coverage.js";
import type { PushdownModel } from "../frontends/front-end.js";
import type { Input } from "./input.js";
import { budgetFor, DEFAULT_TIMEOUT, type LimitOptions } from "./limits.js";
import { reasonText } from "./reasons.js";

export interface ListedRule {
  readonly line: number;
  /** As in "<ask> -> <sent> on link!", for the first of the rules that it stands for. */
  readonly rule: string;
  /** Or its array. */
  readonly process: string;
}

export interface RuleListing {
  readonly file: string;
  /** As they are written: one in a loop or an array counts once, and fires if any that it stands for does. */
  readonly rules: number;
  readonly unfired: readonly ListedRule[];
  readonly undecided: readonly ListedRule[];
  readonly reason?: string;
}

const LEAST_SECONDS = 0.001;

/** All its searches share the time limit. */
export async function listUnfiredRules(
  { source, loaded }: Input,
  limits: LimitOptions,
): Promise<RuleListing> {
  const { model, rulePlaces = [] } = loaded.models[0] as PushdownModel;
  const { timeout = DEFAULT_TIMEOUT } = limits;
  const started = performance.now();
  const left = () => Math.max(LEAST_SECONDS, timeout - (performance.now() - started) / 1000);
  const found = await ruleCoverage(model, rulePlaces, (part) =>
    budgetFor({ ...limits, timeout: timeout && part * left() }),
  );

  const written = new Map<number, () => ListedRule>();
  const owners = new Map<number, Set<number>>();
  const data = new DataPrinter(model);
  for (const [index, process] of model.processes.entries()) {
    for (const [position, rule] of process.rules.entries()) {
      const at = rulePlaces[index][position];
      // Like an if, a guard of constants is there to leave the rule out.
      if (rule.data?.guard === 0) continue;
      getOrAdd(owners, at, () => new Set()).add(index);
      if (written.has(at)) continue;
      written.set(at, () => ({
        line: rule.line,
        rule: new ProcessPrinter(process).rule(rule, model, data),
        process: owners.get(at)?.size === 1 ? process.name : familyOf(process.name),
      }));
    }
  }
  const listed = (places: readonly number[]) =>
    places.toSorted((a, b) => a - b).flatMap((at) => written.get(at)?.() ?? []);
  // The time limit of one search would mean nothing to the user.
  const reason = found.reason?.limit === "time" ? timeLimitReached(timeout) : found.reason;
  return {
    file: source.file,
    rules: written.size,
    unfired: listed(found.unfired),
    undecided: listed(found.undecided),
    ...(reason && { reason: reasonText(reason) }),
  };
}
