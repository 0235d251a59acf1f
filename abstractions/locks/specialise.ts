// A program whose locks do not nest, as one in which each point knows its locks: a procedure is copied for each way
// in which it can be entered and left (Sharir and Pnueli's functional approach, over the counts of the locks).
import type { Budget, Task } from "../../cpds/budget.js";
import { getOrAdd, Numbering, reachableFrom } from "../../cpds/collections.js";
import type { Edge, LockMove, LockProgram, Point, Procedure } from "../../cpds/locks/program.js";
import { LimitReached } from "../../cpds/reason.js";
import { BalancedCounts, type Count, Counts, LeastCounts } from "./counts.js";

/** The copies may have this many points more than eight times the original's. */
const MAX_EXTRA_POINTS = 200_000;
const MAX_EXTRA_POINTS_IF_GENERATED = 20_000;

/** A count for each lock. Equal ones are the same object. */
interface Holding {
  readonly counts: readonly Count[];
  readonly locks: readonly number[];
}

/** A procedure, entered with certain counts. */
interface Context {
  readonly procedure: number;
  readonly entry: Holding;
  readonly states: Map<Holding, Map<number, State>>;
  readonly exits: State[];
  readonly callers: { readonly from: State; readonly edge: Edge; readonly kept: readonly number[] }[];
}

interface State {
  readonly context: Context;
  readonly point: number;
  readonly holding: Holding;
  readonly steps: Step[];
  readonly predecessors: State[];
}

interface Step {
  readonly edge: Edge;
  /** null if the step never completes. */
  readonly to: State | null;
  /** For a call; `exit` is null if the callee does not return. */
  readonly call?: { readonly callee: Context; readonly exit: State | null; readonly kept: readonly number[] };
}

export interface Specialised {
  readonly program: LockProgram;
  /** The locks whose counts are not always exact.  */
  readonly saturated: ReadonlySet<number>;
}

class Specialiser {
  private readonly holdings = new Map<string, Holding>();
  private readonly contexts = new Map<Holding, Map<number, Context>>();
  private readonly states: State[] = [];
  private readonly saturated = new Set<number>();

  constructor(
    private readonly original: LockProgram,
    private readonly counts: Counts,
    private readonly budget: Budget,
  ) {}

  *run(): Task<Specialised> {
    const { original, budget } = this;
    const nothing = this.holding(original.locks.map(() => 0));
    const mains = original.processes.map(({ main }) => this.context(main, nothing));
    for (const state of this.states) {
      for (const edge of original.points[state.point].edges) this.follow(state, edge);
      if (original.procedures[state.context.procedure].exit === state.point) {
        state.context.exits.push(state);
        for (const caller of state.context.callers) this.returnTo(caller, state);
      }
      this.checkSize(this.states.length);
      if (budget.spend(32)) yield;
    }
    return { program: yield* this.copy(mains), saturated: this.saturated };
  }

  private checkSize(points: number): void {
    const extra = this.original.generated ? MAX_EXTRA_POINTS_IF_GENERATED : MAX_EXTRA_POINTS;
    if (points <= extra + 8 * this.original.points.length) return;
    const message = "the locks that do not nest can be held in too many combinations";
    throw new LimitReached("size", message, "try a smaller program");
  }

  private holding(counts: readonly Count[]): Holding {
    return getOrAdd(this.holdings, counts.join(), () => {
      for (const [lock, count] of counts.entries()) if (count < 0) this.saturated.add(lock);
      return { counts, locks: [...counts.keys()].filter((lock) => counts[lock] !== 0) };
    });
  }

  private context(procedure: number, entry: Holding): Context {
    const byProcedure = getOrAdd(this.contexts, entry, () => new Map<number, Context>());
    return getOrAdd(byProcedure, procedure, () => {
      const context = { procedure, entry, states: new Map(), exits: [], callers: [] };
      this.entryOf(context);
      return context;
    });
  }

  private entryOf(context: Context): State {
    return this.state(context, this.original.procedures[context.procedure].entry, context.entry);
  }

