// A query about atomicity or a race as a communicating pushdown system (Kidd 2009, section 5.7), and its runs back as moves.

import type { Budget, Task } from "../../cpds/budget.js";
import { getOrAdd, Numbering } from "../../cpds/collections.js";
import { type Access, type Edge, type LockMove, type LockProgram, nests } from "../../cpds/locks/program.js";
import { type Problem, reachability, type Transformed } from "../../cpds/problem.js";
import {
  ANY_STACK,
  ANY_STATE,
  type Condition,
  INTERNAL,
  type Model,
  type Process,
  type Rule,
} from "../../cpds/pushdown/model.js";
import type { Witness } from "../../cpds/pushdown/witness.js";
import {
  countProcess,
  eventProcess,
  lifeProcess,
  lockProcess,
  monitorProcess,
  type Signal,
  statesOf,
  unitsProcess,
} from "./constraints.js";
import { atomicityGoal, type Goal, type Participants, participantsOf, raceGoal } from "./participants.js";
import { LEAST_SATURATION, originalMoves, specialise } from "./specialise.js";
import type { Thread, ThreadRule } from "./threads.js";

class Translation {
  readonly model: Model;
  private readonly signals = new Numbering<Signal>();
  private readonly actionNames: string[] = [];
  /** The signals that each constraint process synchronises on: those of a lock, of an event, of a process's life, and of its units. */
  private readonly aboutLock = new Map<number, Set<Signal>>();
  private readonly aboutEvent = new Map<number, Set<Signal>>();
  private readonly aboutLife = new Map<number, Set<Signal>>();
  private readonly aboutUnits = new Map<number, Set<Signal>>();
  /** By the name of a process and one of the `counted` locks. */
  private readonly aboutCount = new Map<string, Set<Signal>>();
  private readonly beginnings = new Map<number, Signal>();
  private readonly marks = new Map<number, Signal[]>();
  private readonly takers = new Map<number, Set<number>>();
  private readonly joined = new Set<number>();

  constructor(
    private readonly program: LockProgram,
    private readonly goal: Goal,
    /** The locks whose counts the threads do not know exactly. */
    private readonly counted: ReadonlySet<number>,
    private readonly participants: Participants,
    reduced: boolean,
  ) {
    const { threads, needed } = participants;
    for (const [process, { rules }] of threads) {
      for (const { edge } of rules) {
        if (edge?.op === "lock") getOrAdd(this.takers, edge.arg, () => new Set()).add(process);
        if (edge?.op === "join") this.joined.add(edge.arg);
      }
    }
    const processes = [...threads].map(([process, thread]) => this.processOf(process, thread));
    for (const lock of this.aboutLock.keys()) processes.push(...this.lockProcesses(lock, reduced));
    for (const [name, signals] of this.aboutCount) processes.push(countProcess(name, [...signals]));
    for (const [event, signals] of this.aboutEvent)
      processes.push(eventProcess(program.events[event], [...signals]));
    for (const [process, signals] of this.aboutLife)
      processes.push(lifeProcess(this.nameOf(process), program.started.has(process), [...signals]));
    for (const [process, { sequence }] of threads) {
      if (reduced || !sequence.inOneUnit) continue;
      const signals = [...(this.aboutUnits.get(process) ?? [])];
      processes.push(unitsProcess(this.nameOf(process), sequence, this.marksOf(process), signals));
    }
    const monitor = this.monitor();
    const violation = { state: ANY_STATE, stack: { kind: "symbol", symbol: monitor.violation } } as const;
    const targets: { anyOf: Condition[] }[] = [
      { anyOf: [{ process: processes.push(monitor.process) - 1, patterns: [violation] }] },
    ];
    // The monitor implies these, but they let each abstraction drop the runs that lead nowhere.
    if (needed.size > 0)
      for (const candidates of [[goal.process], [...needed.keys()]])
        targets.push({ anyOf: candidates.map((process) => this.isDone(process)) });

    const { name } = goal;
    const actions = this.actionNames.map((action) => ({ name: action, pairwise: false }));
    this.model = { actions, processes, queries: [{ name, line: 1, targets, expected: null }] };
  }

