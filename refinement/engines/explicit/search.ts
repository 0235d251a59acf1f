// One search over the states of a program, for all its queries about one property.
import type { Budget, Task } from "../../../cpds/budget.js";
import type { Origin } from "../../../cpds/program/queries.js";
import type { ProgramQuery } from "../../../cpds/program/violation.js";
import { LimitReached, raise } from "../../../cpds/reason.js";
import type { Options } from "../../options.js";
import { RunLost } from "./conditions.js";
import { execute } from "./execute.js";
import type { Findings } from "./findings.js";
import { type Access, canLead, conflictsOf, isRace } from "./footprint.js";
import { Frontier } from "./frontier.js";
import { Model } from "./model.js";
import type { Entry } from "./path.js";
import { firstMoves, runOf } from "./runs.js";
import { NOBODY, type State, type Thread } from "./states.js";
import { initialState, leadsToState, type Outcome, outcomesOf, stateAfter } from "./successors.js";
import { Ending, Transaction } from "./transaction.js";

const TORN =
  "another thread can use this memory while it is copied or filled, and cpds takes that as one step";
/** After a new conflict the search goes on for this part of its states and so many more, to find others before it starts again. */
const OVERRUN = { part: 0.25, states: 100 };

const isStuck = (outcome: Outcome) =>
  outcome.run.isSpurious || (outcome.ending === Ending.blocked && !leadsToState(outcome));

export class Search {
  private readonly model: Model;
  private frontier!: Frontier;
  /** The accesses that were taken for movers and are none. They stay so until the search starts again. */
  private conflicting: Access[] = [];
  /** Its own, although other engines share the budget. */
  private work = 0;

  constructor(
    private readonly findings: Findings,
    private readonly options: Options,
    private readonly budget: Budget,
    forgetsArrays: boolean,
  ) {
    const { program, first } = findings;
    const kinds = new Set(first.property === "reachability" ? first.query.all.map(({ kind }) => kind) : []);
    const aims = {
      findsDeadlocks: first.property === "deadlock",
      kinds,
      unwind: options.unwind,
      forgetsArrays,
    };
    this.model = new Model(program, aims, budget);
  }

  /** Ends when it has seen every state. It pauses at once when it has found a run. */
  *run(): Task<void> {
    const task = this.searchAll();
    for (;;) {
      this.work -= this.budget.work;
      const next = task.next();
      this.work += this.budget.work;
      if (next.done) return;
      yield next.value;
    }
  }

  private *searchAll(): Task<void> {
    const { model, budget } = this;
    const initial = model.states.encode(initialState(model));
    do {
      for (const { step, object } of this.conflicting)
        step.conflicting.add(model.objects.infoOf(object).origin);
      this.conflicting = [];
      this.findings.forgetDoubts();
      this.frontier = new Frontier(budget);
      this.frontier.add(initial, { from: 0, thread: NOBODY, outcome: 0, isPreemption: false });
      for (let [count, last] = [0, Infinity]; count < last; count++) {
        const state = this.frontier.next(this.work + budget.work);
        if (state === undefined) break;
        yield* this.expand(state);
        this.findings.states++;
        if (this.conflicting.length > 0) last = Math.min(last, count * (1 + OVERRUN.part) + OVERRUN.states);
        if (!budget.spend(10)) continue;
        // Giving up early leaves the other engine room to go on.
        if (!budget.hasRoomFor(budget.bytes / 4))
          throw new LimitReached("memory", "too many states for the memory limit", raise("maxMemory"));
        yield;
      }
    } while (this.conflicting.length > 0);
  }

  private stateAt(id: number): State {
    return this.model.states.decode(this.frontier.store.get(id));
  }

  private *expand(id: number): Task<void> {
    const { model, frontier, findings } = this;
    const state = this.stateAt(id);
    const all: Outcome[][] = [];
    // A thread that may not move in this state can still race with the one that does.
    for (const thread of state.threads) all.push(yield* outcomesOf(model, state, thread));
    const known = this.conflicting.length;
    yield* this.compareFootprints(id, state, all);

    const movable = all.filter(([{ run }]) => state.atomic === NOBODY || state.atomic === run.thread.handle);
    const isLast = ([{ run }]: Outcome[]) => run.thread.handle === frontier.lastThreadOf(id);
    const last = movable.find(isLast);
    const goesOn = last?.some(leadsToState) ?? false;
    for (const outcomes of movable) {
      if (this.exceedsBound(state, outcomes[0].run.thread, outcomes)) continue;
      for (const [index, outcome] of outcomes.entries()) {
        if (outcome.run.incidents.length > 0) yield* this.noteIncidents(id, outcome);
        if (!leadsToState(outcome)) continue;
        for (const origin of this.addSuccessor(id, outcome, index, goesOn && outcomes !== last)) {
          const asked = findings.open(findings.checkAt("leaks", origin));
          if (asked) yield* this.offer(asked, id, this.logOf(outcome));
        }
      }
    }
    const asked = model.aims.findsDeadlocks && findings.open(findings.first);
    if (!asked || movable.length === 0 || !movable.every((outcomes) => outcomes.every(isStuck))) return;
    const waits: Entry[][] = [];
    for (const [outcome] of movable) if (!outcome.run.isSpurious) waits.push(this.logOf(outcome));
    yield* this.offer(asked, id, waits.flat(), this.conflicting.length === known);
  }

  private switchesFor({ last, switches }: State, { handle }: Thread): number {
    return switches + Number(last !== NOBODY && last !== handle);
  }

  private exceedsBound(state: State, thread: Thread, outcomes: readonly Outcome[]): boolean {
    if (this.switchesFor(state, thread) <= (this.options.contextBound ?? Infinity)) return false;
    const matters = (outcome: Outcome) => leadsToState(outcome) || outcome.run.incidents.length > 0;
    if (outcomes.some(matters)) this.findings.noteBound();
    return true;
  }

