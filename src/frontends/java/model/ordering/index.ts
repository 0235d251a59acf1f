// The steps by which one process of a model starts, signals and waits for the others.
import type { Context, HeapObject, ThreadKind } from "../../heap/graph.js";
import { EVENT_QUEUE, roleOf } from "../../heap/threads.js";
import type { Call, Expression, JavaNode, Loop, Position } from "../../program.js";
import type { Viewpoint } from "../isolation.js";
import { bracket, choice, HALT, type Origin, originOf, repeat, SKIP, sequence, type Term } from "../terms.js";
import { soleWorkerOf } from "./executors.js";
import { leavesOf, NONE } from "./needs.js";
import { runsFromOutset } from "./relevance.js";
import { mayStart } from "./sites.js";
import { type OrderedSlice, Steps } from "./steps.js";
import { type Process, runsRepeatedly } from "./threads.js";

export class Ordering {
  private readonly steps: Steps;

  constructor(
    private readonly slice: OrderedSlice,
    private readonly process: Process,
  ) {
    this.steps = new Steps(slice, process);
  }

  /** The whole of a process other than main. `run` gives all the paths through a context, however they end. */
  bodyOf(run: (body: Context) => Term): Term {
    const { process } = this;
    const { index, relevance } = this.slice.threads;
    const kinds = [...new Set(process.bodies.map(({ thread }) => thread))];
    const options = kinds.map((thread) => {
      const [{ from, site }] = thread.starts;
      const origin = originOf(site.place, from);
      const own = choice(...process.bodies.flatMap((each) => (each.thread === thread ? run(each.body) : [])));
      // A stage is left out if one before it has failed.
      const work = this.onWorker(thread, roleOf(thread) === "stage" ? choice(own, SKIP) : own, origin);
      const meeting = index.needAt(site, from);
      const [phase] =
        roleOf(thread) === "action"
          ? leavesOf(meeting ?? NONE).filter((each) => each.kind === "meeting")
          : [];
      const round = phase ? this.steps.action(phase, work, origin) : work;
      const what = thread.doubt ?? this.doubtOf(thread);
      return sequence(
        what ? { kind: "doubt", what, origin } : SKIP,
        this.steps.waitFor(index.prerequisites.get(thread) ?? NONE, origin),
        runsRepeatedly(thread) ? repeat(round) : round,
        relevance.signalsEnd.has(thread) ? { kind: "signal", name: `${process.name} ended`, origin } : SKIP,
      );
    });
    return choice(...options);
  }

  /** What a call of the JDK does to other threads. */
  effectOf(call: Call, view: Viewpoint): Term {
    const { context } = view;
    if (!context.libraryCalls.has(call)) return SKIP;
    const origin = originOf(call.place, context);
    const signals = this.steps.signalsAt(call, view, origin);
    if (call.name === "exit" && !call.receiver) return sequence(signals, HALT);
    const starts = [...(context.starts.get(call) ?? [])]
      .filter((thread) => !runsFromOutset(thread) && mayStart({ node: call, context }, thread))
      .map((thread) => this.steps.start(thread, origin));
    return sequence(...new Set(starts), signals, this.waitAt(call, context, origin, view));
  }

  /** What is known once a loop has ended that joins each element of a collection, or takes each of a queue. */
  joinsAfter(loop: Loop, context: Context): Term {
    return this.waitAt(loop, context, originOf(loop.place, context));
  }

  /** What is known once a condition without `!`, `&&` and `||` has come out so. It follows the condition's own steps. */
  ifTested(test: Expression, outcome: boolean, view: Viewpoint): Term {
    const { context } = view;
    const need = this.slice.threads.index.needAt(test, context, outcome);
    return need
      ? this.steps.waitFor(need, originOf(placeOf(test) ?? context.method.place, context), view)
      : SKIP;
  }

  /** Stands after the value of an assignment has been computed, and before it is stored. */
  beforeWrite(assignment: Expression & { kind: "assign" }, view: Viewpoint): Term {
    return this.steps.signalsAt(assignment, view, originOf(assignment.place, view.context));
  }

  private waitAt(node: JavaNode, context: Context, origin: Origin, view?: Viewpoint): Term {
    const need = this.slice.threads.index.needAt(node, context);
    return need ? this.steps.waitFor(need, origin, view) : SKIP;
  }

  /** An executor with one thread is a lock around each of its tasks, and so is a chain of tasks. */
  private onWorker(thread: ThreadKind, work: Term, origin: Origin): Term {
    const { object, threads } = this.slice;
    const { facts, sites } = threads.index;
    const pool = soleWorkerOf(thread, sites);
    const chain = pool ? undefined : threads.index.chains.get(thread);
    if (chain)
      return bracket(
        { lock: this.slice.lockName(chain, "the task's turn"), objects: new Set() },
        work,
        origin,
      );
    const isOne = pool && (pool === EVENT_QUEUE || facts.isSingle(pool));
    // Each of many objects may have an executor of its own.
    if (!pool || !(isOne || (object && !facts.isSingle(object)))) return work;
    const lock = this.slice.lockName(
      pool,
      pool === EVENT_QUEUE ? "the event thread" : "the executor's thread",
    );
    const locked = bracket({ lock, objects: new Set<HeapObject>() }, work, origin);
    return isOne
      ? locked
      : choice(locked, sequence({ kind: "doubt", what: "which executor runs a task", origin }, work));
  }

  /** What may keep the thread away from the isolated object. */
  private doubtOf(thread: ThreadKind): string | undefined {
    const { object, threads } = this.slice;
    const role = roleOf(thread);
    if (
      [...thread.pools].some(
        (pool) =>
          pool.type.kind === "class" &&
          !pool.isA("AbstractExecutorService") &&
          !pool.isA("Timer") &&
          !pool.isA("StructuredTaskScope") &&
          !pool.isForeign,
      )
    )
      return "where an executor of the program's own making runs a task";
    if (!object) return undefined;
    if (role === "cleaner") return "when a Cleaner runs its action";
    const isMadeByWorker = [...object.allocators].every(
      (each) => thread.bodies.has(each) || each.callers.every(({ from }) => thread.bodies.has(from)),
    );
    const collects = role === "workers" && /^(collect|reduce)$/.test(thread.starts[0].site.name);
    return collects && isMadeByWorker && !threads.index.facts.isSingle(object)
      ? "how a parallel stream shares out its containers"
      : undefined;
  }
}

function placeOf(node: JavaNode): Position | undefined {
  return "place" in node
    ? node.place
    : node.kind === "plain"
      ? node.operands.map(placeOf).find(Boolean)
      : undefined;
}
