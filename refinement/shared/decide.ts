// Answers one query of a shared-memory program.

import type { BooleanProgram, BooleanQuery, BooleanRun } from "../../cpds/boolean/program.js";
import { replayBoolean } from "../../cpds/boolean/replay.js";
import type { Budget, Task } from "../../cpds/budget.js";
import { Context } from "../context.js";
import { conclude } from "../decide.js";
import type { Outcome, ProgressEvent } from "../events.js";
import { pursueShared, type SharedOptions } from "./plan.js";

export interface SharedOutcome extends Omit<Outcome, "witness"> {
  /** Present exactly when the verdict is reachable; it has been replayed. */
  readonly run?: BooleanRun;
  /** The thread that meets the target, if it is one thread's. */
  readonly thread?: number | null;
  /** The verdict is unknown because no run within the bounds reaches the target, and the bounds cut some off. */
  readonly exhausted?: true;
}

/** A limit gives the verdict unknown; an exception is a fault in cpds. */
export function decideShared(
  program: BooleanProgram,
  query: BooleanQuery,
  options: SharedOptions,
  budget: Budget,
  onProgress: (event: ProgressEvent) => void = () => {},
): Promise<SharedOutcome> {
  const context = new Context(budget, onProgress);
  function* replayed(): Task<Omit<SharedOutcome, "seconds" | "rounds" | "states" | "peakNodes">> {
    const finding = yield* pursueShared(program, query, options, context);
    return finding.verdict === "reachable"
      ? { ...finding, thread: replayBoolean(program, query.target, finding.run) }
      : finding;
  }
  return conclude(replayed(), context);
}
