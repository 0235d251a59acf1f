// The classes and methods of the JDK that order threads.
import { names } from "./names.js";

/** They return only once a thread or a future has ended, unless they have a time limit. */
export const JOINS = names("join quietlyJoin get");
/** They complete a future from outside. */
export const COMPLETES = names("complete completeExceptionally completeAsync obtrudeValue obtrudeException");
/** After these, a future may be done while its task still runs. */
export const ABANDONS = names("cancel orTimeout completeOnTimeout");
/** The factories of executors that run one task at a time, whatever their arguments. */
export const ONE_THREAD = names("newSingleThreadExecutor newSingleThreadScheduledExecutor");
/** The factories and classes of executors, each with the argument that bounds the number of its threads. */
export const POOL_SIZES = new Map([
  ["newFixedThreadPool", 0],
  ["newScheduledThreadPool", 0],
  ["ScheduledThreadPoolExecutor", 0],
  ["ThreadPoolExecutor", 1],
]);
/** The handlers of refused tasks that do not run them, and the factories of threads. */
export const NEVER_RUNS_TASK = names(
  "AbortPolicy DiscardPolicy DiscardOldestPolicy defaultThreadFactory factory",
);
/** The terminal operations that take every element of a stream. */
export const CONSUMES_ALL = names("collect toList toArray forEach forEachOrdered sum reduce max min average");

export const BARRIERS = names("CyclicBarrier Phaser Exchanger");
export const ARRIVES = names("arrive arriveAndDeregister");
export const ARRIVES_AND_WAITS = names("await arriveAndAwaitAdvance exchange");
export const AWAITS_PHASE = names("awaitAdvance awaitAdvanceInterruptibly");
/** They change how many parties a phase needs, or let the parties go early. */
export const RESHAPES = names("register bulkRegister arriveAndDeregister forceTermination reset");

export const isConcurrentCollection = (type: string) =>
  /^(Concurrent|CopyOnWrite)|(Blocking|Transfer|Synchronous|Delay)(Queue|Deque)$/.test(type);
/** They return only with an element. */
export const TAKES = names("take takeFirst takeLast");
/** They give null or false for an empty collection. */
export const FINDS = names(
  "poll pollFirst pollLast peek peekFirst peekLast get remove contains containsKey containsValue",
);
/** A collection that only gets these calls stays empty, and an atomic keeps its value. */
export const ADDS_NOTHING = new Set([
  ...TAKES,
  ...FINDS,
  ...names(`size isEmpty clear drainTo iterator hasNext next forEach stream toArray toString getOrDefault values keySet
    entrySet remainingCapacity removeIf intValue longValue getAcquire getPlain getOpaque wait notify notifyAll`),
]);

/** The atomics that hold one value, each with the value that it has by default. */
export const ATOMICS = new Map([
  ["AtomicBoolean", "false"],
  ["AtomicInteger", "0"],
  ["AtomicLong", "0"],
  ["AtomicReference", "null"],
]);
/** The methods of an atomic that store a given value, each with the argument that is stored. */
export const STORES = new Map([
  ["set", 0],
  ["lazySet", 0],
  ["setRelease", 0],
  ["getAndSet", 0],
  ["compareAndSet", 1],
]);
export const LOADS = names("get getAcquire intValue longValue getAndSet");
