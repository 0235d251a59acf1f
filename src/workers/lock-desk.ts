// Puts a checker's queries and answers in the user's own names and lines.
import type { Budget } from "../../cpds/budget.js";
import { type AtomicityQuery, atomicityQueries } from "../../cpds/locks/patterns.js";
import type { LockStep } from "../../cpds/locks/replay.js";
import type { ProgressEvent } from "../../refinement/events.js";
import {
  type AtomicityOptions,
  LockChecker,
  type LockOutcome,
  type RaceQuery,
} from "../../refinement/locks/checker.js";
import type { LoadedLocks } from "../frontends/table.js";
import type {
  AtomicitySubject,
  LockAnswer,
  LockWitness,
  RaceAccess,
  RaceSubject,
} from "../results/lock-result.js";
import { clip } from "../views/text.js";

/** A witness keeps this many characters of a line. */
const LONGEST_SOURCE_TEXT = 160;

type Report = (event: ProgressEvent) => void;

export class LockDesk {
  private readonly checker: LockChecker;
  private listedRaces?: readonly RaceQuery[];

  constructor(private readonly loaded: LoadedLocks) {
    this.checker = new LockChecker(loaded.program);
  }

  atomicityQueries(): (AtomicitySubject & { readonly query: AtomicityQuery })[] {
    const { program } = this.loaded;
    return atomicityQueries(program).map((query) => {
      const { pattern } = query;
      const process = program.processes[query.process].name;
      const locations = query.variables.map((variable) => program.variables[variable]);
      return { name: `${process}:${pattern}:${locations.join(",")}`, process, pattern, locations, query };
    });
  }

  raceQueries(): (RaceSubject & { readonly query: number })[] {
    const { processes, procedures, points, variables } = this.loaded.program;
    const seen = new Map<string, number>();
    return this.races.map((race, query) => {
      const location = variables[race[0].edge.arg];
      const accesses = race.map(
        ({ process, edge }): RaceAccess =>
          this.placed({
            process: processes[process].name,
            op: edge.op === "read" ? "read" : "write",
            function: procedures[points[edge.from].procedure].name,
            line: edge.line,
          }),
      );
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
      const origin = this.loaded.origin(line);
      return { ...origin, text: clip(origin.text.trim(), LONGEST_SOURCE_TEXT, ({ length }) => length) };
    });
    return { steps: steps.map((step) => this.placed(step)), source };
  }

  private placed<At extends { readonly line: number }>(at: At): At & { readonly file?: string } {
    const { file, line } = this.loaded.origin(at.line);
    return { ...at, line, ...(file !== this.loaded.file && { file }) };
  }
}
