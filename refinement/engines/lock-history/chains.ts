// Locks that do not nest (Kahlon 2011). The histories of a specialised program are relaxed, which adds runs, and less
// so in each round. A round decides if it finds no run, or one that replays. With bounded chains, only finitely many
// histories are easiest (Higman's lemma), so the last round needs no relaxation.
import { originalMoves, specialise } from "../../../abstractions/locks/specialise.js";
import type { Budget, Task } from "../../../cpds/budget.js";
import { getOrAdd } from "../../../cpds/collections.js";
import { type LockMove, type LockProgram, nests } from "../../../cpds/locks/program.js";
import { NotARun } from "../../../cpds/locks/replay.js";
import { LimitReached } from "../../../cpds/reason.js";
import { LockAnalysis } from "./analysis.js";

/** `work` bounds the summary of one process, together with WORK_PER_POINT. */
const ROUNDS = [
  { ends: 1, saturation: 2, work: Infinity },
  { ends: 4, saturation: 3, work: 3e6 },
  { ends: 12, saturation: 5, work: 3e6 },
  { ends: 48, saturation: 20, work: 1e7 },
  { ends: Infinity, saturation: 64, work: 1e7 },
];
const WORK_PER_POINT = 1000;
const ROUNDS_IF_GENERATED = 3;

/** By round. The queries of a program share its analyses, so they must be asked one at a time. */
const analyses = new WeakMap<LockProgram, Map<number, LockAnalysis>>();

function analysisOf(program: LockProgram, round: number): LockAnalysis {
  const { ends, work } = ROUNDS[round];
  const relaxation = { ends, maxWork: work + WORK_PER_POINT * program.points.length };
  const byRound = getOrAdd(analyses, program, () => new Map<number, LockAnalysis>());
  return getOrAdd(byRound, round, () => new LockAnalysis(program, nests(program) ? undefined : relaxation));
}

/** A run that `ask` finds and `replay` accepts, or null if there is none. `replay` throws NotARun. */
export function* findRun(
  program: LockProgram,
  ask: (analysis: LockAnalysis) => Task<LockMove[] | null>,
  replay: (run: readonly LockMove[]) => unknown,
  budget: Budget,
): Task<LockMove[] | null> {
  if (nests(program)) return yield* ask(analysisOf(program, 0));
  for (const [round, { saturation }] of ROUNDS.entries()) {
    if (program.generated && round === ROUNDS_IF_GENERATED) break;
    const specialised = yield* specialise(program, saturation, budget);
    try {
      const found = yield* ask(analysisOf(specialised.program, round));
      const run = found && originalMoves(found);
      if (run) replay(run);
      return run;
    } catch (error) {
      if (!(error instanceof NotARun)) throw error;
    }
  }
  throw new LimitReached("size", "the chains of locks, or their counts, grow without bound");
}
