// Context-bounded analysis by Lal and Reps's reduction. The shared data at each context switch, and who runs in
// each context, are symbolic constants. Each thread is then a sequential program that says which constants suit
// it, and a run exists if some suit all. With no switch at all this is the exact analysis of a sequential program.

import { changed, type Event, NOTHING, pathTo, unite } from "../../../abstractions/relations/derivation.js";
import {
  type Environment,
  type Label,
  type Move,
  type Position,
  ThreadSaturation,
  type Weight,
} from "../../../abstractions/relations/thread.js";
import { type Bdd, FALSE } from "../../../abstractions/solvers/bdd/functions.js";
import { Kernel } from "../../../abstractions/solvers/bdd/kernel.js";
import type {
  BooleanMove,
  BooleanProgram,
  BooleanRule,
  BooleanRun,
  BooleanTarget,
} from "../../../cpds/boolean/program.js";
import { ENDED, threadsWithin, UNBORN, yieldPoints } from "../../../cpds/boolean/shape.js";
import type { Task } from "../../../cpds/budget.js";
import { boundReached, exhausted } from "../../../cpds/reason.js";
import type { Engine } from "../../context.js";
import { type ContextBounds, ContextData } from "./context-data.js";

/** Mode 0 is the very start. Then each context has a mode of waiting for it and one of running in it. */
const waiting = (context: number) => 2 * context + 1;
const running = (context: number) => 2 * context + 2;
const contextOf = (mode: number) => (mode - 1) >> 1;
const isRunning = (mode: number) => mode > 0 && mode % 2 === 0;

/** In a label: the step that chooses the initial globals. */
const BEGINNING = -3;

/** The contexts as one thread sees them. The threads after the initial ones stand for the spawned ones that run, in order. */
class Contexts implements Environment {
  /** The states in which the thread has been through every context. */
  done: Weight = NOTHING;

  constructor(
    private readonly thread: number,
    private readonly data: ContextData,
    private readonly target: BooleanTarget,
    private readonly yields: ReadonlySet<number>,
    /** What the threads before it allow. */
    private readonly allowed: Bdd,
    private readonly earlier: readonly Contexts[],
  ) {}

  runsIn = isRunning;

  live(): Weight[] {
    return [this.done, ...this.earlier.map(({ done }) => done)];
  }

  movesAt(at: Position): Move[] {
    const { data, thread } = this;
    const { space, program } = data.encoding;
    const context = contextOf(at.mode);
    if (at.mode === 0) {
      const point = program.threads[thread]?.start ?? UNBORN;
      const label = point === UNBORN ? undefined : { mode: 0, point };
      return [{ to: { ...at, mode: waiting(0), point }, changes: [space.change()], label }];
    }
    if (context > data.switches) return [];
    if (!isRunning(at.mode)) {
      return [
        {
          to: { ...at, mode: running(context) },
          changes: [data.resume(context, thread)],
          label: context === 0 ? { mode: at.mode, point: BEGINNING } : undefined,
        },
        { to: { ...at, mode: waiting(context + 1) }, changes: [data.sitOut(context, thread)] },
      ];
    }
    if (at.point === UNBORN) {
      return data.spawns.map((rule) => ({
        to: { ...at, point: rule.start },
        changes: [data.birth(thread, rule)],
        label: { mode: at.mode, point: rule.start },
      }));
    }
    return this.yields.has(at.point) && !at.atomic && context < data.switches
      ? [{ to: { ...at, mode: waiting(context + 1) }, changes: [data.suspend(context)] }]
      : [];
  }

  alongside(_: Position, rule: BooleanRule, to: Position): Move[] {
    return [{ to, changes: rule.kind === "spawn" ? [this.data.spawn(rule)] : [] }];
  }

  /** The last context is the one in which the target is met: earlier ones may be empty. */
  observe({ mode, point }: Position, from: Weight): boolean {
    const { target, data } = this;
    const { space } = data.encoding;
    const isLast = mode === running(data.switches);
    if (!isLast && mode !== waiting(data.switches + 1)) return false;
    if (target.kind === "all" && (target.tops[this.thread] ?? ENDED) !== point) return false;
    const change = isLast ? data.meets(target, point) : data.nothing;
    this.done = unite(space, this.done, changed(space, from, change));
    return this.thread === data.threadCount - 1 && space.bdd.and(this.allowed, this.done.set) !== FALSE;
  }
}

function runOf(paths: readonly Event<Label>[][], data: ContextData): BooleanRun {
  const { encoding } = data;
  const events = paths.flatMap((path, thread) => path.map((event) => ({ thread, ...event })));
  events.sort((a, b) => a.label.mode - b.label.mode);

  const numbers = encoding.program.threads.map((_, thread) => thread);
  let created = numbers.length;
  const locals = new Map<number, boolean[]>();
  const moves: BooleanMove[] = [];
  let globals: boolean[] = [];
  for (const { thread, label, state } of events) {
    const { rule, point } = label;
    if (!rule) {
      if (point === BEGINNING) globals = encoding.globalsIn(state);
      else locals.set(numbers[thread], encoding.localsIn(state, point));
      continue;
    }
    if (rule.kind === "spawn") {
      if (data.threadsBornIn(state) > numbers.length) numbers.push(created);
      created++;
    }
    moves.push(encoding.moveOf(numbers[thread], rule, state));
  }
  return { globals, locals, moves };
}

/** A run to the target within the bounds, or null if there is none. */
function* searchContexts(
  program: BooleanProgram,
  target: BooleanTarget,
  bounds: ContextBounds,
  kernel: Kernel,
): Task<BooleanRun | null> {
  const { budget } = kernel;
  const data = new ContextData(program, bounds, kernel);
  const { space } = data.encoding;
  const yields = yieldPoints(program, target);
  const threads: Contexts[] = [];
  let allowed = data.validOwners;
  for (let thread = 0; thread < data.threadCount; thread++) {
    const contexts = new Contexts(thread, data, target, yields, allowed, [...threads]);
    yield* new ThreadSaturation(data.encoding, contexts, budget).run();
    threads.push(contexts);
    allowed = space.keep(space.bdd.and(allowed, data.constantsOf(contexts.done.set)));
    if (allowed === FALSE) return null;
  }

  const constants = data.onlyConstants(space.pick([allowed]));
  const paths: Event<Label>[][] = [];
  const live = () => threads.map(({ done }) => done);
  for (const done of live())
    paths.push(yield* pathTo(done, space.pick([done.set], constants), space, budget, live));
  return runOf(paths, data);
}

/** Allows more and more context switches, so it finds every bug in the end. With one thread it decides. */
export const contextBounded: Engine<"boolean"> = function* ({ model, query }, options, context) {
  const { contextBound = Infinity, maxBound = Infinity } = options;
  const { threads, isCut } = threadsWithin(model, options.threads);
  const method = threads === 1 ? "sequential" : "context-bounded";
  const kernel = context.track(new Kernel(context.budget));
  for (let switches = 0; ; switches++) {
    const run = yield* searchContexts(model, query.target, { switches, threads }, kernel);
    const bounds: Record<string, number> = threads === 1 ? {} : { "context switches": switches };
    context.record({ method, bounds, candidate: null });
    if (run) return { kind: "violated", method, run };
    if (threads === 1 || switches >= contextBound) {
      const under = exhausted({ ...(threads > 1 && { switches }), ...(isCut && { threads }) });
      return { kind: "holds", method, precision: { under } };
    }
    if (switches >= maxBound) throw boundReached(maxBound);
  }
};
