// Everything that queries need to know about one process, from two saturations.
import type { Budget, Task } from "../../../cpds/budget.js";
import { getOrAdd } from "../../../cpds/collections.js";
import {
  type Edge,
  endsOf,
  isAccess,
  keptAcross,
  type LockProgram,
  leadingTo,
  nests,
  pointsOf,
} from "../../../cpds/locks/program.js";
import { singleton } from "../../../cpds/saturation/configuration-set.js";
import { PostStar } from "../../../cpds/saturation/post-star.js";
import { PreStar } from "../../../cpds/saturation/pre-star.js";
import { EMPTY_TRACE, joinTraces, traceOf } from "../../../cpds/saturation/trace.js";
import type { WeightedRule } from "../../../cpds/saturation/weighted-automaton.js";
import { ACCESS, END, Histories, type History, SIGNALS, type Signal, signalEvent } from "./histories.js";
import { type LockSets, NO_LOCKS } from "./lock-sets.js";
import {
  bestOf,
  keepBest,
  NO_PATHS,
  type Path,
  PathSemiring,
  type Paths,
  type Stretch,
  UNMARKED,
} from "./paths.js";
import { type Merging, Segments } from "./segments.js";
import { type Surrounding, SurroundingSemiring } from "./surroundings.js";

export function accessLabel(op: "read" | "write", variable: number): number {
  return variable * 2 + (op === "write" ? 1 : 0);
}

export function eventOf({ op, arg }: Edge): number | undefined {
  return SIGNALS.includes(op as Signal) ? signalEvent(op as Signal, arg) : undefined;
}

export interface Focus {
  readonly merging: Merging;
  /** The signals and waits that matter, and END if the process's end does. */
  readonly events: ReadonlySet<number>;
  /** No process waits for another, so this one can run alone at first, up to any moment at which it holds no lock. */
  readonly runsFirst: boolean;
  /** The accesses that may be marked; by default all. */
  readonly labels?: ReadonlySet<number>;
  /** The locks that histories show; by default all. Without some, there are fewer histories, and more schedules. */
  readonly visible?: ReadonlySet<number>;
  /** A run that ends with one of these members held is never dropped for one that does not. */
  readonly useful?: number;
  /** Nor is a run without one of these signals dropped for one with it. */
  readonly unwanted?: readonly number[];
}

/** A whole run of the process, which may stop anywhere after its accesses. */
export type Behaviour = Stretch;

const RUNNING = 0;

const heldAfter = ({ segments }: History) => segments.at(-1)?.states.at(-1) ?? NO_LOCKS;

export class ProcessSummary {
  readonly segments: Segments;
  private readonly histories: Histories;
  private readonly paths: PathSemiring;
  private readonly surroundings: SurroundingSemiring;
  private readonly points: number[];
  /** From each point onwards, within its procedure. */
  private readonly onwards = new Map<number, Paths>();
  private readonly around = new Map<number, readonly Surrounding[]>();
  private readonly across = new Map<Edge, Paths>();
  /** By each access of the original program, the edges that stand for it. */
  private readonly copies = new Map<Edge, Edge[]>();
  private readonly pairs = new Map<string, Map<number, readonly Behaviour[]>>();

  constructor(
    private readonly program: LockProgram,
    private readonly process: number,
    private readonly focus: Focus,
    private readonly locks: LockSets,
    /** The saturations outlive the query that asked for them first, but each query pays with its own budget. */
    public budget: Budget,
    /** A summary with this focus but no events, of any process. What it has solved alike is not solved again. */
    private readonly base?: ProcessSummary,
  ) {
    this.segments = base?.segments ?? new Segments(locks, focus.merging);
    this.histories = base?.histories ?? new Histories(this.segments, locks, focus.unwanted);
    this.paths = new PathSemiring(this.histories, (work) => this.budget.charge(work));
    const useful = locks.union(locks.written, focus.useful ?? NO_LOCKS);
    this.surroundings = new SurroundingSemiring(this.histories, locks, useful, (work) =>
      this.budget.charge(work),
    );
    this.points = base?.process === process ? base.points : [...pointsOf(program, process)];
  }

