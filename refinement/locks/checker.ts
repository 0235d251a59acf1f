// Answers the queries of one lock program. Keep one checker for all of them: they share their work.

import { type Budget, drive, limitOf, type Task } from "../../cpds/budget.js";
import { getOrAdd } from "../../cpds/collections.js";
import type { AtomicityQuery } from "../../cpds/locks/patterns.js";
import type { LockMove, LockProgram } from "../../cpds/locks/program.js";
import { type LockStep, replayRace, replayViolation } from "../../cpds/locks/replay.js";
import { type Access, LockAnalysis } from "../engines/lock-history/analysis.js";
import type { ProgressEvent } from "../events.js";
import { statusReporter } from "../status.js";
import type { AtomicityOptions } from "./options.js";

export interface LockOutcome {
  readonly verdict: "violation" | "safe" | "unknown";
  /** Why the verdict is unknown, and what to try. */
  readonly reason?: string;
  readonly seconds: number;
  /** Present exactly for a violation; it has been replayed on the program. */
  readonly witness?: { readonly steps: readonly LockStep[] };
}

/** Two accesses to one variable by different processes, at least one of them a write. */
export type RaceQuery = readonly [Access, Access];

async function outcomeOf(
  find: () => Promise<LockMove[] | null>,
  replay: (moves: readonly LockMove[]) => LockStep[],
  budget: Budget,
): Promise<LockOutcome> {
  try {
    budget.reserve(0);
    const moves = await find();
    if (!moves) return { verdict: "safe", seconds: budget.seconds };
    return { verdict: "violation", witness: { steps: replay(moves) }, seconds: budget.seconds };
  } catch (error) {
    const reached = limitOf(error);
    if (!reached) throw error;
    return { verdict: "unknown", reason: reached.message, seconds: budget.seconds };
  }
}

export class LockChecker {
  private readonly analysis: LockAnalysis;

  constructor(readonly program: LockProgram) {
    this.analysis = new LockAnalysis(program);
  }

  /** A limit gives the verdict unknown; an exception is a fault in cpds. */
  atomicity(
    query: AtomicityQuery,
    options: AtomicityOptions,
    budget: Budget,
    onProgress?: (event: ProgressEvent) => void,
  ): Promise<LockOutcome> {
    const { engine, otherUnit = "same", policy, abstraction, maxBound } = options;
    const find = async () => {
      if (engine !== "cpds")
        return this.run(this.analysis.violation(query, otherUnit, budget), budget, onProgress);
      const { violationByRefinement } = await import("./cpds-engine.js");
      const search = { policy, abstraction, maxBound };
      return violationByRefinement(this.program, query, otherUnit, search, budget, onProgress);
    };
    return outcomeOf(find, (moves) => replayViolation(this.program, query, otherUnit, moves), budget);
  }

  /** Every pair of conflicting accesses, by variable, then by process and line. */
  raceQueries(): RaceQuery[] {
    const byVariable = new Map<number, Access[]>();
    for (const process of this.program.processes.keys()) {
      const inOrder = this.analysis
        .accessesBy(process)
        .sort((a, b) => a.edge.line - b.edge.line || a.edge.from - b.edge.from);
      for (const access of inOrder) getOrAdd(byVariable, access.edge.arg, () => []).push(access);
    }
    const conflict = (one: Access, other: Access) =>
      one.process < other.process && (one.edge.op === "write" || other.edge.op === "write");
    return [...byVariable]
      .sort(([a], [b]) => a - b)
      .flatMap(([, accesses]) =>
        accesses.flatMap((one) =>
          accesses.filter((other) => conflict(one, other)).map((other): RaceQuery => [one, other]),
        ),
      );
  }

  race(
    [first, second]: RaceQuery,
    budget: Budget,
    onProgress?: (event: ProgressEvent) => void,
  ): Promise<LockOutcome> {
    const find = () => this.run(this.analysis.race(first, second, budget), budget, onProgress);
    return outcomeOf(find, (moves) => replayRace(this.program, moves), budget);
  }

  private run<T>(task: Task<T>, budget: Budget, onProgress?: (event: ProgressEvent) => void): Promise<T> {
    return drive(
      task,
      statusReporter(budget, (seconds) =>
        onProgress?.({ type: "status", seconds, states: 0, nodes: 0, bytes: budget.bytes }),
      ),
    );
  }
}