  private state(context: Context, point: number, holding: Holding): State {
    const byPoint = getOrAdd(context.states, holding, () => new Map<number, State>());
    return getOrAdd(byPoint, point, () => {
      const state = { context, point, holding, steps: [], predecessors: [] };
      this.states.push(state);
      return state;
    });
  }

  private link(from: State, edge: Edge, holding: Holding, call?: Step["call"]): void {
    for (const each of this.settled(from.context, edge, holding)) {
      const to = this.state(from.context, edge.to, each);
      from.steps.push({ edge, to, call });
      to.predecessors.push(from);
    }
  }

  /** Counts are widened where a loop may close, and checked at an exit. Unless a program is reduced, those edges are skips. */
  private settled({ procedure, entry }: Context, { op, from, to }: Edge, holding: Holding): Holding[] {
    const isExit = this.original.procedures[procedure].exit === to;
    if (op !== "skip" && !isExit && to > from) return [holding];
    return this.choices(holding, (lock, count) => {
      const left = isExit ? this.counts.atExit(lock, entry.counts[lock], count, procedure) : count;
      return left === undefined ? [] : this.counts.widened(lock, left, to);
    });
  }

  /** Every way to replace the count of each loose lock by one of its `options`. */
  private choices(holding: Holding, options: (lock: number, count: Count) => readonly Count[]): Holding[] {
    let all = [holding];
    for (const lock of this.original.looseLocks) {
      const counts = options(lock, holding.counts[lock]);
      if (counts.length === 1 && counts[0] === holding.counts[lock]) continue;
      all = all.flatMap((each) => counts.map((count) => this.holding(each.counts.with(lock, count))));
      this.checkSize(all.length);
    }
    return all;
  }

  private follow(from: State, edge: Edge): void {
    const { holding } = from;
    const { op, arg } = edge;
    const changed = (count: Count) => this.holding(holding.counts.with(arg, count));
    let after = [holding];
    if (op === "call") {
      this.call(from, edge);
      return;
    }
    if (op === "lock" && this.counts.waitsForEver(holding.locks, arg)) {
      from.steps.push({ edge, to: null });
      return;
    }
    if (op === "lock") after = [changed(this.counts.afterLock(holding.counts[arg]))];
    else if (op === "unlock") after = this.counts.afterUnlock(holding.counts[arg]).map(changed);
    for (const each of after) this.link(from, edge, each);
  }

  private call(from: State, edge: Edge): void {
    const { counts, locks } = from.holding;
    const handovers = counts.map((count, lock) => this.counts.handOver(lock, count, edge.arg));
    const callee = this.context(edge.arg, this.holding(handovers.map(({ handed }) => handed)));
    const caller = { from, edge, kept: locks.filter((lock) => handovers[lock].isKept) };
    // It stands only if the callee has no exit that fits.
    from.steps.push({ edge, to: null, call: { callee, exit: null, kept: caller.kept } });
    callee.callers.push(caller);
    for (const exit of callee.exits) this.returnTo(caller, exit);
  }

  private returnTo({ from, edge, kept }: Context["callers"][number], exit: State): void {
    const callee = exit.context;
    const after = this.choices(from.holding, (lock, before) => {
      const [handed, returned] = [callee.entry.counts[lock], exit.holding.counts[lock]];
      const count = this.counts.afterCall(lock, before, handed, returned, callee.procedure);
      return count === undefined ? [] : [count];
    });
    for (const each of after) this.link(from, edge, each, { callee, exit, kept });
    this.budget.charge(16);
  }

