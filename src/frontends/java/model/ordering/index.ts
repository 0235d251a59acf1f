// What orders the threads of a model.
import type { Context, HeapObject, ThreadKind } from "../../heap/graph.js";
import { TASK } from "../../heap/threads.js";
import {
  assigns,
  type Call,
  CONTENTS,
  contains,
  type Expression,
  type Loop,
  literalOf,
  mayLeave,
  type Statement,
} from "../../program.js";
import { statementsOf } from "../../read/locks.js";
import type { Isolation, Viewpoint } from "../isolation.js";
import { bracket, choice, HALT, type Origin, originOf, SKIP, sequence, type Term } from "../terms.js";
import type { Process, Threads } from "./threads.js";

/** What ordering needs of a slice. */
export interface OrderedSlice {
  readonly threads: Threads;
  readonly object: HeapObject | null;
  readonly isolation: Pick<Isolation, "of">;
  lockName(identity: HeapObject, wanted: string): string;
}

export class Ordering {
  constructor(
    private readonly slice: OrderedSlice,
    private readonly process: Process,
  ) {}

  /** The whole of a process other than main. `run` gives all the paths through a context, however they end. */
  bodyOf(run: (body: Context) => Term): Term {
    const { threads } = this.slice;
    const { facts } = threads.index;
    const { name } = this.process;
    const bodyOf = (thread: ThreadKind) => {
      const work = choice(...[...thread.bodies].map(run));
      const [pool, other] = thread.pools;
      if (!pool || other || !hasOneThread(pool) || !facts.isSingle(pool)) return work;
      const [{ from, site }] = thread.starts;
      const guard = { lock: this.slice.lockName(pool, "executor"), objects: new Set<HeapObject>() };
      return bracket(guard, work, originOf(site.place, from));
    };
    return choice(
      ...[...threads.names].flatMap(([thread, names]) => (names.includes(name) ? bodyOf(thread) : [])),
    );
  }

  /** What is known once a condition without `!`, `&&` and `||` has come out so. It follows the condition's own steps. */
  ifTested(_test: Expression, _outcome: boolean, _view: Viewpoint): Term {
    return SKIP;
  }

  /** Stands after the value of an assignment has been computed, and before it is stored. */
  beforeWrite(_assignment: Expression & { kind: "assign" }, _view: Viewpoint): Term {
    return SKIP;
  }

  /** What a call does to other threads, besides running the program's own methods. */
  effectOf(call: Call, view: Viewpoint): Term {
    const { slice } = this;
    const { context } = view;
    const origin = originOf(call.place, context);
    if (!context.libraryCalls.has(call)) return SKIP;
    if (call.name === "exit" && !call.receiver) return HALT;
    const started = [...(context.starts.get(call) ?? [])];
    const withDescendants = new Set(
      started.flatMap((thread) => [thread, ...(slice.threads.descendants.get(thread) ?? [])]),
    );
    const starts = [...withDescendants].flatMap((thread) => this.signal("start", thread, origin));
    if (started.length > 0) {
      const blocks = call.name === "invokeAll" || started.some(({ handle }) => handle.label === "workers");
      return sequence(...starts, ...(blocks && call.loop === 0 ? this.joins(started, context, origin) : []));
    }
    if (!call.receiver) return SKIP;
    const receivers = context.objectsOf(call.receiver);
    return sequence(...this.joins(this.awaitedBy(call, receivers), context, origin));
  }

  private awaitedBy(call: Call, receivers: ReadonlySet<HeapObject>): ThreadKind[] {
    if (call.name === "awaitTermination" || call.name === "close") return this.tasksOf(receivers);
    if (!isJoin(call)) return [];
    if (call.receiver?.kind === "call" && call.receiver.name === "allOf") return this.threadsOf(receivers);
    const [only] = receivers;
    const isOne = receivers.size === 1 && this.slice.threads.index.facts.isSingle(only);
    return isOne ? [...this.threadsOf(receivers), ...this.runnersOf(only)] : [];
  }

