// Tells the findings of a run from those that an earlier run had.

import { getOrAdd } from "../../../cpds/collections.js";
import { WHOLE_FILE } from "../../api/outline.js";
import type { BaselineState, LockResult, LockWitness } from "../../api/results/result.js";
import { groupsBy } from "../../output/alike.js";
import { type Finding, findingsOf, violationsOf } from "../../output/findings.js";
import { Identities } from "./identity.js";

const partsOf = (file: string) => file.split(/[\\/]/).reverse();

/** Of files with one name, the one whose path has the longest ending in common with that of `file`. */
function nearest(file: string, namesakes: readonly string[]): string {
  const parts = partsOf(file);
  const shared = (other: string) => {
    const own = partsOf(other);
    const differing = parts.findIndex((part, at) => part !== own[at]);
    return other === file ? Infinity : differing < 0 ? parts.length : differing;
  };
  return namesakes.reduce((best, other) => (shared(other) > shared(best) ? other : best));
}

/** Today's spelling of the earlier files that are still checked. */
function counterparts(earlier: readonly string[], today: readonly string[]): Map<string, string> {
  const byName = new Map<string, string[]>();
  for (const file of today) getOrAdd(byName, partsOf(file)[0], () => []).push(file);
  const pairs = groupsBy(earlier, (file) => partsOf(file)[0]).flatMap((namesakes) =>
    (byName.get(partsOf(namesakes[0])[0]) ?? []).flatMap((file, _, others) => {
      const was = nearest(file, namesakes);
      return nearest(was, others) === file ? [[was, file] as const] : [];
    }),
  );
  return new Map(pairs);
}

const stateOf = (isKnown: boolean): BaselineState => (isKnown ? "known" : "new");

export class Baseline {
  private readonly earlier: readonly LockResult[];
  private readonly identities: Identities;

  /** `today` are the files that are checked. */
  constructor(saved: { files: readonly string[]; results: readonly LockResult[] }, today: readonly string[]) {
    const files = counterparts(saved.files, today);
    this.earlier = saved.results.flatMap((result) => {
      const file = result.object === undefined ? files.get(result.file) : result.file;
      return file === undefined || result.name === WHOLE_FILE ? [] : { ...result, file };
    });
    this.identities = new Identities(this.earlier);
  }

  /** The result with its `baseline`, unless it is safe. */
  judge(result: LockResult): LockResult {
    if (result.verdict === "safe") return result;
    if (result.verdict === "unknown") {
      const isExcusable = !result.fault && result.name !== WHOLE_FILE;
      return { ...result, baseline: stateOf(isExcusable && this.identities.lists(result)) };
    }
    const violations = violationsOf(result);
    const states = violations.map((violation) => stateOf(this.identities.has(violation)));
    const baseline = stateOf(!states.includes("new"));
    if (violations.length === 1) return { ...result, baseline };
    const [witness, ...otherWitnesses] = violations.map((one, at) => ({
      ...(one.witness as LockWitness),
      baseline: states[at],
    }));
    return { ...result, witness, otherWitnesses, baseline };
  }

  /** The earlier findings of which nothing is left in these results, not even an unknown query. */
  fixedIn(results: readonly LockResult[]): Finding[] {
    const today = new Identities(results);
    return findingsOf(this.earlier).filter(({ violations }) =>
      violations.every((violation) => !today.has(violation) && !today.leavesOpen(violation)),
    );
  }
}
