// Locks that do not nest (Kahlon 2011). The histories of a specialised program are relaxed, which adds runs, and less
// so in each round. A round decides if it finds no run, or one that replays. With bounded chains, only finitely many
// histories are easiest (Higman's lemma), so the last round needs no relaxation.
import { type Counting, originalMoves, specialise } from "../../../abstractions/locks/specialise.js";
import type { Budget, Task } from "../../../cpds/budget.js";
import { getOrAdd } from "../../../cpds/collections.js";
import { countBoundsOf } from "../../../cpds/locks/counts.js";
import { type LockMove, type LockProgram, nests } from "../../../cpds/locks/program.js";
import { NotARun } from "../../../cpds/locks/replay.js";
import { LimitReached } from "../../../cpds/reason.js";
import { LockAnalysis } from "./analysis.js";

interface Round {
  readonly counting: Counting;
  /** How many states a segment keeps at either end. */
  readonly ends: number;
  /** For the summary of one process, and for each step of a query, besides WORK_PER_POINT. */
  readonly work: number;
}

interface Stage {
  readonly round: Round;
  analysis?: LockAnalysis;
}

const WORK_PER_POINT = 2000;

/** Leaks multiply the copies of a procedure by each lock that leaks. These rounds avoid that, and decide most queries. */
const LEAK_ROUNDS: readonly Round[] = [
  { counting: "least", ends: 1, work: Infinity },
  { counting: "balanced", ends: 1, work: 3e7 },
  { counting: "least", ends: 4, work: 3e6 },
  { counting: "balanced", ends: 4, work: 3e6 },
];
const SHORT_ROUNDS: readonly Round[] = [
  { counting: 2, ends: 1, work: 3e7 },
  { counting: 3, ends: 4, work: 2e6 },
  { counting: 5, ends: 12, work: 5e5 },
];
const LONG_ROUNDS: readonly Round[] = [
  { counting: 20, ends: 48, work: 1e7 },
  { counting: 64, ends: Infinity, work: 1e7 },
];

/** Whether the path through some procedure decides by how much it changes a count. */
function leaks(program: LockProgram): boolean {
  const differ = ([least, most]: readonly number[]) => least !== most;
  return [...countBoundsOf(program).values()].some((bounds) =>
    program.procedures.some((_, procedure) => differ(bounds.changes(procedure))),
  );
}

/** The queries of a program share its analyses, so they must be asked one at a time. */
const nestedAnalyses = new WeakMap<LockProgram, LockAnalysis>();
const plans = new WeakMap<LockProgram, readonly Stage[]>();

function planOf(program: LockProgram): Stage[] {
  const rounds = [
    ...(leaks(program) ? LEAK_ROUNDS : []),
    ...SHORT_ROUNDS,
    ...(program.generated ? [] : LONG_ROUNDS),
  ];
  return rounds.map((round) => ({ round }));
}

export interface Question {
  ask(analysis: LockAnalysis): Task<LockMove[] | null>;
  /** Throws NotARun. */
  replay(run: readonly LockMove[]): unknown;
  /** A run may be one only because of the locks that it holds, as a deadlock is. */
  readonly needsLocks?: boolean;
}

/** A run that answers the question, or null if there is none. */
export function* findRun(
  program: LockProgram,
  { ask, replay, needsLocks }: Question,
  budget: Budget,
): Task<LockMove[] | null> {
  if (nests(program)) return yield* ask(getOrAdd(nestedAnalyses, program, () => new LockAnalysis(program)));
  for (const stage of getOrAdd(plans, program, () => planOf(program))) {
    const { counting, ends, work } = stage.round;
    if (counting === "least" && needsLocks) continue;
    // The refinement loop is quicker than this round, but it does not take deadlocks.
    if (program.generated && !needsLocks && stage.round === SHORT_ROUNDS.at(-1)) break;
    try {
      const copy = (yield* specialise(program, counting, budget)).program;
      stage.analysis ??= new LockAnalysis(copy, {
        ends,
        maxWork: work + WORK_PER_POINT * copy.points.length,
      });
      const found = yield* ask(stage.analysis);
      if (!found && counting === "balanced") continue;
      const run = found && originalMoves(found);
      if (run) replay(run);
      return run;
    } catch (error) {
      const isTooLarge = error instanceof LimitReached && error.limit === "size";
      // The long rounds allow the same work, and each has more histories than the one before.
      const isHopeless = isTooLarge && LONG_ROUNDS.includes(stage.round);
      if (isHopeless || !(isTooLarge || error instanceof NotARun)) throw error;
    }
  }
  throw new LimitReached("size", "the chains of locks, or their counts, grow too long to decide");
}