  /** The runs with no access, with one, or with two in this order. */
  *behaviours(labels: readonly number[], inOneUnit: boolean): Task<readonly Behaviour[]> {
    if (labels.length === 2) return (yield* this.pairsFrom(labels[0], inOneUnit)).get(labels[1]) ?? [];
    const paths = this.pathsFrom(this.entryOf()).get(labels[0] ?? UNMARKED) ?? [];
    const runs = paths.map((path) => ({
      history: this.finished(path.history, path.stopped),
      steps: path.steps,
    }));
    return bestOf(runs, this.covers);
  }

  /** The runs that end with this access, or with a copy of it. */
  arrivals(original: Edge): readonly Behaviour[] {
    const edges = nests(this.program) ? [original] : (this.copies.get(original) ?? []);
    const runs = edges.flatMap((edge) =>
      (this.around.get(edge.from) ?? []).map(({ before, held }) => {
        const access = this.histories.event(ACCESS, this.locks.under(this.heldAt(edge.from), held));
        const steps = joinTraces(before.steps, traceOf({ edge, marked: true }));
        return { history: this.histories.concat(before.history, access), steps };
      }),
    );
    return bestOf(runs, this.covers);
  }

  /** The runs that get to the point, or to the process's end, and stay there with locks that are accepted. */
  stops(point: number | "end", accepts: (held: number) => boolean): readonly Behaviour[] {
    const { program, histories, locks, focus } = this;
    const arrivalsAt = (at: number) =>
      (this.around.get(at) ?? []).map(({ before, held }) => ({
        ...before,
        held: locks.under(this.heldAt(at), held),
      }));
    // Unless the program is specialised, main may also get to its exit in a recursive call.
    const returns = () =>
      (this.pathsFrom(this.entryOf()).get(UNMARKED) ?? []).flatMap((path) =>
        path.stopped ? [] : { ...path, held: NO_LOCKS },
      );
    const endings = () => (nests(program) ? returns() : endsOf(program, this.process).flatMap(arrivalsAt));
    const events = point === "end" ? [END, ACCESS] : [ACCESS];
    const runs = (point === "end" ? endings() : arrivalsAt(point))
      .filter(({ held }) => accepts(held))
      .map(({ history, steps, held }) => {
        const whole = events.reduce(
          (sofar, event) => histories.concat(sofar, histories.event(event, held)),
          history,
        );
        return { history: focus.runsFirst ? histories.trimStart(whole) : whole, steps };
      });
    return this.easiestStops(runs);
  }

  easiestStops(runs: readonly Behaviour[]): readonly Behaviour[] {
    return bestOf(runs, (better, worse) => this.histories.isEasier(better.history, worse.history, false));
  }

  private entryOf(procedure = this.program.processes[this.process].main): number {
    return this.program.procedures[procedure].entry;
  }

  private heldAt(point: number): number {
    return this.setOf(this.program.points[point].locks);
  }

  private keptAcross(call: Edge): number {
    return this.setOf(keptAcross(this.program, call));
  }

  private setOf(locks: readonly number[]): number {
    if (locks.length === 0) return NO_LOCKS;
    const shown = locks.filter((lock) => this.focus.visible?.has(lock) ?? true);
    return this.locks.heldBy(this.process, shown);
  }

  private readonly covers = (better: Behaviour, worse: Behaviour): boolean =>
    this.histories.isEasier(better.history, worse.history, true);

  private finished(history: History, stopped: boolean): History {
    const { histories, focus } = this;
    const ends = !stopped && focus.events.has(END);
    return histories.trimEnd(
      ends ? histories.concat(history, histories.event(END, heldAfter(history))) : history,
    );
  }

  /** The edge alone; for a call, without the callee. */
  private weightOf(edge: Edge): Paths {
    const { histories } = this;
    const { op, arg, from, to } = edge;
    const [held, event] = [this.heldAt(from), eventOf(edge)];
    const leavesUnit = op === "unitend" && this.program.points[to].units === 0;
    const only = (history: History, marked: boolean): Path[] => [
      { history, steps: traceOf({ edge, marked }), stopped: false, leavesUnit },
    ];
    const plain =
      event !== undefined && this.focus.events.has(event)
        ? histories.event(event, held)
        : histories.through(held, op === "call" ? held : this.heldAt(to));
    const weight = new Map([[UNMARKED, only(plain, false)]]);
    if ((op === "read" || op === "write") && (this.focus.labels?.has(accessLabel(op, arg)) ?? true)) {
      weight.set(accessLabel(op, arg), only(histories.event(ACCESS, held), true));
    }
    return weight;
  }

