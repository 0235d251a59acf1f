import { LimitReached, memoryLimitReached, timeLimitReached } from "./reason.js";

/**
 * A long computation. It yields whenever `Budget.spend` says so, which lets methods take turns and
 * lets the event loop deliver a cancellation. It yields a promise to wait for that promise.
 */
export type Task<T> = Generator<Promise<unknown> | undefined, T, void>;

export interface Limits {
  readonly seconds?: number;
  readonly memory?: { readonly megabytes: number; readonly bytesInUse: () => number };
  readonly signal?: AbortSignal;
}

/** One unit of work is about one probe of a typed-array hash table, or 0.1 µs. */
export const WORK_PER_SLICE = 1 << 14;
const MILLISECONDS_BETWEEN_PAUSES = 10;
export const MEGABYTE = 2 ** 20;

/** The time, memory and cancellation of one query, or of several that share a search. Turns are counted in work, so that they repeat exactly. */
export class Budget {
  work = 0;
  private sliceEnd = WORK_PER_SLICE;
  private lack?: LimitReached;
  private readonly started = performance.now();

  constructor(private readonly limits: Limits = {}) {}

  get seconds(): number {
    return (performance.now() - this.started) / 1000;
  }

  /** What counts against the memory limit; 0 where there is none. */
  get bytes(): number {
    return Math.max(0, this.limits.memory?.bytesInUse() ?? 0);
  }

  /** Records work; true when the caller should yield. Throws LimitReached. */
  spend(work: number): boolean {
    this.work += work;
    if (this.work < this.sliceEnd) return false;
    this.sliceEnd = this.work + WORK_PER_SLICE;
    this.reserve(0);
    return true;
  }

  /** Records work done where yielding is impossible; the next `spend` makes up for it. */
  charge(work: number): void {
    if (this.spend(work)) this.sliceEnd = this.work;
  }

  /** Why no more work may be done at all, if that is so. */
  end(): LimitReached | undefined {
    const { seconds, signal } = this.limits;
    if (signal?.aborted) return new LimitReached("cancelled", "cancelled before a verdict");
    return seconds && this.seconds > seconds ? timeLimitReached(seconds, this.lack) : undefined;
  }

  /** Throws LimitReached unless the query may go on and allocate this much more. */
  reserve(bytes: number): void {
    const { memory } = this.limits;
    const end = this.end();
    if (end) throw end;
    if (memory && !this.hasRoomFor(bytes)) throw memoryLimitReached(memory.megabytes);
  }

  /** Notes that the machine keeps an engine from running, so that the user hears of it if the others run out of time. */
  noteLack(reason: LimitReached): void {
    this.lack ??= reason;
  }

  hasRoomFor(bytes: number): boolean {
    const { memory } = this.limits;
    return !memory || memory.bytesInUse() + bytes <= memory.megabytes * MEGABYTE;
  }
}

/** Runs a task to its end, pausing for the event loop now and then. */
export async function drive<T>(task: Task<T>, onPause?: () => void): Promise<T> {
  let resumed = performance.now();
  for (;;) {
    const next = task.next();
    if (next.done) return next.value;
    if (next.value === undefined && performance.now() - resumed < MILLISECONDS_BETWEEN_PAUSES) continue;
    onPause?.();
    await (next.value ?? new Promise((resume) => setImmediate(resume)));
    resumed = performance.now();
  }
}

/** Waits for a promise inside a task. A rejection is thrown there, where the engine that waits can drop out. */
export function* awaited<T>(promise: Promise<T>): Task<T> {
  let settled!: PromiseSettledResult<T>;
  yield Promise.allSettled([promise]).then(([result]) => {
    settled = result;
  });
  if (settled.status === "rejected") throw settled.reason;
  return settled.value;
}

/** The task's result, or undefined if it needs more than so many slices of work. */
export function* within<T>(slices: number, task: Task<T>): Task<T | undefined> {
  for (let used = 0; used < slices; used++) {
    const next = task.next();
    if (next.done) return next.value;
    yield next.value;
  }
  return undefined;
}

/** Runs a task that waits for no promise. */
export function finish<T>(task: Task<T>): T {
  for (;;) {
    const next = task.next();
    if (next.done) return next.value;
  }
}
