// Counter abstraction with symbolic data (after Basler, chapter 8), for a bounded number of threads that do not recurse.
// Threads are kept sorted by where they stand, so a state says only how many stand where. Its data is one BDD.

import {
  changed,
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
import { Kernel } from "../../../abstractions/solvers/bdd/kernel.js";
import { liveLocals, withDeadValues } from "../../../cpds/boolean/liveness.js";
import {
  type BooleanMove,
  type BooleanProgram,
  type BooleanRule,
  type BooleanRun,
  type BooleanTarget,
  type Call,
  keyOf,
} from "../../../cpds/boolean/program.js";
import { ENDED, shapeOf, threadsWithin, UNBORN, yieldPoints } from "../../../cpds/boolean/shape.js";
import type { Budget, Task } from "../../../cpds/budget.js";
import { getOrAdd, Numbering } from "../../../cpds/collections.js";
import { boundReached, change, exhausted, LimitReached } from "../../../cpds/reason.js";
import type { Engine } from "../../context.js";
import { RegisterBanks } from "./banks.js";

const METHOD = "counters";

const unsuited = (needs: string) =>
  new LimitReached("method", `counter abstraction needs ${needs}`, change("method"));

/** A call that has not returned, with the calls below it on the stack. */
interface Caller {
  readonly call: Call;
  readonly caller: Caller | null;
  readonly id: number;
}

/** Where a thread stands, with the calls that it is inside. */
interface LocalState {
  readonly point: number;
  readonly atomic: boolean;
  readonly caller: Caller | null;
}

type Label =
  | { readonly kind: "begin" }
  | { readonly kind: "rule"; readonly bank: number; readonly rule: BooleanRule; readonly child?: number }
  /** The bank that each bank's thread came from. */
  | { readonly kind: "sort"; readonly order: readonly number[] };

type Weight = Derivation<Label>;

interface Group {
  /** By bank. */
  readonly states: readonly number[];
  reached: Bdd;
  /** The states whose successors are still to be found. */
  fresh: Weight;
}

/** Threads past the first `threads`, which include the initial ones, are created but never run. */
class CounterSearch {
  /** Some run would create more threads than there is room for. */
  isCut = false;
  private readonly banks: RegisterBanks;
  private readonly live;
  private readonly yields: ReadonlySet<number>;
  private readonly localStates = new Numbering<LocalState>();
  private readonly callers = new Map<string, Caller>();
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
    this.banks = new RegisterBanks(program, threads, this.live, kernel);
    this.yields = new Set([UNBORN, ...yieldPoints(program, target)]);
  }

  *search(onState: () => void): Task<BooleanRun | null> {
    const { program, banks } = this;
    const { space } = banks;
    const starts = Array.from({ length: this.threads }, (_, bank) => program.threads[bank]?.start ?? UNBORN);
    const initially = space.change(banks.at(0).canHold(0, program.initially));
    this.arrive(
      starts.map((point) => this.startingAt(point)),
      changed<Label>(space, EVERYTHING, initially, { kind: "begin" }),
    );

    for (const group of this.pending) {
      const { states, fresh } = group;
      this.pending.delete(group);
      group.fresh = NOTHING;
      onState();
      const locals = states.map((id) => this.localStates.values[id]);
      const busy = locals.findIndex(({ atomic, point }) => atomic || !this.yields.has(point));
      const movers = busy >= 0 ? [busy] : [...states.keys()];
      const hit = space.bdd.and(fresh.set, this.targetAt(locals, movers));
      if (hit !== FALSE) {
        const path = yield* pathTo(fresh, space.pick([hit]), space, this.budget, () => [fresh]);
        return withDeadValues(program, this.live, this.runOf(path));
      }
      for (const bank of movers) {
        for (const rule of program.points[locals[bank].point]?.rules ?? [])
          this.take(states, bank, rule, fresh);
      }
      space.collect(() =>
        [...this.groups.values()]
          .map(({ reached }) => reached)
          .concat(setsUnder([...this.pending].map((each) => each.fresh))),
      );
      if (this.budget.spend(20 * movers.length)) yield;
    }
    return null;
  }

  private numberOf(local: LocalState): number {
    return this.localStates.numberOf(`${local.point} ${local.atomic} ${local.caller?.id}`, local);
  }

  private startingAt(point: number): number {
    return this.numberOf({ point, atomic: false, caller: null });
  }

  private targetAt(locals: readonly LocalState[], movers: readonly number[]): Bdd {
    const { target, banks } = this;
    if (target.kind === "all") {
      const fits = target.tops.every((top, bank) => locals[bank].point === (top ?? ENDED));
      return fits ? banks.at(0).canHold(0, target.condition) : FALSE;
    }
    const conditions = movers.flatMap((bank) =>
      target.places
        .filter(({ point }) => point === locals[bank].point)
        .map(({ point, condition }) => banks.at(bank).canHold(point, condition)),
    );
    return banks.space.bdd.any(conditions);
  }

  private take(states: readonly number[], bank: number, rule: BooleanRule, from: Weight): void {
    const { banks } = this;
    const encoding = banks.at(bank);
    const local = this.localStates.values[states[bank]];
    const label: Label = { kind: "rule", bank, rule };
    const after = (weight: Weight, change: Change, shown?: Label) =>
      changed(banks.space, weight, change, shown);
    const isPlain = rule.kind === "step" || rule.kind === "atomic";
    const updated = after(from, encoding.update(rule), isPlain ? label : undefined);
    if (updated.set === FALSE) return;
    const go = (weight: Weight, point: number, changes: Partial<LocalState> = {}, others = states) =>
      this.arrive(
        others.with(bank, this.numberOf({ ...local, ...changes, point })),
        after(weight, banks.forgetting(bank, point)),
      );

    if (isPlain) go(updated, rule.to, { atomic: rule.kind === "atomic" ? rule.enters : local.atomic });
    else if (rule.kind === "call") {
      this.demandOwnLocals(rule, local);
      const create = () => ({ call: rule, caller: local.caller, id: this.callers.size });
      const caller = getOrAdd(this.callers, `${keyOf(this.program, rule)} ${local.caller?.id}`, create);
      go(after(updated, banks.handing(bank, rule, bank), label), rule.start, { caller });
    } else if (rule.kind === "spawn") {
      const child = states.findIndex((id) => this.localStates.values[id].point === UNBORN);
      this.isCut ||= child < 0;
      if (child < 0) go(after(updated, banks.nothing, label), rule.to);
      else {
        const handed = after(updated, banks.handing(bank, rule, child), { ...label, child });
        const born = after(handed, banks.forgetting(child, rule.start));
        go(born, rule.to, {}, states.with(child, this.startingAt(rule.start)));
      }
    } else {
      const left = after(updated, encoding.leave(rule), label);
      const { caller } = local;
      if (rule.kind === "end" || !caller) go(left, ENDED, { atomic: false, caller: null });
      else go(after(left, encoding.receive(caller.call)), caller.call.to, { caller: caller.caller });
    }
  }

  /** A thread that starts at a label can call that label's procedure without recursing, but a bank has its locals only once. */
  private demandOwnLocals(call: Call, { caller }: LocalState): void {
    const { points, procedures } = this.program;
    const { procedure } = points[call.start];
    for (let frame: Caller | null = { call, caller, id: -1 }; frame; frame = frame.caller) {
      if (points[frame.call.from].procedure === procedure && procedures[procedure].locals.length > 0)
        throw unsuited("each procedure once on a stack");
    }
  }

  private arrive(unsorted: readonly number[], from: Weight): void {
    const { space } = this.banks;
    const order = [...unsorted.keys()];
    if (this.target.kind === "some") order.sort((a, b) => unsorted[a] - unsorted[b]);
    const states = order.map((bank) => unsorted[bank]);
    let weight = from;
    if (order.some((bank, index) => bank !== index)) {
      const { moves, renaming } = this.banks.permutation(order);
      const set = space.bdd.rename(from.set, renaming);
      weight = { kind: "move", set, from, moves, label: { kind: "sort", order } };
    }
    const group = getOrAdd(this.groups, states.join(), () => ({ states, reached: FALSE, fresh: NOTHING }));
    const reached = space.bdd.or(group.reached, weight.set);
    if (reached === group.reached) return;
    group.reached = reached;
    group.fresh = unite(space, group.fresh, weight);
    this.pending.add(group);
  }

  private runOf(path: readonly Event<Label>[]): BooleanRun {
    const { program, banks } = this;
    let threadIn = Array.from({ length: this.threads }, (_, bank) => bank);
    let [created, globals] = [program.threads.length, [] as boolean[]];
    const locals = new Map<number, boolean[]>();
    const moves: BooleanMove[] = [];
    for (const { label, state } of path) {
      if (label.kind === "sort") threadIn = label.order.map((bank) => threadIn[bank]);
      else if (label.kind === "begin") {
        globals = banks.at(0).globalsIn(state);
        for (const [thread, { start }] of program.threads.entries())
          locals.set(thread, banks.at(thread).localsIn(state, start));
      } else {
        const { bank, rule, child } = label;
        moves.push(banks.at(bank).moveOf(threadIn[bank], rule, state));
        if (rule.kind !== "spawn") continue;
        if (child !== undefined) {
          threadIn[child] = created;
          locals.set(created, banks.at(child).localsIn(state, rule.start));
        }
        created++;
      }
    }
    return { globals, locals, moves };
  }
}

/** Allows more and more threads, until the bound stops no spawn. */
export const counters: Engine<"boolean"> = function* ({ model, query }, options, context) {
  if (shapeOf(model).recursive) throw unsuited("threads that do not recurse");
  const { budget } = context;
  const allowed = threadsWithin(model, options.threads);
  const kernel = context.track(new Kernel(budget));
  const isFixed = !allowed.isCut && allowed.threads < Infinity;
  for (let threads = isFixed ? allowed.threads : model.threads.length; ; threads++) {
    const search = new CounterSearch(model, query.target, threads, kernel, budget);
    const run = yield* search.search(() => context.states++);
    context.record({ method: METHOD, bounds: { threads }, candidate: null });
    if (run) return { kind: "violated", method: METHOD, run };
    const under = search.isCut ? exhausted({ threads }) : undefined;
    if (!under || threads >= allowed.threads) return { kind: "holds", method: METHOD, precision: { under } };
    if (threads >= (options.maxBound ?? Infinity)) throw boundReached(options.maxBound ?? threads);
  }
};
