// Builds the run itself from behaviours that are known to interleave.

import type { Budget, Task } from "../../../cpds/budget.js";
import { sortedSet } from "../../../cpds/collections.js";
import { type LockMove, type LockProgram, writeSideOf } from "../../../cpds/locks/program.js";
import { LimitReached } from "../../../cpds/reason.js";
import { itemsOf } from "../../../cpds/saturation/trace.js";
import { ACCESS, signalEvent } from "./histories.js";
import { type LockSets, NO_LOCKS } from "./lock-sets.js";
import { firstPositions, type Rules, Scheduler, type Timeline } from "./schedule.js";
import { type Behaviour, eventOf } from "./summary.js";

const MAX_MOVES = 200_000;

interface MoveTimeline extends Timeline {
  /** null at the tick that is the process's end, and at the one where it comes to stay. */
  readonly moves: (LockMove | null)[];
}

/** Lists the moves of a behaviour, until it has given all its events and holds no lock. */
function unfold(process: number, { history, steps }: Behaviour, locks: LockSets): MoveTimeline {
  const timeline: MoveTimeline = { process, held: [], events: [], moves: [] };
  const add = (held: number, event: number | undefined, move: LockMove | null) => {
    timeline.held.push(held);
    timeline.events.push(event);
    timeline.moves.push(move);
  };
  const counts = new Map<number, number>();
  let [held, given] = [NO_LOCKS, 0];
  for (const { edge, marked } of itemsOf(steps)) {
    if (given === history.events.length && held === NO_LOCKS) break;
    if (timeline.moves.length === MAX_MOVES) return timeline;
    if (edge.op === "lock" || edge.op === "unlock") {
      const count = (counts.get(edge.arg) ?? 0) + (edge.op === "lock" ? 1 : -1);
      // Only a saturated count leads here.
      if (count < 0) return timeline;
      if (count > 0) counts.set(edge.arg, count);
      else counts.delete(edge.arg);
      // A write lock comes before its read lock, or else that would look like an upgrade.
      held =
        edge.op === "lock"
          ? locks.under(locks.taken(process, edge.arg), held)
          : locks.heldBy(process, sortedSet(counts.keys()));
    }
    const event = marked ? ACCESS : eventOf(edge);
    if (event !== undefined && event === history.events[given]) given++;
    add(held, event, { process, edge, marked });
  }
  for (const event of history.events.slice(given)) add(held, event, null);
  return timeline;
}

/** Drops every move that the accesses do not depend on. What is left of a process is a prefix of its moves. */
function essential(
  program: LockProgram,
  run: readonly { process: number; move: LockMove | null; changesLocks: boolean; stays: boolean }[],
): LockMove[] {
  const needed = new Set<number>();
  const awaited = new Set<string>();
  const firstAt = firstPositions(run.map(({ move }) => (move ? eventOf(move.edge) : undefined)));
  const kept: LockMove[] = [];
  for (let index = run.length - 1; index >= 0; index--) {
    const { process, move, changesLocks, stays } = run[index];
    if (!move) {
      if (stays || awaited.has(`end ${process}`)) needed.add(process);
      if (stays) awaited.add(`${signalEvent("start", process)}`);
      continue;
    }
    const { op, arg } = move.edge;
    const [takes, frees] = [changesLocks && op === "lock", changesLocks && op === "unlock"];
    const lock = writeSideOf(program, arg);
    const event = eventOf(move.edge);
    const signals = event !== undefined && firstAt.get(event) === index && awaited.has(`${event}`);
    if (move.marked || signals || (frees && awaited.has(`free ${lock}`))) needed.add(process);
    if (!needed.has(process)) continue;
    kept.push(move);
    awaited.add(`${signalEvent("start", process)}`);
    if (takes) awaited.add(`free ${lock}`).add(`${signalEvent("alloc", lock)}`);
    if (op === "await") awaited.add(`${signalEvent("signal", arg)}`);
    if (op === "join") awaited.add(`end ${arg}`);
  }
  return kept.reverse();
}

/** null if the moves take locks that the histories did not show, and those rule out every schedule. */
export function* interleave(
  program: LockProgram,
  processes: readonly number[],
  behaviours: readonly Behaviour[],
  rules: Rules,
  locks: LockSets,
  budget: Budget,
): Task<LockMove[] | null> {
  const timelines = behaviours.map((behaviour, index) => unfold(processes[index], behaviour, locks));
  const turns = yield* new Scheduler(timelines, rules, locks, budget).search();
  if (!turns) {
    if (timelines.every(({ moves }) => moves.length < MAX_MOVES)) return null;
    throw new LimitReached(
      "size",
      `the run that was found has over ${MAX_MOVES} moves and was not replayed`,
      "try a smaller program",
    );
  }
  const next = timelines.map(() => 0);
  const run = turns.flatMap(({ timeline, until }) => {
    const { process, moves, held, events } = timelines[timeline];
    const from = next[timeline];
    next[timeline] = until;
    return moves.slice(from, until).map((move, offset) => {
      const changesLocks = held[from + offset] !== (held[from + offset - 1] ?? NO_LOCKS);
      return { process, move, changesLocks, stays: events[from + offset] === ACCESS };
    });
  });
  return essential(program, run);
}
