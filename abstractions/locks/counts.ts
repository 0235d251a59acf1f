// How often a process has taken each reentrant lock, as far as the procedure that it is in needs to know.
import { CountBounds } from "../../cpds/locks/counts.js";
import type { LockProgram } from "../../cpds/locks/program.js";

/** n stands for exactly n, and -n for n or more. So a lock is held unless its count is 0. */
export type Count = number;

/** Undefined where it is not known whether the lock would still be held. */
function plus(count: Count, change: number): Count | undefined {
  if (count >= 0) return count + change;
  return change - count > 0 ? count - change : undefined;
}

export const afterLock = (count: Count): Count => plus(count, 1) as Count;

export function afterUnlock(count: Count): Count[] {
  if (count === 0) return [];
  return count === -1 ? [0, -1] : [plus(count, -1) as Count];
}

/** What a call does with one count. */
export interface Handover {
  /** The count with which the callee begins. */
  readonly handed: Count;
  /** The caller holds the lock throughout the call, and the callee need not know. */
  readonly isKept: boolean;
}

/** The counts of a program, exact wherever they are bounded. Elsewhere, all from `saturation` up are one. */
export class Counts {
  private readonly bounds: ReadonlyMap<number, CountBounds>;
  private readonly readWrite: ReadonlySet<number>;

  constructor(
    program: LockProgram,
    private readonly saturation: number,
  ) {
    this.bounds = new Map([...program.looseLocks].map((lock) => [lock, new CountBounds(program, lock)]));
    this.readWrite = new Set([...program.writeLocks].flat());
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

  /** One count for all those that a procedure can return with, if its entry decides that. */
  atExit(lock: number, entry: Count, count: Count, procedure: number): Count | undefined {
    const change = this.bounds.get(lock)?.netChange(procedure);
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
}