  /** A loop that joins every element of a collection joins the threads of each site, unless some may be left out. */
  joinsAfter(loop: Loop, context: Context): Term {
    const { index } = this.slice.threads;
    const { facts } = index;
    if (!loop.visitsAll || !facts.runsOnce(context) || mayLeave(loop.body)) return SKIP;
    const joins = unconditionalCalls(loop.body).flatMap((call) => {
      const isJoined = isJoin(call) && context.libraryCalls.has(call);
      if (!call.receiver || !isJoined || !variesIn(loop, call.receiver)) return [];
      const threads = this.threadsOf(context.objectsOf(call.receiver));
      const covered = threads.filter((thread) => !index.threadCollections.mayMiss(loop, context, thread));
      return this.joins(covered, context, originOf(call.place, context));
    });
    return sequence(...joins);
  }

  private threadsOf(handles: ReadonlySet<HeapObject>): ThreadKind[] {
    return [...handles].flatMap((handle) => this.slice.threads.index.heap.library.threads.get(handle) ?? []);
  }

  /** The one thread that does nothing but run a FutureTask. */
  private runnersOf(task: HeapObject): ThreadKind[] {
    const work = task.isA("FutureTask") ? task.objectsIn(CONTENTS) : undefined;
    return [...this.slice.threads.names.keys()].filter(
      (thread) =>
        thread.handle.objectsIn(TASK).has(task) &&
        !this.slice.threads.index.facts.isMany(thread) &&
        [...thread.bodies].every(({ receiver }) => receiver !== null && work?.has(receiver)),
    );
  }

  /** The threads that run on one executor and on no other. */
  private tasksOf(receivers: ReadonlySet<HeapObject>): ThreadKind[] {
    const [pool, other] = [...receivers].filter(({ site }) => site);
    if (!pool || other || !this.slice.threads.index.facts.isSingle(pool)) return [];
    if (!this.slice.threads.index.shutDown.has(pool)) return [];
    return [...this.slice.threads.names.keys()].filter(({ pools }) => pools.size === 1 && pools.has(pool));
  }

  private joins(threads: readonly ThreadKind[], context: Context, origin: Origin): Term[] {
    const { facts } = this.slice.threads.index;
    const joined = threads.filter(
      (thread) =>
        !this.slice.threads.merged.has(thread) && (!facts.isMany(thread) || facts.runsOnce(context)),
    );
    return joined.flatMap((thread) => this.signal("join", thread, origin));
  }

  private signal(kind: "start" | "join", thread: ThreadKind, origin: Origin): Term[] {
    const names =
      this.process.thread && this.slice.threads.descendants.has(this.process.thread)
        ? []
        : (this.slice.threads.names.get(thread) ?? []);
    return names.map((name) => ({ kind, name, origin }));
  }
}

const hasOneThread = ({ label, site }: HeapObject) =>
  label.startsWith("newSingleThread") ||
  (label === "newFixedThreadPool" && literalOf((site as Call).args[0]) === "1");

/** With a time limit, it may return before the thread has ended. */
const isJoin = ({ name, args, receiver }: Call) =>
  receiver !== null && args.length === 0 && (name === "join" || name === "get");

/** Whether it may denote another object in each round. */
function variesIn(loop: Loop, expression: Expression): boolean {
  return contains(expression, (node) =>
    node.kind === "local" ? assigns(loop, node.variable) : node.kind === "call" && node.name !== "get",
  );
}

function unconditionalCalls(statement: Statement): Call[] {
  if (statement.kind === "try") return unconditionalCalls(statement.body);
  if (statement.kind === "block")
    return statementsOf(statement).flatMap((each) => (each === statement ? [] : unconditionalCalls(each)));
  const within = (expression: Expression): Call[] => {
    if (expression.kind === "call") return [expression, ...expression.args.flatMap(within)];
    if (expression.kind === "assign") return within(expression.value);
    return expression.kind === "plain" ? expression.operands.flatMap(within) : [];
  };
  return statement.kind === "expression" ? within(statement.expression) : [];
}
