// Counter abstraction with symbolic data (after Basler, chapter 8), for a bounded number of threads that do not recurse.
// Threads are kept sorted by where they stand, so a state says only how many stand where. Its data is one BDD.

import {
  type Derivation,
  EVERYTHING,
  type Event,
  NOTHING,
  pathTo,
  setsUnder,
  unite,
} from "../../../abstractions/relations/derivation.js";
import type { Change } from "../../../abstractions/relations/space.js";
import { type Bdd, FALSE } from "../../../abstractions/solvers/bdd/functions.js";
import type { Kernel } from "../../../abstractions/solvers/bdd/kernel.js";
import { liveLocals, withDeadValues } from "../../../cpds/boolean/liveness.js";
import type {
  BooleanMove,
  BooleanProgram,
  BooleanRule,
  BooleanRun,
  BooleanTarget,
} from "../../../cpds/boolean/program.js";
import { ENDED, UNBORN, yieldPoints } from "../../../cpds/boolean/shape.js";
import type { Budget, Task } from "../../../cpds/budget.js";
import { getOrAdd, Numbering } from "../../../cpds/collections.js";
import { change, LimitReached } from "../../../cpds/reason.js";
import { Seats } from "./seats.js";

type Call = BooleanRule & { kind: "call" };

/** Where a thread stands, with the calls that it is inside. */
interface Place {
  readonly point: number;
  readonly atomic: boolean;
  readonly caller: { readonly call: Call; readonly caller: Place["caller"]; readonly id: number } | null;
}

type Label =
  | { readonly kind: "begin" }
  | { readonly kind: "rule"; readonly seat: number; readonly rule: BooleanRule; readonly child?: number }
  /** The seat that each seat's thread came from. */
  | { readonly kind: "sort"; readonly order: readonly number[] };

type Weight = Derivation<Label>;

interface Group {
  /** By seat. */
  readonly places: readonly number[];
  reached: Bdd;
  /** The states whose successors are still to be found. */
  fresh: Weight;
}

export interface ThreadSearch {
  readonly run: BooleanRun | null;
  /** Some run would create more threads than there was room for. */
  readonly isCut: boolean;
}

class CounterSearch {
  private isCut = false;
  private readonly seats: Seats;
  private readonly live;
  private readonly yields: ReadonlySet<number>;
  private readonly places = new Numbering<Place>();
  private readonly callers = new Map<Call, Map<Place["caller"], Place["caller"]>>();
  private callerCount = 0;
  private readonly groups = new Map<string, Group>();
  private readonly pending = new Set<Group>();

  constructor(
    private readonly program: BooleanProgram,
    private readonly target: BooleanTarget,
    private readonly threads: number,
    kernel: Kernel,
    private readonly budget: Budget,
  ) {
    this.live = liveLocals(program);
    this.seats = new Seats(program, threads, this.live, kernel);
    this.yields = new Set([UNBORN, ...yieldPoints(program, target)]);
  }

  *search(onState: () => void): Task<ThreadSearch> {
    const { program, seats } = this;
    const { space } = seats;
    const starts = Array.from({ length: this.threads }, (_, seat) => program.threads[seat]?.start ?? UNBORN);
    const initially = space.change(seats.at(0).canHold(0, program.initially));
    this.arrive(
      starts.map((point) => this.placeOf({ point, atomic: false, caller: null })),
      this.after(EVERYTHING, initially, { kind: "begin" }),
    );

    for (const group of this.pending) {
      const { places, fresh } = group;
      this.pending.delete(group);
      group.fresh = NOTHING;
      onState();
      const busy = places.findIndex(
        (id) => this.places.values[id].atomic || !this.yields.has(this.places.values[id].point),
      );
      const movers = busy >= 0 ? [busy] : [...places.keys()];
      const hit = space.bdd.and(fresh.set, this.targetAt(places, movers));
      if (hit !== FALSE) {
        const path = yield* pathTo(fresh, space.pick([hit]), space, this.budget, () => [fresh]);
        return { run: withDeadValues(program, this.live, this.runOf(path)), isCut: this.isCut };
      }
      for (const seat of movers) {
        for (const rule of program.points[this.places.values[places[seat]].point]?.rules ?? [])
          this.take(places, seat, rule, fresh);
      }
      space.collect(() =>
        [...this.groups.values()]
          .map(({ reached }) => reached)
          .concat(setsUnder([...this.pending].map((each) => each.fresh))),
      );
      if (this.budget.spend(20 * movers.length)) yield;
    }
    return { run: null, isCut: this.isCut };
  }

  private placeOf(place: Place): number {
    return this.places.numberOf(`${place.point} ${place.atomic} ${place.caller?.id}`, place);
  }

  private targetAt(places: readonly number[], movers: readonly number[]): Bdd {
    const { target, seats } = this;
    const pointOf = (seat: number) => this.places.values[places[seat]].point;
    if (target.kind === "all") {
      return target.tops.every((top, seat) => pointOf(seat) === (top ?? ENDED))
        ? seats.at(0).canHold(0, target.condition)
        : FALSE;
    }
    const conditions = movers.flatMap((seat) =>
      target.places
        .filter(({ point }) => point === pointOf(seat))
        .map(({ point, condition }) => seats.at(seat).canHold(point, condition)),
    );
    return conditions.reduce((some, condition) => seats.space.bdd.or(some, condition), FALSE);
  }

