// Puts a checker's queries and answers in the user's own names and lines.
import type { Budget } from "../../cpds/budget.js";
import { type AtomicityQuery, atomicityQueries } from "../../cpds/locks/patterns.js";
import type { LockStep } from "../../cpds/locks/replay.js";
import { replayStored } from "../../cpds/locks/stored.js";
import type { ProgressEvent } from "../../refinement/events.js";
import { LockChecker, type LockOutcome, type RaceQuery } from "../../refinement/locks/checker.js";
import { namedAtomicity, namedRace } from "../../refinement/locks/naming.js";
import type { AtomicityOptions } from "../../refinement/locks/options.js";
import type { LoadedLocks } from "../frontends/table.js";
import {
  type AtomicitySubject,
  atomicityName,
  type LockAnswer,
  type LockReplay,
  type LockWitness,
  type RaceSubject,
} from "../results/lock-result.js";
import type { StoredAtomicity, StoredLockQuery, StoredRace } from "../results/stored-locks.js";
import { clip } from "../views/text.js";

/** A witness keeps this many characters of a line. */
const LONGEST_SOURCE_TEXT = 160;

type Report = (event: ProgressEvent) => void;

export class LockDesk {
  private readonly checker: LockChecker;
  private listedRaces?: readonly RaceQuery[];
  private byName?: ReadonlyMap<string, AtomicityQuery>;

  constructor(private readonly loaded: LoadedLocks) {
    this.checker = new LockChecker(loaded.program);
  }

  atomicityQueries(): (AtomicitySubject & { readonly query: AtomicityQuery })[] {
    const { program } = this.loaded;
    return atomicityQueries(program).map((query) => {
      const named = namedAtomicity(program, query);
      return { name: atomicityName(named), ...named, query };
    });
  }

  raceQueries(): (RaceSubject & { readonly query: number })[] {
    const seen = new Map<string, number>();
    return this.races.map((race, query) => {
      const { location, accesses: unplaced } = namedRace(this.loaded.program, race);
      const accesses = unplaced.map((access) => this.placed(access));
      const name = [location, ...accesses.map(({ process, op, line }) => `${process}.${op}@${line}`)].join(
        ":",
      );
      // A line may have the same access twice.
      const count = (seen.get(name) ?? 0) + 1;
      seen.set(name, count);
      return { name: count > 1 ? `${name}:${count}` : name, location, accesses, query };
    });
  }

  async atomicity(query: AtomicityQuery, options: AtomicityOptions, budget: Budget, report: Report) {
    return this.answerOf(await this.checker.atomicity(query, options, budget, report));
  }

  async race(query: number, budget: Budget, report: Report) {
    return this.answerOf(await this.checker.race(this.races[query], budget, report));
  }

  async replay(claim: StoredLockQuery, budget: Budget): Promise<LockReplay> {
    const steps = claim.witness?.steps ?? [];
    const failed = (message: string) => ({ ok: false, step: null, message }) as const;
    if (!("pattern" in claim) && !marksItsAccesses(claim))
      return failed("it marks other accesses than its query names");
    const wanted = "pattern" in claim ? this.claimOf(claim) : "race";
    if (!wanted) return failed("the program has no such query");
    const result = await replayStored(this.loaded.program, wanted, steps, budget);
    return result.ok ? { ok: true, witness: this.witnessOf(result.steps) } : failed(result.message);
  }

  private claimOf(claim: StoredAtomicity) {
    this.byName ??= new Map(this.atomicityQueries().map(({ name, query }) => [name, query]));
    const query = this.byName.get(atomicityName(claim));
    return query && { query, otherUnit: claim.otherUnit };
  }

  private get races(): readonly RaceQuery[] {
    this.listedRaces ??= this.checker.raceQueries();
    return this.listedRaces;
  }

  private answerOf({ witness, ...outcome }: LockOutcome): LockAnswer {
    return witness ? { ...outcome, witness: this.witnessOf(witness.steps) } : outcome;
  }

  private witnessOf(steps: readonly LockStep[]): LockWitness {
    const shown = steps.filter(({ marked, op }) => marked || op === "unitbegin");
    const source = [...new Set(shown.map(({ line }) => line))].map((line) => {
      const text = clip(this.loaded.origin(line).text.trim(), LONGEST_SOURCE_TEXT, ({ length }) => length);
      return this.placed({ line, text });
    });
    return { steps: steps.map((step) => this.placed(step)), source };
  }

  private placed<At extends { readonly line: number }>(at: At): At & { readonly file?: string } {
    const { file, line } = this.loaded.origin(at.line);
    return { ...at, line, ...(file !== this.loaded.file && { file }) };
  }
}

function marksItsAccesses({ location, accesses, witness }: StoredRace): boolean {
  const marked = witness?.steps.filter((step) => step.marked && step.arg === location) ?? [];
  const summary = (list: readonly { process: string; op: string }[]) =>
    JSON.stringify(list.map(({ process, op }) => `${op} ${process}`).sort());
  return summary(marked) === summary(accesses);
}
