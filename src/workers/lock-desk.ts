// Puts a checker's queries and answers in the user's own names and lines.
import type { Budget } from "../../cpds/budget.js";
import { type AtomicityQuery, atomicityQueries } from "../../cpds/locks/patterns.js";
import type { LockProgram } from "../../cpds/locks/program.js";
import type { LockStep } from "../../cpds/locks/replay.js";
import { replayStored } from "../../cpds/locks/stored.js";
import type { ProgressEvent } from "../../refinement/events.js";
import { LockChecker, type LockOutcome, type RaceQuery } from "../../refinement/locks/checker.js";
import { namedAtomicity, namedRace } from "../../refinement/locks/naming.js";
import type { AtomicityOptions } from "../../refinement/locks/options.js";
import {
  type AtomicitySubject,
  atomicityName,
  type LockAnswer,
  type LockReplay,
  type LockWitness,
  type RaceSubject,
} from "../api/results/lock-result.js";
import type { StoredAtomicity, StoredLockQuery, StoredRace } from "../api/results/stored-locks.js";
import type { LockPart } from "../frontends/table.js";
import { clip } from "../output/terminal/text.js";

/** A witness keeps this many characters of a line. */
const LONGEST_SOURCE_TEXT = 160;

type Report = (event: ProgressEvent) => void;

export class LockDesk {
  readonly program: LockProgram;
  private readonly checker: LockChecker;
  private listedRaces?: readonly RaceQuery[];
  private byName?: ReadonlyMap<string, AtomicityQuery>;

  constructor(readonly part: LockPart) {
    this.program = part.program();
    this.checker = new LockChecker(this.program);
  }

  atomicityQueries(): (AtomicitySubject & { readonly query: AtomicityQuery })[] {
    const { program } = this;
    return atomicityQueries(program).map((query) => {
      const named = namedAtomicity(program, query);
      return { ...this.subject(atomicityName(named)), ...named, query };
    });
  }

  /** A variable that unseen code may access has a query, numbered null, even if nothing seen conflicts. */
  raceQueries(): (RaceSubject & { readonly query: number | null })[] {
    const seen = new Map<string, number>();
    const listed = this.races.map((race, query) => {
      const { location, accesses: unplaced } = namedRace(this.program, race);
      const accesses = unplaced.map((access) => this.placed(access));
      const name = [location, ...accesses.map(({ process, op, line }) => `${process}.${op}@${line}`)].join(
        ":",
      );
      // A line may have the same access twice.
      const count = (seen.get(name) ?? 0) + 1;
      seen.set(name, count);
      return { ...this.subject(count > 1 ? `${name}:${count}` : name), location, accesses, query };
    });
    const covered = new Set(listed.map(({ location }) => location));
    const exposed = this.part.mayHide ? this.program.variables.filter((name) => !covered.has(name)) : [];
    return [
      ...listed,
      ...exposed.map((location) => ({ ...this.subject(location), location, accesses: [], query: null })),
    ];
  }

  async atomicity(query: AtomicityQuery, options: AtomicityOptions, budget: Budget, report: Report) {
    return this.answerOf(await this.checker.atomicity(query, options, budget, report));
  }

  async race(query: number | null, budget: Budget, report: Report) {
    if (query === null) return this.answerOf({ verdict: "safe", seconds: 0 });
    return this.answerOf(await this.checker.race(this.races[query], budget, report));
  }

  async replay(claim: StoredLockQuery, budget: Budget): Promise<LockReplay> {
    const steps = claim.witness?.steps ?? [];
    const failed = (message: string) => ({ ok: false, step: null, message }) as const;
    if (!("pattern" in claim) && !marksItsAccesses(claim))
      return failed("it marks other accesses than its query names");
    const wanted = "pattern" in claim ? this.claimOf(claim) : "race";
    if (!wanted) return failed("the program has no such query");
    const result = await replayStored(
      this.program,
      wanted,
      steps,
      budget,
      (line) => this.part.origin(line).line,
    );
    return result.ok ? { ok: true, witness: this.witnessOf(result.steps) } : failed(result.message);
  }

  private claimOf(claim: StoredAtomicity) {
    this.byName ??= new Map(this.atomicityQueries().map((named) => [atomicityName(named), named.query]));
    const query = this.byName.get(atomicityName(claim));
    return query && { query, otherUnit: claim.otherUnit };
  }

  private get races(): readonly RaceQuery[] {
    this.listedRaces ??= this.checker.raceQueries();
    return this.listedRaces;
  }

  private answerOf({ witness, ...outcome }: LockOutcome): LockAnswer {
    const { note, mayHide, mayInvent } = this.part;
    const doubt = { safe: mayHide, violation: mayInvent, unknown: undefined }[outcome.verdict];
    if (doubt) return { ...outcome, verdict: "unknown", reason: doubt };
    return witness ? { ...outcome, ...(note && { note }), witness: this.witnessOf(witness.steps) } : outcome;
  }

  private subject(name: string): { readonly name: string; readonly object?: string } {
    const { object } = this.part;
    return object === undefined ? { name } : { name: `${object}/${name}`, object };
  }

  private witnessOf(steps: readonly LockStep[]): LockWitness {
    const shown = steps.filter(({ marked, op }) => marked || op === "unitbegin");
    const source = [...new Set(shown.map(({ line }) => line))].map((line) => {
      const text = clip(this.part.origin(line).text.trim(), LONGEST_SOURCE_TEXT, ({ length }) => length);
      return this.placed({ line, text });
    });
    return { steps: steps.map((step) => this.placed(step)), source };
  }

  private placed<At extends { readonly line: number }>(at: At): At & { readonly file?: string } {
    if (this.part.object === undefined) return at;
    const { file, line, method } = this.part.origin(at.line);
    return { ...at, line, file, ...(method && "function" in at && { function: method }) };
  }
}

function marksItsAccesses({ location, accesses, witness }: StoredRace): boolean {
  const marked = witness?.steps.filter((step) => step.marked && step.arg === location) ?? [];
  const summary = (list: readonly { process: string; op: string }[]) =>
    JSON.stringify(list.map(({ process, op }) => `${op} ${process}`).sort());
  return summary(marked) === summary(accesses);
}