  /** Enough for the runs with at most one access. */
  *saturateBackwards(): Task<this> {
    const { program, paths } = this;
    const rules: WeightedRule<Paths>[] = [];
    const affected = this.unlikeBase();
    const isSolved = (point: number) => affected?.has(program.points[point].procedure) === false;
    const borrowed = new Set<number>();
    for (const top of this.points.toReversed()) {
      if (isSolved(top)) continue;
      const { edges, procedure } = program.points[top];
      const held = this.heldAt(top);
      const end = {
        history: this.histories.through(held, held),
        steps: EMPTY_TRACE,
        stopped: program.procedures[procedure].exit !== top,
        leavesUnit: false,
      };
      rules.push({ from: RUNNING, top, to: RUNNING, push: [], weight: new Map([[UNMARKED, [end]]]) });
      for (const edge of edges) {
        const rule = { from: RUNNING, top, to: RUNNING, push: [edge.to], weight: this.weightOf(edge) };
        const merge = (callee: Paths) => paths.called(callee, this.keptAcross(edge));
        rules.push(edge.op === "call" ? { ...rule, push: [this.entryOf(edge.arg), edge.to], merge } : rule);
        // In a specialised program, the ends of a process are procedures of their own.
        if (isSolved(edge.to)) borrowed.add(edge.to);
        if (edge.op === "call" && isSolved(this.entryOf(edge.arg))) borrowed.add(this.entryOf(edge.arg));
      }
      if (this.budget.spend(40)) yield;
    }
    for (const top of borrowed)
      rules.push({ from: RUNNING, top, to: RUNNING, push: [], weight: this.pathsFrom(top) });
    const emptyStack = singleton({ state: RUNNING, stack: [] });
    const solved = yield* new PreStar({ symbolCount: 0, rules }, emptyStack, paths, this.budget).saturate();
    for (const { symbol, weight } of solved.controls.get(RUNNING)?.transitions ?? [])
      this.onwards.set(symbol, weight);
    return this;
  }

  /** The procedures whose paths the base lacks. A read-write lock is other members for each process. */
  private unlikeBase(): ReadonlySet<number> | undefined {
    const { program, base, focus } = this;
    if (!base) return undefined;
    const isOther = base.process !== this.process;
    const known = isOther && new Set(base.points);
    const personal = new Set(isOther ? [...program.writeLocks].flat() : []);
    return leadingTo(
      program,
      ({ edges, locks }, point) =>
        (known && !known.has(point)) ||
        locks.some((lock) => personal.has(lock)) ||
        edges.some((edge) => focus.events.has(eventOf(edge) ?? ACCESS)),
    );
  }

  private pathsFrom(point: number): Paths {
    return this.onwards.get(point) ?? this.base?.pathsFrom(point) ?? NO_PATHS;
  }

  /** The edge with its callee, if it has one. */
  private pathsAcross(edge: Edge): Paths {
    return getOrAdd(this.across, edge, () => {
      if (edge.op !== "call") return this.weightOf(edge);
      const callee = this.pathsFrom(this.entryOf(edge.arg));
      return this.paths.extend(this.weightOf(edge), this.paths.called(callee, this.keptAcross(edge)));
    });
  }

