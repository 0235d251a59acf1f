import { groupsBy } from "../../output/alike.js";

/** Hands out the indexes of a list so that a group stays with one slot until another slot is idle. */
export class WorkQueue {
  /** Groups and their members are in reverse, so that the next is the last. */
  private readonly unclaimed: number[][];
  private readonly claimed: number[][] = [];

  constructor(groupOfEach: readonly (string | number)[]) {
    const groups = groupsBy(groupOfEach.keys(), (index) => groupOfEach[index]);
    this.unclaimed = groups.map((members) => members.reverse()).reverse();
  }

  /** Up to `most` of one group; none when all are handed out. */
  take(slot: number, most: number): number[] {
    if (!this.claimed[slot]?.length) this.claimed[slot] = this.unclaimed.pop() ?? this.halfOfLongest();
    return this.claimed[slot].splice(-most).reverse();
  }

  private halfOfLongest(): number[] {
    const longest = this.claimed.reduce((most, one) => (one.length > most.length ? one : most), []);
    return longest.splice(0, Math.ceil(longest.length / 2));
  }
}
