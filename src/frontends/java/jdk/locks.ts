// The methods of the JDK that take and release locks.
import { names } from "./names.js";

export interface LockMethod {
  /** `trylock` does not wait, and its result says whether it took the lock. `unmodelled` orders threads in another way. */
  readonly action: "lock" | "trylock" | "unlock" | "wait" | "unmodelled";
  /** For a lock with two sides. Otherwise the view that it is called on decides. */
  readonly sides?: readonly ("read" | "write")[];
}

const methods = (rows: readonly (readonly [string, LockMethod["action"], LockMethod["sides"]?])[]) =>
  new Map(rows.flatMap(([list, action, sides]) => [...names(list)].map((name) => [name, { action, sides }])));

export const LOCK_METHODS: ReadonlyMap<string, LockMethod> = methods([
  ["lock lockInterruptibly", "lock"],
  ["tryLock", "trylock"],
  ["unlock", "unlock"],
  ["await awaitUninterruptibly awaitNanos awaitUntil", "wait"],
]);

export const STAMPED_LOCK_METHODS: ReadonlyMap<string, LockMethod> = methods([
  ["lock lockInterruptibly", "lock"],
  ["writeLock writeLockInterruptibly", "lock", ["write"]],
  ["readLock readLockInterruptibly", "lock", ["read"]],
  ["unlockWrite", "unlock", ["write"]],
  ["unlockRead", "unlock", ["read"]],
  ["unlock", "unlock", ["read", "write"]],
  [
    "tryLock tryOptimisticRead tryReadLock tryWriteLock tryConvertToWriteLock tryConvertToReadLock",
    "unmodelled",
  ],
]);

export const SEMAPHORE_METHODS: ReadonlyMap<string, LockMethod> = methods([
  ["acquire acquireUninterruptibly", "lock"],
  ["tryAcquire", "trylock"],
  ["release", "unlock"],
  ["drainPermits", "unmodelled"],
]);

/** What the reader pairs up into regions, by their names alone. */
export const ACQUIRES = names("lock lockInterruptibly");
export const READ_VIEWS = names("readLock asReadLock");
/** The loops that call these are waiting for something. */
export const PAUSES = names(`
  wait await awaitUninterruptibly awaitNanos awaitUntil sleep yield onSpinWait park parkNanos parkUntil`);
/** The usual names of the methods of a lock that the program implements itself. */
export const OWN_ACQUIRES =
  /^(lock|tryLock|acquire|tryAcquire)(Read|Write|Shared|Interruptibly)?$|^(read|write)Lock$/;
export const OWN_RELEASES = /unlock|release|close|leave|exit/i;

/** The methods that may wait for ever for something other than a lock or a thread's end, with their classes. */
export const BLOCKS: ReadonlyMap<string, readonly string[]> = new Map([
  ["wait", ["Object"]],
  ["await", ["Condition", "CountDownLatch", "CyclicBarrier"]],
  ["awaitUninterruptibly", ["Condition"]],
  ["acquire", ["Semaphore"]],
  ["acquireUninterruptibly", ["Semaphore"]],
  ["arriveAndAwaitAdvance", ["Phaser"]],
  ["take", ["BlockingQueue"]],
  ["put", ["BlockingQueue"]],
]);