  /** No rule needs the stack: calls are summarised already, and a surrounding includes what follows its return. */
  *saturateForwards(): Task<this> {
    const { program } = this;
    const semiring = this.surroundings;
    const [nothing] = semiring.one;
    const unmarked = (paths: Paths) => paths.get(UNMARKED) ?? [];
    // Only a run with two accesses goes on after the point that it arrives at.
    const marksNothing = this.focus.labels?.size === 0;
    const rulesAt = (_: number, point: number) =>
      program.points[point].edges.flatMap((edge) => {
        const passing = unmarked(this.pathsAcross(edge)).filter(({ stopped }) => !stopped);
        const skipping = passing.map((before) => ({ ...nothing, before }));
        const over = { to: RUNNING, push: [edge.to], weight: skipping };
        if (edge.op !== "call") return [over];
        const [before] = unmarked(this.weightOf(edge));
        const caller = { before, held: this.keptAcross(edge), inUnit: program.points[point].units > 0 };
        const weight = marksNothing
          ? [{ ...caller, after: nothing.after, inUnit: false }]
          : unmarked(this.pathsFrom(edge.to)).map((after) => ({ ...caller, after }));
        return [over, { to: RUNNING, push: [this.entryOf(edge.arg)], weight }];
      });
    for (const point of nests(program) ? [] : this.points)
      for (const edge of program.points[point].edges)
        if (edge.original && isAccess(edge)) getOrAdd(this.copies, edge.original, () => []).push(edge);
    const source = singleton({ state: RUNNING, stack: [this.entryOf()] });
    const solved = yield* new PostStar({ symbolCount: 0, rulesAt }, source, semiring, this.budget).saturate();
    for (const { symbol, weight } of solved.controls.get(RUNNING)?.transitions ?? [])
      this.around.set(symbol, weight);
    return this;
  }

  /**
   * By the label of the second access. In the innermost frame that contains both accesses, the first is on
   * an edge or in that edge's callee, and the second comes after that edge.
   */
  private *pairsFrom(firstLabel: number, inOneUnit: boolean): Task<Map<number, readonly Behaviour[]>> {
    const known = this.pairs.get(`${firstLabel} ${inOneUnit}`);
    if (known) return known;
    const { histories } = this;
    const pairs = new Map<number, readonly Behaviour[]>();
    const tried = new Map<number, Set<History>>();
    for (const point of this.points) {
      const { edges, units } = this.program.points[point];
      for (const edge of edges) {
        if (!this.pathsAcross(edge).has(firstLabel)) continue;
        const openings = this.openings(edge, firstLabel, inOneUnit && units === 0);
        for (const { before, after, held, inUnit } of openings) {
          for (const [label, seconds] of this.pathsFrom(edge.to)) {
            const seen = getOrAdd(tried, label, () => new Set<History>());
            for (const second of label === UNMARKED ? [] : seconds) {
              if (inOneUnit && !inUnit && second.leavesUnit) continue;
              const rest = histories.lift(second.history, held);
              const whole = second.stopped ? rest : histories.concat(rest, after.history);
              const ending = this.finished(whole, second.stopped || after.stopped);
              const history = histories.concat(before.history, ending);
              if (seen.has(history)) continue;
              seen.add(history);
              this.budget.charge(8 * (pairs.get(label)?.length ?? 0));
              const last = second.stopped ? EMPTY_TRACE : after.steps;
              const steps = joinTraces(joinTraces(before.steps, second.steps), last);
              pairs.set(label, keepBest(pairs.get(label) ?? [], { history, steps }, this.covers));
            }
            if (this.budget.spend(12 * seconds.length)) yield;
          }
        }
      }
    }
    this.pairs.set(`${firstLabel} ${inOneUnit}`, pairs);
    return pairs;
  }

  /** The surroundings of the end of an edge, for the runs that make the marked access on it. */
  private openings(edge: Edge, label: number, callerInUnit: boolean): readonly Surrounding[] {
    const { histories, surroundings } = this;
    const firsts = (this.pathsAcross(edge).get(label) ?? []).filter(({ stopped }) => !stopped);
    const outers = (this.around.get(edge.from) ?? []).filter(({ inUnit }) => inUnit || !callerInUnit);
    const inners = firsts.map((before) => ({ ...surroundings.one[0], before }));
    const all = surroundings.extend(outers, inners);
    const trimmed = (one: Surrounding) => ({
      ...one,
      before: { ...one.before, history: histories.trimStart(one.before.history) },
    });
    return this.focus.runsFirst ? surroundings.combine([], all.map(trimmed)) : all;
  }
}
