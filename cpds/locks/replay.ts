// A small interpreter of lock programs, which shares nothing with the engines that find runs.
import { getOrAdd, reachableFrom } from "../collections.js";
import { type AtomicityQuery, accessesOf, type OtherUnit } from "./patterns.js";
import {
  canWait,
  type Edge,
  type LockMove,
  type LockProgram,
  type Operation,
  signallersOf,
  writeSideOf,
} from "./program.js";

/** A step in the user's own names. Calls and branches are left out. */
export interface LockStep {
  readonly process: string;
  readonly op: Exclude<Operation, "call" | "skip">;
  /** null for unitbegin and unitend. */
  readonly arg: string | null;
  readonly function: string;
  readonly line: number;
  readonly marked: boolean;
}

/** The run is not one of the program, or does not show what it should. */
export class NotARun extends Error {}

export function demand(holds: boolean, otherwise: string): asserts holds {
  if (!holds) throw new NotARun(`the run does not replay: ${otherwise}`);
}

interface Thread {
  /** The current point last, and under it the points to return to. Empty once the process has ended. */
  readonly stack: number[];
  /** For each lock that it holds, the edges that took it, the earliest first. */
  readonly held: Map<number, Edge[]>;
  started: boolean;
  unitDepth: number;
  /** Changes between one unit of work and the next. */
  unit: number;
}

/** The lock of `holder` that keeps `asker`, which may be the same thread, from taking `lock`. */
function obstacle(program: LockProgram, lock: number, asker: Thread, holder: Thread): number | undefined {
  const written = writeSideOf(program, lock);
  if (holder.held.has(written)) return holder === asker ? undefined : written;
  return [...holder.held.keys()].find((held) => program.writeLocks.get(held) === lock);
}

/** Runs the moves. It gives the state after them, and for each marked one, which of its process's units it lies in. */
function execute(program: LockProgram, moves: readonly LockMove[]) {
  const { points, procedures } = program;
  const threads = program.processes.map(({ main }, process): Thread => {
    const started = !program.started.has(process);
    return { stack: [procedures[main].entry], held: new Map(), started, unitDepth: 0, unit: 0 };
  });
  const unallocated = new Set(program.allocated);
  const signalled = new Set<number>();
  const isExit = (point: number | undefined) =>
    point !== undefined && procedures[points[point].procedure].exit === point;
  const marked: { move: LockMove; unit: number }[] = [];

  for (const move of moves) {
    const { process, edge } = move;
    const { op, arg, line } = edge;
    const thread = threads[process];
    demand(thread.started, `line ${line} runs before its process is started`);
    demand(
      thread.stack.pop() === edge.from && points[edge.from].edges.includes(edge),
      `the process is not at line ${line}`,
    );
    thread.stack.push(edge.to);
    if (thread.unitDepth === 0) thread.unit++;

    if (op === "call") thread.stack.push(procedures[arg].entry);
    else if (op === "start") threads[arg].started = true;
    else if (op === "join")
      demand(threads[arg].stack.length === 0, `line ${line} joins a process that has not ended`);
    else if (op === "alloc") unallocated.delete(arg);
    else if (op === "signal") signalled.add(arg);
    else if (op === "await")
      demand(signalled.has(arg), `line ${line} awaits an event that nobody has signalled`);
    else if (op === "unitbegin") thread.unitDepth++;
    else if (op === "unitend") thread.unitDepth--;
    else if (op === "unlock") {
      const takings = thread.held.get(arg);
      demand(takings !== undefined, `line ${line} releases a lock that its process does not hold`);
      if (takings.length > 1) takings.pop();
      else thread.held.delete(arg);
    } else if (op === "lock") {
      demand(
        !unallocated.has(writeSideOf(program, arg)) &&
          threads.every((holder) => obstacle(program, arg, thread, holder) === undefined),
        `the lock in line ${line} is not available`,
      );
      getOrAdd(thread.held, arg, () => []).push(edge);
    }
    while (isExit(thread.stack.at(-1))) thread.stack.pop();
    if (move.marked) marked.push({ move, unit: thread.unit });
  }
  return { marked, threads, signalled };
}

/** The name that a step with this edge shows. */
export function argumentName(
  { variables, locks, events, processes }: LockProgram,
  { op, arg }: Edge,
): string | null {
  if (op === "read" || op === "write") return variables[arg];
  if (op === "signal" || op === "await") return events[arg];
  return op === "start" || op === "join" ? processes[arg].name : (locks[arg] ?? null);
}

export function stepsOf(program: LockProgram, moves: readonly LockMove[]): LockStep[] {
  const { processes, procedures, points } = program;
  return moves.flatMap(({ process, edge, marked }) => {
    const { from, op, line } = edge;
    if (op === "call" || op === "skip") return [];
    return {
      process: processes[process].name,
      op,
      arg: argumentName(program, edge),
      function: procedures[points[from].procedure].name,
      line,
      marked,
    };
  });
}

