import { type Budget, type Limit, LimitReached, limitOf, type Task } from "../cpds/budget.js";

export interface Contender<T> {
  readonly task: Task<T>;
  /** Its share of the work, relative to the others. */
  readonly share: number;
  /** It joins when the others have each done this much work for each part of their share. */
  readonly after?: number;
}

/** Which of several reasons for giving up helps the user most, best first. */
const TELLING: readonly Limit[] = ["memory", "bound", "size", "method"];

/**
 * The first result of tasks that take turns. Turns are measured in work and not in time, so the
 * winner is the same on every run. A task that hits a limit of its own drops out.
 */
export function* takeTurns<T>(contenders: readonly Contender<T>[], budget: Budget): Task<T> {
  const running = contenders.map(({ task, share, after = 0 }) => ({ task, share, used: after }));
  const reasons: LimitReached[] = [];
  while (running.length > 0) {
    const turn = running.reduce((least, other) => (other.used < least.used ? other : least));
    const before = budget.work;
    try {
      const next = turn.task.next();
      if (next.done) return next.value;
      turn.used += (budget.work - before) / turn.share;
      yield next.value;
    } catch (error) {
      const reason = limitOf(error);
      if (!reason || !TELLING.includes(reason.limit)) throw error;
      reasons.push(reason);
      running.splice(running.indexOf(turn), 1);
    }
  }
  reasons.sort((a, b) => TELLING.indexOf(a.limit) - TELLING.indexOf(b.limit));
  throw reasons[0] ?? new LimitReached("method", "the method does not apply to this model");
}
