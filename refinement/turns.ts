import { type Budget, type Task, WORK_PER_SLICE } from "../cpds/budget.js";
import type { ModelKind } from "../cpds/problem.js";
import { type Limit, type LimitReached, limitOf, type Reason } from "../cpds/reason.js";
import type { Verdict } from "./verdict.js";

export interface Share {
  /** Its part of the work, relative to the others. */
  readonly share: number;
  /** It joins when the others have each done this much work for each part of their share. */
  readonly after?: number;
}

/** The reasons for which one task drops out while the others go on. The first helps the user most. */
const OWN_LIMITS: readonly Limit[] = ["model", "memory", "bound", "size", "method"];
export const UNFIT: Reason = {
  limit: "method",
  message: "the method does not apply to this model",
  advice: [],
};

/**
 * The first verdict of tasks that take turns. Turns are measured in work and not in time, so the
 * winner is the same on every run. Work done while `isCommon` is nobody's turn. If the first task `isShared` by all the
 * queries of the budget, the work of them all brings the others nearer to joining.
 */
export function* takeTurns<K extends ModelKind>(
  tasks: readonly (Share & { readonly task: Task<Verdict<K>> })[],
  budget: Budget,
  isCommon = () => false,
  isShared = false,
): Task<Verdict<K>> {
  const running = tasks.map(({ task, share, after = 0 }) => ({ task, share, used: after }));
  const headStart = isShared ? Math.max(...running.map(({ used }) => used)) : 0;
  const reasons: Reason[] = [];
  while (running.length > 0) {
    const turn = running.reduce((least, other) => (other.used < least.used ? other : least));
    const before = budget.work;
    const next = resume(turn.task);
    if (!next.done) {
      if (!isCommon()) turn.used += (budget.work - before) / turn.share;
      yield next.value;
      turn.used = Math.max(turn.used, Math.min(budget.work, headStart));
    } else if (next.value.kind === "unknown" && OWN_LIMITS.includes(next.value.reason.limit)) {
      reasons.push(next.value.reason);
      running.splice(running.indexOf(turn), 1);
    } else return next.value;
  }
  reasons.sort((a, b) => OWN_LIMITS.indexOf(a.limit) - OWN_LIMITS.indexOf(b.limit));
  return { kind: "unknown", reason: reasons[0] ?? UNFIT };
}

/** The task, unless it takes more work than this. */
export function* withinWork<T>(
  task: Task<T>,
  work: number,
  budget: Budget,
  otherwise: LimitReached,
): Task<T> {
  const end = budget.work + work;
  for (let next = task.next(); ; next = task.next()) {
    if (next.done) return next.value;
    if (budget.work > end) throw otherwise;
    yield next.value;
  }
}

/** A limit that the task throws becomes its verdict. */
function resume<K extends ModelKind>(task: Task<Verdict<K>>): ReturnType<Task<Verdict<K>>["next"]> {
  try {
    return task.next();
  } catch (error) {
    const reason = limitOf(error);
    if (!reason) throw error;
    return { done: true, value: { kind: "unknown", reason } };
  }
}

/**
 * Runs all the tasks to their ends, and waits for the promise of `onEnd` after each. The nth that is still running has a
 * share of 1/n, since with equal shares, long tasks would all end together or not at all. A task whose index is put into
 * `hurried` is about to end, and goes first. When the budget ends, its limit is thrown into the others.
 */
export function* shareTurns<T>(
  tasks: readonly Task<T>[],
  budget: Budget,
  hurried: Set<number>,
  onEnd: (value: T, index: number) => Promise<unknown>,
): Task<void> {
  const used = new Map(tasks.map((_, index) => [index, 0]));
  const started = new Set<number>();
  function* take(index: number, rank = 1): Task<void> {
    const before = budget.work;
    // A task would notice the end only after a further slice, and there may be a thousand.
    const end = started.has(index) && !hurried.has(index) && budget.end();
    const next = end ? tasks[index].throw(end) : tasks[index].next();
    started.add(index);
    if (next.done) used.delete(index);
    else used.set(index, (used.get(index) ?? 0) + (budget.work - before) * rank);
    yield next.done ? onEnd(next.value, index) : next.value;
  }
  // In rounds, so that a turn does not cost a look at every task.
  for (let allowance = WORK_PER_SLICE; used.size > 0; allowance += WORK_PER_SLICE) {
    let rank = 0;
    for (const [index, work] of used) {
      rank++;
      if (work >= allowance) continue;
      yield* take(index, rank);
      for (const first of hurried) while (used.has(first)) yield* take(first);
      hurried.clear();
    }
  }
}