  /** The program's moves in a run of the model, up to the last access of the pattern. */
  movesOf({ steps }: Witness): LockMove[] {
    const keyOf = (name: string, action: string | null, pop: string, push: readonly string[]) =>
      [name, action, pop, ...push].join("\n");
    const byRule = new Map<string, LockMove>();
    for (const [process, { symbols, rules }] of this.participants.threads) {
      for (const { top, push, edge, kind, from } of rules) {
        if (!edge) continue;
        const marked = kind === "mark";
        const action = marked ? this.actionNames[this.marksOf(process)[from].action] : null;
        const pushed = push.map((symbol) => symbols[symbol]);
        byRule.set(keyOf(this.nameOf(process), action, symbols[top], pushed), { process, edge, marked });
      }
    }
    const moves = steps.flatMap(({ action, moves: taken }) =>
      taken.flatMap(
        ({ process, pop, push }) =>
          byRule.get(keyOf(process, action, pop, push)) ?? byRule.get(keyOf(process, null, pop, push)) ?? [],
      ),
    );
    return moves.slice(0, moves.findLastIndex(({ marked }) => marked) + 1);
  }

  /** A read lock is one lock for each reader, which every other process takes along with the write lock. */
  private lockProcesses(lock: number, reduced: boolean): Process[] {
    const { locks, allocated, writeLocks } = this.program;
    const signalsOf = (each: number) => [...(this.aboutLock.get(each) ?? [])];
    const written = writeLocks.get(lock);
    if (written === undefined)
      return [lockProcess(locks[lock], allocated.has(lock), signalsOf(lock), reduced)];
    return [...new Set(signalsOf(lock).map(({ by }) => by))].map((reader) => {
      const own = signalsOf(lock).filter(({ by }) => by === reader);
      const others = signalsOf(written).filter(({ by, op }) => by !== reader || op === "alloc");
      return lockProcess(`${locks[lock]} of ${reader}`, allocated.has(written), [...own, ...others], reduced);
    });
  }

  private nameOf(process: number): string {
    return this.program.processes[process].name;
  }

  private marksOf(process: number): Signal[] {
    return this.marks.get(process) as Signal[];
  }

  private signal(process: number, op: string, object: string | null, line: number): Signal {
    const by = this.nameOf(process);
    const name = object === null ? `${by}.${op}` : `${by}.${op} ${object}`;
    const action = this.signals.numberOf(name, { by, op, line, action: this.signals.values.length });
    this.actionNames[action] = name;
    return this.signals.values[action];
  }

  /** The action is INTERNAL if no constraint process synchronises on the step. */
  private actionOf(process: number, { op, arg, line }: Edge): number {
    const { locks, allocated, events, writeLocks } = this.program;
    const tell = (about: Map<number, Set<Signal>>, subject: number, object: string | null) => {
      const signal = this.signal(process, op, object, line);
      getOrAdd(about, subject, () => new Set()).add(signal);
      return signal.action;
    };
    if (op === "unitbegin" || op === "unitend") return tell(this.aboutUnits, process, null);
    if (op === "start" && !this.participants.threads.has(arg)) return INTERNAL;
    if (op === "start" || op === "join") return tell(this.aboutLife, arg, this.nameOf(arg));
    if (op === "signal" || op === "await") return tell(this.aboutEvent, arg, events[arg]);
    if ([...writeLocks].flat().includes(arg)) return tell(this.aboutLock, arg, locks[arg]);
    const takers = this.takers.get(arg)?.size ?? 0;
    return takers > (allocated.has(arg) ? 0 : 1) ? tell(this.aboutLock, arg, locks[arg]) : INTERNAL;
  }

  /** A lock or unlock of a counted lock is an action even if no other process must know of it. */
  private countedActionOf(process: number, edge: Edge, isReentry: boolean): number {
    const lock = this.program.locks[edge.arg];
    if (!isReentry) this.actionOf(process, edge);
    const signal = this.signal(process, isReentry ? `inner ${edge.op}` : edge.op, lock, edge.line);
    getOrAdd(this.aboutCount, `${lock} in ${this.nameOf(process)}`, () => new Set()).add(signal);
    return signal.action;
  }

  private ruleActionOf(process: number, { edge, kind, from }: ThreadRule): number {
    if (kind === "mark") return this.marksOf(process)[from].action;
    if (!edge || kind === "silent") return INTERNAL;
    if ((edge.op === "lock" || edge.op === "unlock") && this.counted.has(edge.arg))
      return this.countedActionOf(process, edge, kind === "reentry");
    return kind === "reentry" ? INTERNAL : this.actionOf(process, edge);
  }

