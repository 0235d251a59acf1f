import { Numbering } from "../../../cpds/collections.js";
import type { LockProgram } from "../../../cpds/locks/program.js";

/** A set of the first 30 locks is its bit mask. Any other set has a number from here up. */
const FIRST_LARGE = 2 ** 30;

export const NO_LOCKS = 0;

/** A lock that has a shared side, as sets. */
interface ReadWriteLock {
  readonly write: number;
  /** By process. */
  readonly readers: readonly number[];
  readonly anyReader: number;
  readonly upgrade: number;
}

/**
 * Sets of locks as numbers, equal for equal sets. Two processes can hold two sets at once if they are disjoint. So a
 * read lock is one member for each process, and a write lock comes with those of all other processes.
 */
export class LockSets {
  private readonly large = new Numbering<bigint>();
  /** By the number of either side. */
  private readonly sides = new Map<number, ReadWriteLock>();
  private readonly readWrite: ReadWriteLock[] = [];
  /** Members that nobody can take. Each stands for a write lock that was asked for under its read lock alone. */
  readonly upgrades: number;
  /** The locks that have a shared side. */
  readonly written: number;

  constructor({ locks, writeLocks, processes }: LockProgram) {
    let next = locks.length;
    for (const [read, write] of writeLocks) {
      if (!this.sides.has(write)) {
        const members = processes.map(() => next++);
        const readers = members.map((member) => this.of([member]));
        const lock = {
          write: this.of([write]),
          readers,
          anyReader: this.of(members),
          upgrade: this.of([next++]),
        };
        this.sides.set(write, lock);
        this.readWrite.push(lock);
      }
      this.sides.set(read, this.sides.get(write) as ReadWriteLock);
    }
    this.upgrades = this.readWrite.reduce((all, { upgrade }) => this.union(all, upgrade), NO_LOCKS);
    this.written = this.of(writeLocks.values());
  }

  /** What the process holds once it has taken these locks in order. */
  heldBy(process: number, locks: readonly number[]): number {
    return locks.reduce((held, lock) => this.under(this.taken(process, lock), held), NO_LOCKS);
  }

  /** The members that taking one lock adds. */
  taken(process: number, lock: number): number {
    const [sides, itself] = [this.sides.get(lock), this.of([lock])];
    if (!sides) return itself;
    const own = sides.readers[process];
    return itself === sides.write ? this.union(itself, this.without(sides.anyReader, own)) : own;
  }

  /** The members of a lock and of its shared side. */
  bothSides(lock: number): number {
    return this.union(this.of([lock]), this.sides.get(lock)?.anyReader ?? NO_LOCKS);
  }

  /** What a process holds that took `inner` while it held `outer`. */
  under(inner: number, outer: number): number {
    let held = inner;
    for (const { write, anyReader, upgrade } of this.readWrite) {
      if (this.areDisjoint(inner, write)) continue;
      if (!this.areDisjoint(outer, write)) held = this.without(held, upgrade);
      else if (!this.areDisjoint(outer, anyReader)) held = this.union(held, upgrade);
    }
    return this.union(held, outer);
  }

  of(locks: Iterable<number>): number {
    let bits = 0n;
    for (const lock of locks) bits |= 1n << BigInt(lock);
    return this.numberOf(bits);
  }

  union(a: number, b: number): number {
    return (a | b) < FIRST_LARGE ? a | b : this.numberOf(this.bitsOf(a) | this.bitsOf(b));
  }

  without(a: number, b: number): number {
    return (a | b) < FIRST_LARGE ? a & ~b : this.numberOf(this.bitsOf(a) & ~this.bitsOf(b));
  }

  isSubset(a: number, b: number): boolean {
    return (a | b) < FIRST_LARGE ? (a & ~b) === 0 : (this.bitsOf(a) & ~this.bitsOf(b)) === 0n;
  }

  areDisjoint(a: number, b: number): boolean {
    return (a | b) < FIRST_LARGE ? (a & b) === 0 : (this.bitsOf(a) & this.bitsOf(b)) === 0n;
  }

  private bitsOf(set: number): bigint {
    return set < FIRST_LARGE ? BigInt(set) : this.large.values[set - FIRST_LARGE];
  }

  private numberOf(bits: bigint): number {
    return bits < FIRST_LARGE ? Number(bits) : FIRST_LARGE + this.large.numberOf(bits.toString(32), bits);
  }
}
