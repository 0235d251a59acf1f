import type { Budget } from "../../cpds/budget.js";
import { LimitReached } from "../../cpds/reason.js";

const FIRST_CAPACITY = 256;
/** Offsets into the arrays stay 32-bit integers. */
const MAX_WORDS = 2 ** 30;

/** A set of vectors, bit-packed and numbered in order of insertion. mnemonist has no set that packs its keys. */
export class StateStore {
  size = 0;
  private capacity = FIRST_CAPACITY;
  private readonly width: number;
  /** For each word, the entry after its last. */
  private readonly ends: number[] = [0];
  private readonly shiftOf: Int32Array;
  private readonly maskOf: Int32Array;
  /** Each record is `width` packed words and the number of the state that it was first reached from. */
  private records: Int32Array;
  /** Open addressing, at most half full. A slot holds a state's number plus one. */
  private slots = new Int32Array(FIRST_CAPACITY * 2);
  private readonly packed: Int32Array;

  /** `ranges` bounds each entry of a vector from above. */
  constructor(
    ranges: readonly number[],
    private readonly budget: Budget,
  ) {
    this.shiftOf = new Int32Array(ranges.length);
    this.maskOf = new Int32Array(ranges.length);
    let [word, used] = [0, 0];
    ranges.forEach((range, entry) => {
      const bits = 32 - Math.clz32(range - 1);
      if (used + bits > 32) [word, used] = [word + 1, 0];
      this.ends[word] = entry + 1;
      this.shiftOf[entry] = used;
      this.maskOf[entry] = 2 ** bits - 1;
      used += bits;
    });
    this.width = word + 1;
    this.records = new Int32Array(FIRST_CAPACITY * (this.width + 1));
    this.packed = new Int32Array(this.width);
  }

  /** The vector's number, which is new if the vector is. */
  add(vector: Int32Array, parent: number): number {
    const { packed, width, ends, shiftOf, records, slots } = this;
    for (let word = 0, entry = 0; word < width; word++) {
      let bits = 0;
      for (const end = ends[word]; entry < end; entry++) bits |= vector[entry] << shiftOf[entry];
      packed[word] = bits;
    }

    const mask = slots.length - 1;
    let slot = hash(packed, 0, width) & mask;
    for (; slots[slot] !== 0; slot = (slot + 1) & mask) {
      const offset = (slots[slot] - 1) * (width + 1);
      let same = 0;
      while (same < width && records[offset + same] === packed[same]) same++;
      if (same === width) return slots[slot] - 1;
    }
    const offset = this.size * (width + 1);
    for (let index = 0; index < width; index++) records[offset + index] = packed[index];
    records[offset + width] = parent;
    slots[slot] = ++this.size;
    if (this.size === this.capacity) this.grow();
    return this.size - 1;
  }

  read(state: number, vector: Int32Array): void {
    const { records, width, ends, shiftOf, maskOf } = this;
    for (let word = 0, entry = 0; word < width; word++) {
      const bits = records[state * (width + 1) + word];
      for (const end = ends[word]; entry < end; entry++)
        vector[entry] = (bits >> shiftOf[entry]) & maskOf[entry];
    }
  }

  parentOf(state: number): number {
    return this.records[state * (this.width + 1) + this.width];
  }

  private grow(): void {
    const { width } = this;
    const capacity = this.capacity * 2;
    if (capacity * (width + 1) > MAX_WORDS) {
      throw new LimitReached("size", "the intersection has too many states to store", "try fewer processes");
    }
    this.budget.reserve(capacity * (width + 3) * Int32Array.BYTES_PER_ELEMENT);
    const records = new Int32Array(capacity * (width + 1));
    records.set(this.records);
    const slots = new Int32Array(capacity * 2);
    const mask = slots.length - 1;
    for (let state = 0; state < this.size; state++) {
      let slot = hash(records, state * (width + 1), width) & mask;
      while (slots[slot] !== 0) slot = (slot + 1) & mask;
      slots[slot] = state + 1;
      if ((state & 0xffff) === 0xffff) this.budget.charge(0xffff);
    }
    this.capacity = capacity;
    this.records = records;
    this.slots = slots;
  }
}

export function hash(words: Int32Array, offset: number, count: number): number {
  let mixed = 0;
  for (let index = 0; index < count; index++) {
    mixed = Math.imul(mixed ^ words[offset + index], 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0xc2b2ae35);
    mixed ^= mixed >>> 16;
  }
  return mixed;
}
