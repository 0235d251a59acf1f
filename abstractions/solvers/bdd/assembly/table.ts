// The unique table. A node is a label, two children and a link; nodes 0 and 1 are the terminals.
import { clearCache } from "./cache";
import { nodeLimitReached, unknownNode } from "./host";
import {
  BUCKET_BYTES,
  bucketsBase,
  cacheEntries,
  capacity,
  enlarge,
  hash,
  NODE_BITS,
  NODE_BYTES,
  stackBytes,
} from "./layout";

/** Above every letter and variable, so that terminals come last in any order. */
const TERMINAL: u32 = 1 << 29;
const FREE: u32 = 1 << 30;
const MARKED: u32 = 1 << 31;
const NODE_MASK: u32 = (1 << NODE_BITS) - 1;
const SMALL_CACHE_ENTRIES: u32 = 1 << 16;
const FIRST_STACK_BYTES: u32 = 1 << 12;

let limit: u32 = 0;
let used: u32 = 0;
let firstFree: u32 = 0;
let firstUntouched: u32 = 2;

export function label(node: u32): u32 {
  return load<u32>(node * NODE_BYTES);
}

export function low(node: u32): u32 {
  return load<u32>(node * NODE_BYTES, 4);
}

export function high(node: u32): u32 {
  return load<u32>(node * NODE_BYTES, 8);
}

/** The next node in a bucket, in the free list, or among those waiting to be marked. */
function link(node: u32): u32 {
  return load<u32>(node * NODE_BYTES, 12);
}

function setLabel(node: u32, value: u32): void {
  store<u32>(node * NODE_BYTES, value);
}

function setLink(node: u32, value: u32): void {
  store<u32>(node * NODE_BYTES, value, 12);
}

export function nodeCount(): u32 {
  return used;
}

export function tableSize(): u32 {
  return capacity;
}

/** A cache that has outgrown the processor's own pays for each lookup, so from there it grows more slowly. */
function cacheEntriesFor(nodes: u32): u32 {
  return max(min(nodes / 2, SMALL_CACHE_ENTRIES), nodes / 8);
}

export function createTable(firstCapacity: u32, maxNodes: u32): void {
  limit = maxNodes;
  enlarge(firstCapacity, cacheEntriesFor(firstCapacity), FIRST_STACK_BYTES);
  setLabel(0, TERMINAL);
  setLabel(1, TERMINAL);
}

/** Catches a node that was not among the roots of a collection, as long as its place is not reused. */
export function checked(node: u32): u32 {
  if (node >= firstUntouched || label(node) === FREE) unknownNode(node);
  return node;
}

function bucketOf(code: u32): u32 {
  return bucketsBase + (code & (capacity - 1)) * BUCKET_BYTES;
}

/** A bucket holds its first node and, above it, one of six flags for each of its nodes. */
function flagOf(code: u32): u32 {
  return (1 << NODE_BITS) << (((code >> NODE_BITS) * 6) >> 6);
}

function addToBucket(node: u32, code: u32): void {
  const bucket = bucketOf(code);
  const before = load<u32>(bucket);
  setLink(node, before & NODE_MASK);
  store<u32>(bucket, (before & ~NODE_MASK) | flagOf(code) | node);
}

export function hasFields(node: u32, nodeLabel: u32, lowChild: u32, highChild: u32): bool {
  return low(node) === lowChild && high(node) === highChild && label(node) === nodeLabel;
}

/** The one node with these fields. Each view applies its own reduction rule first. */
export function intern(nodeLabel: u32, lowChild: u32, highChild: u32): u32 {
  const code = inline.always(hash(lowChild, highChild, nodeLabel));
  const bucket = load<u32>(bucketOf(code));
  // The flags spare most new nodes a walk through memory that is seldom in the processor's cache.
  if ((bucket & flagOf(code)) !== 0) {
    for (let known = bucket & NODE_MASK; known !== 0; known = link(known)) {
      if (inline.always(hasFields(known, nodeLabel, lowChild, highChild))) return known;
    }
  }
  if (used >= limit) nodeLimitReached();
  let node = firstFree;
  if (node !== 0) {
    firstFree = link(node);
  } else {
    if (firstUntouched === capacity) grow();
    node = firstUntouched++;
  }
  used++;
  setLabel(node, nodeLabel);
  store<u32>(node * NODE_BYTES, lowChild, 4);
  store<u32>(node * NODE_BYTES, highChild, 8);
  inline.always(addToBucket(node, code));
  return node;
}

function clearBuckets(): void {
  memory.fill(bucketsBase, 0, capacity * BUCKET_BYTES);
}

function rehash(node: u32): void {
  inline.always(addToBucket(node, hash(low(node), high(node), label(node))));
}

/** Only a table without free nodes grows. */
function grow(): void {
  const doubled = capacity * 2;
  enlarge(doubled, max(cacheEntries, cacheEntriesFor(doubled)), stackBytes);
  clearBuckets();
  for (let node: u32 = 2; node < firstUntouched; node++) rehash(node);
}

function markOne(node: u32, waiting: u32): u32 {
  if (node < 2 || (label(node) & MARKED) !== 0) return waiting;
  setLabel(node, label(node) | MARKED);
  setLink(node, waiting);
  return node;
}

/** Borrows the links, so it needs no memory; the table is unusable until `sweep`. */
export function mark(root: u32): void {
  let waiting = markOne(root, 0);
  while (waiting !== 0) waiting = markOne(low(waiting), markOne(high(waiting), link(waiting)));
}

export function sweep(): void {
  clearBuckets();
  clearCache();
  used = 0;
  firstFree = 0;
  for (let node = firstUntouched - 1; node >= 2; node--) {
    if ((label(node) & MARKED) !== 0) {
      setLabel(node, label(node) & ~MARKED);
      rehash(node);
      used++;
    } else {
      setLabel(node, FREE);
      setLink(node, firstFree);
      firstFree = node;
    }
  }
}
