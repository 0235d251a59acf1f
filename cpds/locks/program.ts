// Processes that share variables and reentrant locks, as control-flow graphs (Kidd 2009, section 5.5).
// Locks, variables, processes, procedures and points are indices into the program's tables.
import { getOrAdd, reachableFrom } from "../collections.js";

/**
 * The argument is a variable for read and write, a lock for lock, unlock and alloc, a process for
 * start and join, an event for signal and await, and a procedure for call.
 */
export type Operation =
  | "read"
  | "write"
  | "lock"
  | "unlock"
  | "unitbegin"
  | "unitend"
  | "start"
  | "join"
  | "alloc"
  | "signal"
  | "await"
  | "call"
  | "skip";

export interface Edge {
  readonly from: number;
  /** For a call, where it returns to. */
  readonly to: number;
  readonly op: Operation;
  /** -1 where the operation has none. */
  readonly arg: number;
  readonly line: number;
  /** In a specialised program: the edge that this is a copy of. */
  readonly original?: Edge;
  /** In a specialised program, for a call: the caller's locks that the callee's points do not list. */
  readonly kept?: readonly number[];
  /** A trylock: it takes its lock like any other, but no process waits at it. */
  readonly tries?: true;
}

/** Whether a process can be held up in front of the edge, as a part of a deadlock. */
export const canWait = ({ op, tries }: Edge) => (op === "lock" && !tries) || op === "join" || op === "await";

export interface Point {
  readonly procedure: number;
  readonly edges: readonly Edge[];
  /**
   * The locks that this procedure has taken and not released, outermost first, with repeats. With loose locks that
   * depends on the path, so the list is empty until the program is specialised.
   */
  readonly locks: readonly number[];
  /** How many units this procedure has begun and not ended. */
  readonly units: number;
}

export interface Procedure {
  readonly name: string;
  readonly entry: number;
  /** It has no edges and no units. */
  readonly exit: number;
}

export interface LockProgram {
  readonly locks: readonly string[];
  /** For each read lock, the lock whose shared side it is. */
  readonly writeLocks: ReadonlyMap<number, number>;
  readonly events: readonly string[];
  readonly variables: readonly string[];
  readonly sets: readonly { readonly name: string; readonly variables: readonly number[] }[];
  readonly processes: readonly { readonly name: string; readonly main: number }[];
  readonly procedures: readonly Procedure[];
  readonly points: readonly Point[];
  /** None if all locks nest within their functions. Otherwise those that are taken or released other than by a block. */
  readonly looseLocks: ReadonlySet<number>;
  /** A front end made it, and may ask very many queries, so none is given much work. */
  readonly generated: boolean;
  /** The processes that some `start` names, even one that never runs. They wait for the first such start. */
  readonly started: ReadonlySet<number>;
  /** The locks that some `alloc` names. They and their read locks cannot be taken before the first such alloc. */
  readonly allocated: ReadonlySet<number>;
}

/** A read or a write, by one process. */
export interface Access {
  readonly process: number;
  readonly edge: Edge;
}

/** One step of a run: a process takes an edge. Returns are not listed. */
export interface LockMove {
  readonly process: number;
  readonly edge: Edge;
  /** One of the accesses that the query is about. */
  readonly marked: boolean;
}

/** The lock itself, unless it is a read lock. */
export const writeSideOf = ({ writeLocks }: LockProgram, lock: number) => writeLocks.get(lock) ?? lock;

/** A process that holds only the shared side of a lock waits for ever if it asks for the lock itself. */
export const isUpgrade = ({ writeLocks }: LockProgram, held: readonly number[], lock: number) =>
  !held.includes(lock) && held.some((each) => writeLocks.get(each) === lock);

export const isAccess = ({ op }: Edge) => op === "read" || op === "write";

export const isUnitBound = ({ op }: Pick<Edge, "op">) => op === "unitbegin" || op === "unitend";

export const nests = ({ looseLocks }: LockProgram) => looseLocks.size === 0;

/** The locks that are held throughout a call, besides those that the callee's points list. */
export const keptAcross = ({ points }: LockProgram, call: Edge) => call.kept ?? points[call.from].locks;

export const edgesOf = (program: LockProgram, process: number) =>
  [...pointsOf(program, process)].flatMap((point) => program.points[point].edges);

/** The exit of its main, which a specialised program has once for each set of locks that it can end with. */
export function endsOf({ procedures, processes }: LockProgram, process: number): number[] {
  const { entry } = procedures[processes[process].main];
  return procedures.flatMap((procedure) => (procedure.entry === entry ? procedure.exit : []));
}

/** For each event, the processes whose code signals it. */
export type Signallers = readonly (readonly number[])[];

export function signallersOf(program: LockProgram): Signallers {
  const signallers = program.events.map(() => new Set<number>());
  for (const process of program.events.length > 0 ? program.processes.keys() : [])
    for (const { op, arg } of edgesOf(program, process)) if (op === "signal") signallers[arg].add(process);
  return signallers.map((each) => [...each]);
}

/** The points that a process's control flow leads to, whether or not the calls on the way return. */
export function pointsOf(program: LockProgram, process: number): Set<number> {
  const { procedures, processes, points } = program;
  const reached = new Set([procedures[processes[process].main].entry]);
  for (const point of reached) {
    for (const { to, op, arg } of points[point].edges) {
      reached.add(to);
      if (op === "call") reached.add(procedures[arg].entry);
    }
  }
  return reached;
}

/** The procedures with such a point, and their callers. */
export function leadingTo(
  { points }: LockProgram,
  isWanted: (point: Point, index: number) => boolean,
): Set<number> {
  const callers = new Map<number, number[]>();
  for (const { procedure, edges } of points)
    for (const { op, arg } of edges) if (op === "call") getOrAdd(callers, arg, () => []).push(procedure);
  const own = points.filter(isWanted).map(({ procedure }) => procedure);
  return reachableFrom(own, (procedure) => callers.get(procedure) ?? []);
}