  /**
   * A procedure has one exit, so a context is copied for each of its exits. The copy for the first has all the states,
   * and serves the runs that stop in it. The others have only the states that lead to their exit.
   */
  private *copy(mains: readonly Context[]): Task<LockProgram> {
    const { original } = this;
    const points: Point[] = [];
    const procedures: Procedure[] = [];
    const copies = new Numbering<{ context: Context; exit: State | null; isMain: boolean }>();
    const processes = original.processes.map(({ name }, process) => ({
      name,
      main: copies.numberOf(process, { context: mains[process], exit: null, isMain: true }),
    }));
    /** A process ends at any exit of its main. Each gets a procedure of its own, to be the exit of. */
    const endings: { point: number; procedure: Procedure }[] = [];

    for (const [procedure, { context, exit, isMain }] of copies.values.entries()) {
      const isWhole = exit === null || exit === context.exits[0];
      const states = isWhole
        ? [...context.states.values()].flatMap((byPoint) => [...byPoint.values()])
        : [...reachableFrom([exit], ({ predecessors }) => predecessors)];
      states.sort((a, b) => a.point - b.point);
      const numbers = new Map(states.map((state, index) => [state, points.length + index]));
      const deadEnds: Point[] = [];
      const first = points.length;
      const deadEnd = (locks: readonly number[], units: number) =>
        first + states.length + deadEnds.push({ procedure, edges: [], locks, units }) - 1;

      for (const [state, from] of numbers) {
        const { steps, holding } = state;
        const { units } = original.points[state.point];
        const isCovered = (edge: Edge) =>
          steps.some(
            (step) => step.edge === edge && step.call?.exit === step.call?.callee.exits[0] && step.call,
          );
        const edges = steps.flatMap(({ edge, to, call }): Edge | [] => {
          if (to ? !numbers.has(to) : !isWhole || isCovered(edge)) return [];
          const target = to
            ? numbers.get(to)
            : deadEnd(call ? holding.locks : [...holding.locks, edge.arg], units);
          const copied = { ...edge, from, to: target as number, original: edge };
          if (!call) return copied;
          const { callee, exit, kept } = call;
          return {
            ...copied,
            arg: copies.numberOf(exit ?? callee, { context: callee, exit, isMain: false }),
            kept,
          };
        });
        points.push({ procedure, edges, locks: holding.locks, units });
      }
      const { name } = original.procedures[context.procedure];
      const entry = numbers.get(this.entryOf(context)) as number;
      procedures.push({ name, entry, exit: exit ? (numbers.get(exit) as number) : deadEnd([], 0) });
      for (const point of deadEnds) points.push(point);
      for (const end of isMain ? context.exits : []) {
        const point = numbers.get(end) as number;
        endings.push({ point, procedure: { name, entry, exit: point } });
      }
      this.checkSize(points.length);
      if (this.budget.spend(16 * states.length)) yield;
    }
    for (const { point, procedure } of endings)
      points[point] = { ...points[point], procedure: procedures.push(procedure) - 1 };
    return { ...original, processes, procedures, points };
  }
}

/** How counts are kept: as lower bounds, without leaks, or exactly below a saturation where they are unbounded. */
export type Counting = "least" | "balanced" | number;

/** The least that tells a reentry from the first lock. */
export const LEAST_SATURATION = 2;

function countsOf(program: LockProgram, counting: Counting): Counts {
  if (typeof counting === "number") return new Counts(program, counting);
  return new (counting === "least" ? LeastCounts : BalancedCounts)(program, LEAST_SATURATION);
}

const known = new WeakMap<LockProgram, Map<Counting, Specialised | LimitReached>>();

/** The queries of a program share the result. */
export function* specialise(program: LockProgram, counting: Counting, budget: Budget): Task<Specialised> {
  const results = getOrAdd(known, program, () => new Map<Counting, Specialised | LimitReached>());
  try {
    const result =
      results.get(counting) ?? (yield* new Specialiser(program, countsOf(program, counting), budget).run());
    if (result instanceof LimitReached) throw result;
    results.set(counting, result);
    return result;
  } catch (error) {
    if (error instanceof LimitReached && error.limit === "size") results.set(counting, error);
    throw error;
  }
}

/** The moves with the edges that were copied. Unless the counts are exact, they may be no run. */
export const originalMoves = (moves: readonly LockMove[]): LockMove[] =>
  moves.map((move) => ({ ...move, edge: move.edge.original ?? move.edge }));
