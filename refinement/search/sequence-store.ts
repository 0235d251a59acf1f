import type { Budget } from "../../cpds/budget.js";
import { LimitReached } from "../../cpds/reason.js";
import { hash } from "./state-store.js";

const FIRST_CAPACITY = 64;
const MAX_WORDS = 2 ** 30;

/** A set of sequences of 32-bit integers, of any lengths, numbered in order of insertion. */
export class SequenceStore {
  size = 0;
  private words: Int32Array = new Int32Array(FIRST_CAPACITY * 8);
  /** Where each sequence begins, and where the last ends. */
  private starts: Int32Array = new Int32Array(FIRST_CAPACITY + 1);
  /** Open addressing, at most half full. A slot holds a sequence's number plus one. */
  private slots = new Int32Array(FIRST_CAPACITY * 2);

  constructor(private readonly budget: Budget) {}

  /** The sequence's number, which is new if the sequence is. */
  add(sequence: ArrayLike<number>): number {
    const { length } = sequence;
    const start = this.starts[this.size];
    if (start + length > this.words.length) this.words = this.enlarged(this.words, 2 * (start + length));
    const { words, starts, slots } = this;
    for (let index = 0; index < length; index++) words[start + index] = sequence[index];
    this.budget.work += 2 + (length >> 3);

    const mask = slots.length - 1;
    let slot = hash(words, start, length) & mask;
    for (; slots[slot] !== 0; slot = (slot + 1) & mask) {
      const other = starts[slots[slot] - 1];
      if (starts[slots[slot]] - other !== length) continue;
      let same = 0;
      while (same < length && words[other + same] === words[start + same]) same++;
      if (same === length) return slots[slot] - 1;
    }
    slots[slot] = ++this.size;
    starts[this.size] = start + length;
    if (this.size === starts.length - 1) this.grow();
    return this.size - 1;
  }

  get(sequence: number): Int32Array {
    return this.words.subarray(this.starts[sequence], this.starts[sequence + 1]);
  }

  private enlarged(old: Int32Array, length: number): Int32Array {
    if (length > MAX_WORDS)
      throw new LimitReached("size", "there are too many states to store", "try fewer threads");
    this.budget.reserve(length * Int32Array.BYTES_PER_ELEMENT);
    const array = new Int32Array(length);
    array.set(old);
    return array;
  }

  private grow(): void {
    const starts = this.enlarged(this.starts, 2 * this.size + 1);
    const slots = new Int32Array(4 * this.size);
    const mask = slots.length - 1;
    for (let each = 0; each < this.size; each++) {
      let slot = hash(this.words, starts[each], starts[each + 1] - starts[each]) & mask;
      while (slots[slot] !== 0) slot = (slot + 1) & mask;
      slots[slot] = each + 1;
    }
    this.starts = starts;
    this.slots = slots;
  }
}
