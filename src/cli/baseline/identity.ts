// What stays the same about a violation when lines move, the checkout moves, or another witness is found.

import { getOrAdd } from "../../../cpds/collections.js";
import { isLockWitness, type LockResult, type LockWait } from "../../api/results/result.js";
import { markedSteps, partiesOf, sourceOf, type Violation, violationsOf } from "../../output/findings.js";
import { locksHeldAt, unitAround } from "../../output/trace/locks.js";

/** A name that a front end made, without its line numbers and without the number that tells it from its namesakes. */
const steady = (name: string) => name.replace(/(?:[:@]| #)\d+/g, "");

/** What a query asks. Java's names say where their code is, and its objects and threads do not matter to a cause. */
function subjectOf(result: LockResult): string {
  const isJava = result.object !== undefined;
  const file = isJava ? null : result.file;
  const nameOf = (name: string) => (isJava ? steady(name) : name);
  if ("pattern" in result)
    return JSON.stringify([file, isJava || result.process, result.pattern, result.locations.map(nameOf)]);
  if ("waits" in result) return JSON.stringify([file, isJava && steady(result.name)]);
  // A query of C or of a Boolean program is about all accesses to an object, and its witness has any two of them.
  if ("defines" in result) return JSON.stringify([file, steady(result.name)]);
  const accesses = result.accesses.map(({ process, op, function: name }) =>
    JSON.stringify([op, nameOf(name), name === "main" && process]),
  );
  return JSON.stringify([file, nameOf(result.location), ...accesses.sort()]);
}

/** A lambda has only its line for a name, so its text must stand in. */
const codeOf = (name: string, text: string) =>
  steady(name) === name ? name : `${steady(name)} ${text.replace(/\s/g, "")}`;

/** What tells apart the violations of one subject. */
function detailOf(violation: Violation): string {
  const { witness } = violation;
  if ("initial" in witness) {
    // Another witness may have other members of an array in the same places.
    const places = witness.waits?.map((wait) =>
      `${wait.process} ${wait.procedure}`.replace(/\[-?\d+\]/g, ""),
    );
    return JSON.stringify([...new Set(places)].sort());
  }
  if ("pattern" in violation && !("stackOf" in witness)) {
    const [first] = markedSteps(violation);
    const unit = unitAround(first, witness.steps) ?? first;
    return codeOf(unit.function, sourceOf(violation, unit).text);
  }
  if (!("stackOf" in witness) && witness.waits) {
    // A plain Object has only its line for a name, so the code that waits for it must stand in.
    const nameOf = ({ arg, procedure }: LockWait) =>
      `${steady(arg)} ${/^Object:/.test(arg) && steady(procedure)}`;
    return JSON.stringify(
      witness.waits.map(violation.object === undefined ? ({ arg }) => arg : nameOf).sort(),
    );
  }
  if (violation.object === undefined && !("waits" in violation)) return "";
  return JSON.stringify(
    [...new Set(partiesOf(violation).map((party) => codeOf(party.function, party.text)))].sort(),
  );
}

/** The accesses of a race that hold no lock. */
function unguardedOf(violation: Violation): string[] {
  const { witness, object, file } = violation;
  if (!("location" in violation) || !isLockWitness(witness)) return [];
  const where = object === undefined ? [file, violation.location] : [steady(violation.location)];
  return markedSteps(violation)
    .filter((access) => locksHeldAt(access, witness.steps).length === 0)
    .map((access) => {
      const { op, function: name, process } = access;
      return JSON.stringify([
        where,
        op,
        codeOf(name, sourceOf(violation, access).text),
        name === "main" && process,
      ]);
    });
}

/** The violations and the unknown queries of a run. */
export class Identities {
  private readonly details = new Map<string, Set<string>>();
  /** The subjects with violations that no witness shows. */
  private readonly partial = new Set<string>();
  private readonly unguarded = new Set<string>();
  private readonly unknown = new Set<string>();

  constructor(results: readonly LockResult[]) {
    for (const result of results) {
      if (result.verdict === "safe") continue;
      const subject = subjectOf(result);
      if (result.verdict === "unknown") this.unknown.add(subject);
      else if ("pattern" in result && !result.allUnits) this.partial.add(subject);
      for (const violation of violationsOf(result)) {
        getOrAdd(this.details, subject, () => new Set()).add(detailOf(violation));
        for (const access of unguardedOf(violation)) this.unguarded.add(access);
      }
    }
  }

  has(violation: Violation): boolean {
    const subject = subjectOf(violation);
    if (this.partial.has(subject) || this.details.get(subject)?.has(detailOf(violation))) return true;
    // Code that takes a lock is not to blame for an access that was unguarded before.
    const unguarded = unguardedOf(violation);
    return unguarded.length === 1 && this.unguarded.has(unguarded[0]);
  }

  leavesOpen(query: LockResult): boolean {
    return this.unknown.has(subjectOf(query));
  }

  /** Whether the run did not prove the query safe. */
  lists(query: LockResult): boolean {
    return this.leavesOpen(query) || this.details.has(subjectOf(query));
  }
}