/** Throws NotARun unless the moves are a run whose marked accesses are the query's pattern. */
export function replayViolation(
  program: LockProgram,
  query: AtomicityQuery,
  otherUnit: OtherUnit,
  moves: readonly LockMove[],
): LockStep[] {
  const { marked } = execute(program, moves);
  const accesses = accessesOf(query.pattern);
  demand(marked.length === accesses.length, "it marks the wrong number of accesses");
  accesses.forEach(({ op, primed, location }, index) => {
    const { move, unit } = marked[index];
    const first = marked[accesses.findIndex((access) => access.primed === primed)];
    demand(
      move.edge.op === op && move.edge.arg === query.variables[location],
      `line ${move.edge.line} is not the pattern's access`,
    );
    demand(
      (move.process !== query.process) === primed && move.process === first.move.process,
      `line ${move.edge.line} is run by the wrong process`,
    );
    demand(
      unit === first.unit || (primed && otherUnit === "any"),
      `line ${move.edge.line} lies in another unit of work`,
    );
  });
  return stepsOf(program, moves);
}

/** Throws NotARun unless the moves are a run that ends with two marked, conflicting accesses by two processes. */
export function replayRace(program: LockProgram, moves: readonly LockMove[]): LockStep[] {
  demand(
    execute(program, moves).marked.length === 2 && moves.slice(-2).every(({ marked }) => marked),
    "it does not end with two marked accesses",
  );
  const [first, second] = moves.slice(-2);
  const ops = [first.edge.op, second.edge.op].sort().join();
  demand(
    first.process !== second.process && first.edge.arg === second.edge.arg,
    "its accesses are not to one variable by two processes",
  );
  demand(ops === "read,write" || ops === "write,write", "its accesses do not conflict");
  return stepsOf(program, moves);
}

/** A process of a deadlock, in front of the edge that it cannot take. */
interface Wait {
  readonly process: number;
  readonly edge: Edge;
  /** Those that wait too or have ended, and that hold it up. For a lock, with the edge that took what is in the way. */
  readonly blockers: readonly {
    readonly process: number;
    readonly since?: Edge;
    readonly hasEnded: boolean;
  }[];
}

/** Throws NotARun unless the unmarked moves are a run after which the marked ones, which come last, can never be made. */
export function replayDeadlock(
  program: LockProgram,
  moves: readonly LockMove[],
  signallers = signallersOf(program),
): Wait[] {
  const waiting = moves.filter(({ marked }) => marked);
  const { marked, threads, signalled } = execute(program, moves.slice(0, moves.length - waiting.length));
  const waiters = new Set(waiting.map(({ process }) => process));
  demand(
    waiting.length > 0 && marked.length === 0 && waiters.size === waiting.length,
    "it does not end with one wait for each process of a deadlock",
  );
  const hasEnded = (process: number) => threads[process].stack.length === 0;
  const standsStill = (process: number) => waiters.has(process) || hasEnded(process);

  const blockersOf = (thread: Thread, { op, arg }: Edge): { process: number; since?: Edge }[] => {
    if (op === "join") return waiters.has(arg) ? [{ process: arg }] : [];
    if (op === "await") {
      const all = signallers[arg];
      const isHopeless = !signalled.has(arg) && all.every(standsStill) && !all.every(hasEnded);
      return isHopeless ? all.map((process) => ({ process })) : [];
    }
    return threads.flatMap((holder, process) => {
      const lock = obstacle(program, arg, thread, holder);
      return lock !== undefined && standsStill(process) ? { process, since: holder.held.get(lock)?.[0] } : [];
    });
  };
  const waits = waiting.map(({ process, edge }) => {
    const thread = threads[process];
    const { name } = program.processes[process];
    const isThere = thread.stack.at(-1) === edge.from && program.points[edge.from].edges.includes(edge);
    demand(thread.started && isThere && canWait(edge), `${name} does not wait at line ${edge.line}`);
    const blockers = blockersOf(thread, edge).map((each) => ({ ...each, hasEnded: hasEnded(each.process) }));
    demand(blockers.length > 0, `${name} need not wait for ever at line ${edge.line}`);
    return { process, edge, blockers };
  });

  const next = (process: number) =>
    waits.find((wait) => wait.process === process)?.blockers.map((each) => each.process) ?? [];
  const isCause = ({ process, edge, blockers }: Wait) =>
    edge.op === "lock" &&
    (blockers.some((each) => each.hasEnded) || reachableFrom(next(process), next).has(process));
  demand(
    waits.some(isCause) || waits.every(({ edge }) => edge.op === "join"),
    "its processes wait only for events",
  );
  return waits;
}
