import { Numbering } from "../../../cpds/collections.js";

/** A set of the first 30 locks is its bit mask. Any other set has a number from here up. */
const FIRST_LARGE = 2 ** 30;

export const NO_LOCKS = 0;

/** Sets of locks as numbers, equal for equal sets. */
export class LockSets {
  private readonly large = new Numbering<bigint>();

  of(locks: Iterable<number>): number {
    let bits = 0n;
    for (const lock of locks) bits |= 1n << BigInt(lock);
    return this.numberOf(bits);
  }

  union(a: number, b: number): number {
    return (a | b) < FIRST_LARGE ? a | b : this.numberOf(this.bitsOf(a) | this.bitsOf(b));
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
