import type { Budget } from "../../cpds/budget.js";
import { LimitReached } from "../../cpds/reason.js";
import { Packing } from "./packing.js";

const FIRST_CAPACITY = 256;
/** A store that grows to this capacity is taken to be in for a long search. */
const LARGE_CAPACITY = FIRST_CAPACITY * 128;
/** Offsets into the arrays stay 32-bit integers. */
const MAX_WORDS = 2 ** 30;

/** A set of vectors, bit-packed and numbered in order of insertion. mnemonist has no set that packs its keys. */
export class StateStore {
  size = 0;
  private capacity = FIRST_CAPACITY;
  private readonly width: number;
  private readonly packing: Packing;
  /** Each record is `width` packed words and the number of the state that it was first reached from. */
  private records: Int32Array;
  /** Open addressing, at most half full. A slot has a state's number plus one, and its hash, which spares a look at most records. */
  private slots = new Int32Array(FIRST_CAPACITY * 4);
  private readonly packed: Int32Array;

  /** `ranges` bounds each entry of a vector from above. */
  constructor(
    ranges: readonly number[],
    private readonly budget: Budget,
  ) {
    this.packing = new Packing(ranges);
    this.width = this.packing.width;
    this.records = new Int32Array(FIRST_CAPACITY * (this.width + 1));
    this.packed = new Int32Array(this.width);
  }

  /** The vector's number, which is new if the vector is. */
  add(vector: Int32Array, parent: number): number {
    const { packed, width, records, slots } = this;
    this.packing.pack(vector, packed);
    const code = hash(packed, 0, width);
    const mask = slots.length - 2;
    let slot = code & mask;
    for (; slots[slot] !== 0; slot = (slot + 2) & mask) {
      if (slots[slot + 1] !== code) continue;
      const offset = (slots[slot] - 1) * (width + 1);
      let same = 0;
      while (same < width && records[offset + same] === packed[same]) same++;
      if (same === width) return slots[slot] - 1;
    }
    const offset = this.size * (width + 1);
    for (let index = 0; index < width; index++) records[offset + index] = packed[index];
    records[offset + width] = parent;
    slots[slot] = ++this.size;
    slots[slot + 1] = code;
    if (this.size === this.capacity) this.grow();
    return this.size - 1;
  }

  read(state: number, vector: Int32Array): void {
    this.packing.unpack(this.records, state * (this.width + 1), vector);
  }

  parentOf(state: number): number {
    return this.records[state * (this.width + 1) + this.width];
  }

  private grow(): void {
    const { width } = this;
    const capacity = this.capacity * 2;
    if (capacity * Math.max(4, width + 1) > MAX_WORDS) {
      throw new LimitReached("size", "the intersection has too many states to store", "try fewer processes");
    }
    this.budget.reserve(capacity * (width + 5) * Int32Array.BYTES_PER_ELEMENT);
    const records = new Int32Array(capacity * (width + 1));
    records.set(this.records);
    const slots = new Int32Array(capacity * 4);
    const mask = slots.length - 2;
    for (let old = 0; old < this.slots.length; old += 2) {
      if ((old & 0x3ffff) === 0x3fffe) this.budget.charge(0xffff);
      if (this.slots[old] === 0) continue;
      let slot = this.slots[old + 1] & mask;
      while (slots[slot] !== 0) slot = (slot + 2) & mask;
      slots[slot] = this.slots[old];
      slots[slot + 1] = this.slots[old + 1];
    }
    if (capacity === LARGE_CAPACITY) this.packing.unroll();
    this.capacity = capacity;
    this.records = records;
    this.slots = slots;
  }
}

export function hash(words: Int32Array, offset: number, count: number): number {
  let mixed = 0;
  for (let index = 0; index < count; index++) {
    mixed = Math.imul(mixed ^ words[offset + index], 0x85ebca6b);
    mixed ^= mixed >>> 15;
  }
  mixed = Math.imul(mixed, 0xc2b2ae35);
  return mixed ^ (mixed >>> 16);
}