  private processOf(process: number, thread: Thread): Process {
    const { procedures, processes, points, variables, started } = this.program;
    const { line } = points[procedures[processes[process].main].entry].edges[0];
    const marks = thread.sequence.accesses.map(({ op, variable }, made) => {
      const first = thread.rules.find(({ kind, from }) => kind === "mark" && from === made);
      return this.signal(process, op, variables[variable], first?.edge?.line ?? line);
    });
    this.marks.set(process, marks);

    const symbols = [...thread.symbols];
    const rules: Rule[] = [];
    const addLifeRule = (top: number, push: number[], op: string, isWatched: boolean) => {
      const signal = this.signal(process, op, null, line);
      if (isWatched) getOrAdd(this.aboutLife, process, () => new Set()).add(signal);
      rules.push({ from: ANY_STATE, top, to: ANY_STATE, push, action: signal.action, role: "plain", line });
      return signal;
    };
    const waiting = symbols.push("waiting") - 1;
    const bottom = this.joined.has(process) ? [symbols.push("ending") - 1] : [];
    this.beginnings.set(process, addLifeRule(waiting, [0, ...bottom], "begin", started.has(process)));
    for (const ending of bottom) addLifeRule(ending, [], "end", true);

    const returnLines = new Map<number, number>();
    for (const rule of thread.rules) {
      const { from, top, to, push, edge } = rule;
      const action = this.ruleActionOf(process, rule);
      if (edge) returnLines.set(push[0], edge.line);
      const ownLine = edge?.line ?? returnLines.get(top) ?? line;
      rules.push({ from, top, to, push, action, role: "plain", line: ownLine });
    }
    const alphabet = new Set([...rules, ...marks].map(({ action }) => action));
    alphabet.delete(INTERNAL);
    const initial = { state: 0, stack: [waiting] };
    const states = statesOf(thread.sequence);
    return { name: this.nameOf(process), states, symbols, initial, rules, alphabet: [...alphabet] };
  }

  private monitor() {
    const { process, order } = this.goal;
    const scenarios = [...this.participants.needed].map(([other, members]) => {
      const [own, others] = [process, other].map((each) => [...this.marksOf(each)]);
      return {
        other: this.nameOf(other),
        marks: order.map((primed) => (primed ? others : own).shift() as Signal),
        beginnings: [...members].map((member) => this.beginnings.get(member) as Signal),
      };
    });
    return monitorProcess(scenarios, [...this.beginnings.values(), ...[...this.marks.values()].flat()]);
  }

  private isDone(process: number): Condition {
    return {
      process: [...this.participants.threads.keys()].indexOf(process),
      patterns: [{ state: this.marksOf(process).length, stack: ANY_STACK }],
    };
  }
}

function* translateGoal(
  model: LockProgram,
  goal: Goal,
  reduced: boolean,
  budget: Budget,
): Task<{ problem: Problem<"pushdown">; lift(run: Witness): LockMove[] }> {
  const { program, saturated } = nests(model)
    ? { program: model, saturated: new Set<number>() }
    : yield* specialise(model, LEAST_SATURATION, budget);
  const participants = yield* participantsOf(program, goal, reduced, budget);
  const translation = new Translation(program, goal, saturated, participants, reduced);
  return {
    problem: reachability("pushdown", translation.model, translation.model.queries[0]),
    lift: (run) => originalMoves(translation.movesOf(run)),
  };
}

/** Unless `reduced`, nested locks and units are counted on stacks of their own, which only the benchmark wants. */
export function translate(
  problem: Problem<"locks", "atomicity">,
  budget: Budget,
  reduced = true,
): Task<Transformed<"locks", "pushdown">> {
  return translateGoal(problem.model, atomicityGoal(problem), reduced || !nests(problem.model), budget);
}

export function* translateRace(
  model: LockProgram,
  race: readonly [Access, Access],
  budget: Budget,
): Task<Transformed<"locks", "pushdown">> {
  const { problem, lift } = yield* translateGoal(model, raceGoal(model, ...race), true, budget);
  // Each of the two stops after its access, so nothing depends on when that is made.
  return { problem, lift: (run) => lift(run).sort((a, b) => Number(a.marked) - Number(b.marked)) };
}
