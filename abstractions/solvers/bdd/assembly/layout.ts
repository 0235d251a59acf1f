// Memory holds, in this order: nodes, word lengths, hash buckets, the operation cache, the stack.
// All but the nodes move when a region grows, so no address in them is kept across a call that allocates.
import { outOfMemory, reserve } from "./host";

export const NODE_BITS: u32 = 26;
export const NODE_BYTES: u32 = 16;
export const LENGTHS_BYTES: u32 = 8;
export const BUCKET_BYTES: u32 = 4;
export const ENTRY_BYTES: u32 = 16;
const PAGE_BYTES: u64 = 1 << 16;

/** The number of nodes and of buckets. Like `cacheEntries`, a power of two. */
export let capacity: u32 = 0;
export let cacheEntries: u32 = 0;
export let stackBytes: u32 = 0;

export let lengthsBase: u32 = 0;
export let bucketsBase: u32 = 0;
export let cacheBase: u32 = 0;
export let stackBase: u32 = 0;

function ensureBytes(bytes: u64): void {
  if (bytes >= u32.MAX_VALUE) outOfMemory();
  const pages = i32((bytes + PAGE_BYTES - 1) / PAGE_BYTES) - memory.size();
  if (pages <= 0) return;
  reserve(u32(PAGE_BYTES * pages));
  if (memory.grow(pages) < 0) outOfMemory();
}

/** Enlarges regions, or throws and changes nothing. A new capacity leaves the buckets to be rebuilt. */
export function enlarge(newCapacity: u32, newCacheEntries: u32, newStackBytes: u32): void {
  const newLengthsBase = newCapacity * NODE_BYTES;
  const newBucketsBase = newLengthsBase + newCapacity * LENGTHS_BYTES;
  const newCacheBase = newBucketsBase + newCapacity * BUCKET_BYTES;
  const newStackBase = newCacheBase + newCacheEntries * ENTRY_BYTES;
  ensureBytes(u64(newStackBase) + newStackBytes);

  memory.copy(newStackBase, stackBase, stackBytes);
  memory.copy(newCacheBase, cacheBase, cacheEntries * ENTRY_BYTES);
  // A wider mask looks for an entry in one of these copies, so the running operation forgets nothing.
  for (let filled = cacheEntries; filled > 0 && filled < newCacheEntries; filled *= 2) {
    memory.copy(newCacheBase + filled * ENTRY_BYTES, newCacheBase, filled * ENTRY_BYTES);
  }
  memory.copy(newLengthsBase, lengthsBase, capacity * LENGTHS_BYTES);

  capacity = newCapacity;
  cacheEntries = newCacheEntries;
  stackBytes = newStackBytes;
  lengthsBase = newLengthsBase;
  bucketsBase = newBucketsBase;
  cacheBase = newCacheBase;
  stackBase = newStackBase;
}

export function hash(a: u32, b: u32, c: u32): u32 {
  const mixed = a * 0x9e3779b1 + b * 0x85ebca77 + c * 0xc2b2ae3d;
  return mixed ^ (mixed >> 16);
}
