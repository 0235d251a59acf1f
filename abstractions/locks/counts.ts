// How often a process has taken each reentrant lock, as far as the procedure that it is in needs to know.
import { type CountBounds, countBoundsOf } from "../../cpds/locks/counts.js";
import { isUpgrade, type LockProgram } from "../../cpds/locks/program.js";

/** n stands for exactly n, and -n for n or more. So a lock is held unless its count is 0. */
export type Count = number;

/** Undefined where it is not known whether the lock would still be held. */
function plus(count: Count, change: number): Count | undefined {
  if (count >= 0) return count + change;
  return change - count > 0 ? count - change : undefined;
}

/** What a call does with one count. */
interface Handover {
  /** The count with which the callee begins. */
  readonly handed: Count;
  /** The caller holds the lock throughout the call, and the callee need not know. */
  readonly isKept: boolean;
}

/** Exact wherever the counts are bounded. Elsewhere all from `saturation` up are one, which can only add runs. */
export class Counts {
  protected readonly bounds: ReadonlyMap<number, CountBounds>;
  private readonly readWrite: ReadonlySet<number>;

  constructor(
    private readonly program: LockProgram,
    private readonly saturation: number,
  ) {
    this.bounds = countBoundsOf(program);
    this.readWrite = new Set([...program.writeLocks].flat());
  }

  waitsForEver(held: readonly number[], lock: number): boolean {
    return isUpgrade(this.program, held, lock);
  }

  afterLock(count: Count): Count {
    return plus(count, 1) as Count;
  }

  afterUnlock(count: Count): Count[] {
    if (count === 0) return [];
    return count === -1 ? [0, -1] : [plus(count, -1) as Count];
  }

  /** The counts that stand for this one at a point. */
  widened(lock: number, count: Count, point: number): Count[] {
    if (this.bounds.get(lock)?.rise.get(point) !== Infinity) return [count];
    const { saturation } = this;
    if (Math.abs(count) >= saturation) return [-saturation];
    if (count >= 0) return [count];
    return [...Array.from({ length: saturation + count }, (_, more) => more - count), -saturation];
  }

  /**
   * A callee gets only the acquisitions that it can release, so reentrant recursion adds no counts. Of either side of a
   * read-write lock it gets one more, since it must know whether it asks for the write lock under the read lock alone.
   */
  handOver(lock: number, count: Count, callee: number): Handover {
    const bounds = this.bounds.get(lock);
    const isPinned = this.readWrite.has(lock);
    const needed = (bounds?.depth.get(callee) ?? 0) + Number(isPinned);
    if (Math.abs(count) > needed) return { handed: needed, isKept: !isPinned };
    const isUnbounded = needed === Infinity && bounds?.onEntry.get(callee) === Infinity;
    const saturates = isUnbounded && Math.abs(count) >= this.saturation;
    return { handed: saturates ? -this.saturation : count, isKept: false };
  }

  /** The count with which a procedure returns, or undefined if it cannot. Its entry may decide that. */
  atExit(lock: number, entry: Count, count: Count, procedure: number): Count | undefined {
    const change = this.changeBy(lock, procedure);
    const expected = change === undefined ? undefined : plus(entry, change);
    if (expected === undefined) return count;
    return (expected === 0) === (count === 0) && (entry < 0 || expected >= 0) ? expected : undefined;
  }

  /** The caller's count after a call, or undefined if the callee cannot return so to this caller. */
  afterCall(lock: number, before: Count, handed: Count, returned: Count, callee: number): Count | undefined {
    if (handed < 0) return this.atExit(lock, before, returned, callee);
    const count = Math.abs(before) - handed + Math.abs(returned);
    return before < 0 || returned < 0 ? -count : count;
  }

  protected changeBy(lock: number, procedure: number): number | undefined {
    const [least, most] = (this.bounds.get(lock) as CountBounds).changes(procedure);
    return least === most ? least : undefined;
  }
}

/**
 * Lower bounds: every call leaves as few locks held as any call of its procedure can, and nothing waits or stops for
 * want of a lock that it may hold. So each run has one like it that never holds more, and leaks do not pile up.
 */
export class LeastCounts extends Counts {
  override waitsForEver(): boolean {
    return false;
  }

  override afterUnlock(count: Count): Count[] {
    return [Math.max(0, Math.abs(count) - 1)];
  }

  override atExit(lock: number, entry: Count, count: Count, procedure: number): Count {
    return Math.min(Math.abs(count), this.leastAfter(lock, entry, procedure));
  }

  override afterCall(lock: number, before: Count, _handed: Count, _returned: Count, callee: number): Count {
    return this.leastAfter(lock, before, callee);
  }

  private leastAfter(lock: number, before: Count, procedure: number): Count {
    const [least] = (this.bounds.get(lock) as CountBounds).changes(procedure);
    return Math.max(0, Math.abs(before) + least);
  }
}

/** Only the calls that leave a count as it was, of the procedures that may. That loses the runs that leak. */
export class BalancedCounts extends Counts {
  override atExit(lock: number, entry: Count, count: Count, procedure: number): Count | undefined {
    const isLeak = entry >= 0 && count !== entry && this.changeBy(lock, procedure) === 0;
    return isLeak && count >= 0 ? undefined : super.atExit(lock, entry, count, procedure);
  }

  protected override changeBy(lock: number, procedure: number): number | undefined {
    const [least, most] = (this.bounds.get(lock) as CountBounds).changes(procedure);
    return least <= 0 && most >= 0 ? 0 : super.changeBy(lock, procedure);
  }
}