  /** Gives the origins of the blocks that are lost on the way. */
  private addSuccessor(from: number, { run }: Outcome, outcome: number, isPreemption: boolean): Origin[] {
    const { handle } = run.thread;
    let { state, lost } = stateAfter(run);
    if (this.options.contextBound !== undefined)
      state = { ...state, last: handle, switches: this.switchesFor(run.state, run.thread) };
    this.frontier.add(this.model.states.encode(state), { from, thread: handle, outcome, isPreemption });
    return lost;
  }

  private *noteIncidents(id: number, outcome: Outcome): Task<void> {
    const { findings } = this;
    for (const [index, incident] of outcome.run.incidents.entries()) {
      const check =
        incident.kind === "fault" ? findings.checkAt(incident.fault.kind, incident.site) : undefined;
      // Undefined behaviour that only the abstraction has may end a run that really goes on.
      if (!check || this.model.aims.forgetsArrays) findings.note(incident);
      if (!check || !findings.open(check)) continue;
      const logged = this.again(outcome).incidents[index];
      if (logged.kind === "fault") yield* this.offer(check, id, logged.log ?? []);
    }
  }

  private *compareFootprints(id: number, state: State, all: readonly Outcome[][]): Task<void> {
    const { model, findings } = this;
    const busy: Outcome[] = [];
    for (const outcomes of all)
      for (const outcome of outcomes) if (outcome.run.accesses.length > 0) busy.push(outcome);
    for (const [index, ours] of busy.entries()) {
      for (let other = index + 1; other < busy.length; other++) {
        const theirs = busy[other];
        if (ours.run.thread.handle === theirs.run.thread.handle) continue;
        model.budget.work += ours.run.accesses.length + theirs.run.accesses.length;
        for (const [a, b] of conflictsOf(ours.run.accesses, theirs.run.accesses)) {
          for (const access of [a, b]) this.noteConflict(access);
          const asked = isRace(a, b) && findings.open(findings.raceOn(model.objects.infoOf(a.object).origin));
          if (!asked) continue;
          const sides = [[ours, a] as const, [theirs, b] as const];
          yield* this.offerRace(asked, id, state, canLead(a) ? sides : sides.reverse());
        }
      }
    }
  }

  private noteConflict(access: Access): void {
    const { step, site, isMover, object } = access;
    if (step.op === "copy" || step.op === "fill") this.findings.note({ kind: "cutoff", site, message: TORN });
    if (isMover && !this.conflicting.some((other) => other.step === step && other.object === object))
      this.conflicting.push(access);
  }

  /** The side with a plain access comes first, and stops there. */
  private *offerRace(
    asked: ProgramQuery,
    id: number,
    state: State,
    sides: (readonly [Outcome, Access])[],
  ): Task<void> {
    const { contextBound = Infinity } = this.options;
    if (canLead(sides[1][1]) && sides[1][0].run.thread.handle === state.last) sides.reverse();
    if (this.switchesFor(state, sides[0][0].run.thread) + 1 > contextBound) return this.findings.noteBound();
    const logs: Entry[][] = [];
    for (const [outcome, { after }] of sides) logs.push(firstMoves(this.logOf(outcome), after + 1));
    const isFinal = sides.every(([, { isMover }]) => !isMover);
    if (state.atomic === NOBODY) return yield* this.offer(asked, id, logs.flat(), isFinal);
    // No other thread can move inside the atomic section, so the plain access goes before it.
    if (sides[1][0].run.thread.handle !== state.atomic) return;
    const path = this.frontier.pathTo(id);
    const start = path.findLastIndex(({ from }) => this.stateAt(from).atomic === NOBODY);
    const section = yield* this.logAlong(path.slice(start));
    yield* this.offer(asked, path[start].from, [...logs[0], ...section, ...logs[1]], isFinal);
  }

  /** The same transaction, with a log. The solver has been asked all that it needs. */
  private again({ run }: Outcome): Transaction {
    const thread = run.state.threads.find(({ handle }) => handle === run.thread.handle) as Thread;
    const logged = new Transaction(this.model, run.state, thread, run.path.choices, []);
    execute(logged);
    return logged;
  }

  private logOf(outcome: Outcome): Entry[] {
    return this.again(outcome).path.log ?? [];
  }

  /** Only states are stored, so the transactions between them are run again. */
  private *logAlong(path: ReturnType<Frontier["pathTo"]>): Task<Entry[]> {
    const logs: Entry[][] = [];
    for (const { from, thread, outcome } of path) {
      const state = this.stateAt(from);
      const mover = state.threads.find(({ handle }) => handle === thread) as Thread;
      logs.push(this.logOf((yield* outcomesOf(this.model, state, mover))[outcome]));
    }
    return logs.flat();
  }

  /** Offers the run to a state, followed by `rest`. */
  private *offer(asked: ProgramQuery, id: number, rest: readonly Entry[], isFinal = true): Task<void> {
    const { model, findings } = this;
    if (model.aims.forgetsArrays) return findings.giveUp(asked);
    const first = this.stateAt(0);
    const placed = model.conditions
      .get(first.path)
      .map((condition): Entry => ({ kind: "condition", condition }));
    const log = [...placed, ...(yield* this.logAlong(this.frontier.pathTo(id))), ...rest];
    model.budget.charge(20 * log.length);
    try {
      const run = yield* runOf(model, first.threads[0].handle, log);
      if (run) findings.offer(asked, run, isFinal);
    } catch (error) {
      if (!(error instanceof RunLost)) throw error;
      findings.note({ kind: "cutoff", site: model.program.procedures[0].at, message: error.message });
    }
    yield;
  }
}
