// What a thread waits for before it runs: its turn on an executor, or the end of the program.

import { methodsNamed } from "../../heap/callbacks.js";
import type { Context, HeapObject, ThreadKind } from "../../heap/graph.js";
import { only } from "../../heap/polynomial.js";
import { EVENT_QUEUE, roleOf } from "../../heap/threads.js";
import { NEVER_RUNS_TASK, ONE_THREAD, POOL_SIZES } from "../../jdk/ordering.js";
import { type Expression, LAMBDA } from "../../program.js";
import { all, any, type Channel, type Need, NONE } from "./needs.js";
import { factoryOf, type Sites, startsOf } from "./sites.js";

/** Whether a factory of threads or a handler of refused tasks may be a handler that runs them. */
function mayRunTask(object: HeapObject): boolean {
  if (object.isLambda)
    return methodsNamed(object, [LAMBDA]).some(({ parameters }) => parameters.length === 2);
  return !object.isA("ThreadFactory") && !NEVER_RUNS_TASK.has(factoryOf(object).name);
}

/** The executor of the thread, if that runs one task at a time. */
export function soleWorkerOf({ pools }: ThreadKind, sites: Sites): HeapObject | undefined {
  const { facts } = sites;
  const pool = only([...pools]);
  if (!pool || pool === EVENT_QUEUE) return pool;
  const { name, args } = factoryOf(pool);
  const size = args[POOL_SIZES.get(name) ?? -1];
  const isOne =
    size &&
    pool.type.kind === "library" &&
    [...pool.allocators].every((each) => facts.values.constantOf(size, each) === 1);
  // A handler may run a task that is refused in the thread that submits it.
  const mayRun = (handlers: readonly Expression[], context: Context) =>
    handlers.some((each) => [...context.objectsOf(each)].some(mayRunTask));
  const mayWiden = () =>
    [...pool.allocators].some((each) => mayRun(args.slice(5), each)) ||
    sites
      .callsOn(pool)
      .some(({ node, context }) =>
        node.name === "setRejectedExecutionHandler"
          ? mayRun(node.args, context)
          : /^set\w+PoolSize$/.test(node.name),
      );
  return (isOne && !mayWiden()) || ONE_THREAD.has(name) || (pool.isA("Timer") && !pool.isForeign)
    ? pool
    : undefined;
}

/** An executor with one thread runs its tasks in the order in which it gets them. */
export function earlierTasksOf(thread: ThreadKind, sites: Sites): Need {
  const pool = soleWorkerOf(thread, sites);
  if (!pool || !sites.facts.isSingle(pool) || factoryOf(pool).name === "ThreadPoolExecutor") return NONE;
  const hasOneParent = (other: ThreadKind) =>
    sites.parentsOf(other).length === 1 && !sites.isMany(sites.parentsOf(other)[0]);
  const isEarlier = (other: ThreadKind) =>
    other !== thread &&
    roleOf(other) === "task" &&
    only([...other.pools]) === pool &&
    hasOneParent(other) &&
    startsOf(other).every((first) => startsOf(thread).every((second) => sites.writes.isOver(first, second)));
  const earlier = [...sites.heap.library.threads.values()].filter(isEarlier);
  return all(...earlier.map((other): Need => ({ kind: "end", thread: other, timing: "over" })));
}

/** Hooks run once main and the other threads that are no daemons have ended, or once something calls `exit`. */
export function shutdownOf(sites: Sites): Need {
  const keepsAlive = (thread: ThreadKind) => {
    const { handle, pools } = thread;
    if (sites.parentsOf(thread).some((parent) => parent !== null)) return false;
    if (!roleOf(thread)) {
      const isPlain = handle.label === "" && handle.isA("Thread");
      return isPlain && sites.callsOn(handle, new Set(["setDaemon"])).length === 0;
    }
    const hasDefaultThreads = (pool: HeapObject) => {
      const { name, args } = factoryOf(pool);
      return (
        /^new(Fixed|Cached|Single|Scheduled)Thread/.test(name) && args.length === Number(POOL_SIZES.has(name))
      );
    };
    return roleOf(thread) === "task" && pools.size > 0 && [...pools].every(hasDefaultThreads);
  };
  const threads = [null, ...[...sites.heap.library.threads.values()].filter(keepsAlive)];
  const ended = all(
    ...threads.map((thread): Need => ({ kind: "end", thread, timing: thread ? "over" : "after" })),
  );
  const channel: Channel = { name: "exit", signals: sites.calls.filter(({ node }) => node.name === "exit") };
  return channel.signals.length > 0 ? any(ended, { kind: "some", channel }) : ended;
}