  private after(from: Weight, change: Change, label?: Label): Weight {
    return { kind: "change", set: this.seats.space.image(from.set, change), from, change, label };
  }

  private take(places: readonly number[], seat: number, rule: BooleanRule, from: Weight): void {
    const { seats } = this;
    const encoding = seats.at(seat);
    const place = this.places.values[places[seat]];
    const label: Label = { kind: "rule", seat, rule };
    const updated = this.after(
      from,
      encoding.update(rule),
      rule.kind === "step" || rule.kind === "atomic" ? label : undefined,
    );
    if (updated.set === FALSE) return;
    const go = (weight: Weight, to: Partial<Place>, others = places) =>
      this.arrive(
        others.with(seat, this.placeOf({ ...place, ...to })),
        this.after(weight, seats.forgetting(seat, rule.kind === "call" ? rule.start : (to.point as number))),
      );

    if (rule.kind === "step" || rule.kind === "atomic")
      go(updated, { point: rule.to, atomic: rule.kind === "atomic" ? rule.enters : place.atomic });
    else if (rule.kind === "call") {
      this.demandOwnLocals(rule, place);
      const byCaller = getOrAdd(this.callers, rule, () => new Map<Place["caller"], Place["caller"]>());
      const caller = getOrAdd(byCaller, place.caller, () => ({
        call: rule,
        caller: place.caller,
        id: this.callerCount++,
      }));
      go(this.after(updated, seats.handing(seat, rule, seat), label), { point: rule.start, caller });
    } else if (rule.kind === "spawn") {
      const child = places.findIndex((id) => this.places.values[id].point === UNBORN);
      this.isCut ||= child < 0;
      if (child < 0) go(this.after(updated, seats.nothing, label), { point: rule.to });
      else {
        const born = this.after(
          this.after(updated, seats.handing(seat, rule, child), { ...label, child }),
          seats.forgetting(child, rule.start),
        );
        go(
          born,
          { point: rule.to },
          places.with(child, this.placeOf({ point: rule.start, atomic: false, caller: null })),
        );
      }
    } else {
      const left = this.after(updated, encoding.leave(rule), label);
      if (rule.kind === "end" || !place.caller) go(left, { point: ENDED, atomic: false, caller: null });
      else
        go(this.after(left, encoding.receive(place.caller.call)), {
          point: place.caller.call.to,
          caller: place.caller.caller,
        });
    }
  }

  /** A thread that starts at a label can call the procedure of that label without recursing. */
  private demandOwnLocals(call: Call, { caller }: Place): void {
    const { points, procedures } = this.program;
    const { procedure } = points[call.start];
    for (let frame: Place["caller"] = { call, caller, id: -1 }; frame; frame = frame.caller) {
      if (points[frame.call.from].procedure === procedure && procedures[procedure].locals.length > 0) {
        throw new LimitReached(
          "method",
          "counter abstraction needs each procedure once on a stack",
          change("method"),
        );
      }
    }
  }

  private arrive(unsorted: readonly number[], from: Weight): void {
    const { space } = this.seats;
    const order = [...unsorted.keys()];
    if (this.target.kind === "some") order.sort((a, b) => unsorted[a] - unsorted[b]);
    const places = order.map((seat) => unsorted[seat]);
    let weight = from;
    if (order.some((seat, index) => seat !== index)) {
      const { moves, renaming } = this.seats.reseating(order);
      weight = {
        kind: "move",
        set: space.bdd.rename(from.set, renaming),
        from,
        moves,
        label: { kind: "sort", order },
      };
    }
    const group = getOrAdd(this.groups, places.join(), () => ({ places, reached: FALSE, fresh: NOTHING }));
    const reached = space.bdd.or(group.reached, weight.set);
    if (reached === group.reached) return;
    group.reached = reached;
    group.fresh = unite(space, group.fresh, weight);
    this.pending.add(group);
  }

  private runOf(path: readonly Event<Label>[]): BooleanRun {
    const { program, seats } = this;
    let threadIn = Array.from({ length: this.threads }, (_, seat) => seat);
    let [created, globals] = [program.threads.length, [] as boolean[]];
    const locals = new Map<number, boolean[]>();
    const moves: BooleanMove[] = [];
    for (const { label, state } of path) {
      if (label.kind === "sort") threadIn = label.order.map((seat) => threadIn[seat]);
      else if (label.kind === "begin") {
        globals = seats.at(0).globalsIn(state);
        for (const [thread, { start }] of program.threads.entries())
          locals.set(thread, seats.at(thread).localsIn(state, start));
      } else {
        const { seat, rule, child } = label;
        moves.push(seats.at(seat).moveOf(threadIn[seat], rule, state));
        if (rule.kind !== "spawn") continue;
        if (child !== undefined) {
          threadIn[child] = created;
          locals.set(created, seats.at(child).localsIn(state, rule.start));
        }
        created++;
      }
    }
    return { globals, locals, moves };
  }
}

/** Threads past the first `threads` are created but never run. */
export function searchThreads(
  program: BooleanProgram,
  target: BooleanTarget,
  threads: number,
  kernel: Kernel,
  budget: Budget,
  onState = () => {},
): Task<ThreadSearch> {
  return new CounterSearch(program, target, Math.max(threads, program.threads.length), kernel, budget).search(
    onState,
  );
}
