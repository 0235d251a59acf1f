// The direct-mapped cache of operation results, and the count of work, which is its misses.
import { charge } from "./host";
import {
  cacheBase,
  cacheEntries,
  capacity,
  ENTRY_BYTES,
  enlarge,
  hash,
  NODE_BITS,
  stackBytes,
} from "./layout";

export enum Operation {
  // Not 0, which marks an empty entry.
  Union = 1,
  Product,
  ProperProduct,
  Clip,
  Lengths,
  Endings,
  Tails,
  And,
  Or,
  Xor,
  Ite,
  AndExists,
  Rename,
}

export const UNKNOWN: u32 = u32.MAX_VALUE;
const MAX_CACHE_ENTRIES: u32 = 1 << 24;
const WORK_PER_CHARGE: u32 = 1 << 11;
const MISSES_PER_ENTRY: u32 = 4;

let untilCharge: u32 = WORK_PER_CHARGE;
let operationWork: u32 = 0;

/** The first word of a key: an operation and its first operand. */
export function tagged(operation: Operation, node: u32): u32 {
  return (u32(operation) << NODE_BITS) | node;
}

function entryOf(a: u32, b: u32, c: u32): u32 {
  return cacheBase + (inline.always(hash(a, b, c)) & (cacheEntries - 1)) * ENTRY_BYTES;
}

export function recall(a: u32, b: u32, c: u32): u32 {
  const entry = inline.always(entryOf(a, b, c));
  if (load<u32>(entry) === a && load<u32>(entry, 4) === b && load<u32>(entry, 8) === c) {
    return load<u32>(entry, 12);
  }
  if (--untilCharge === 0) settle();
  return UNKNOWN;
}

export function remember(a: u32, b: u32, c: u32, result: u32): u32 {
  const entry = inline.always(entryOf(a, b, c));
  store<u32>(entry, a);
  store<u32>(entry, b, 4);
  store<u32>(entry, c, 8);
  store<u32>(entry, result, 12);
  return result;
}

export function clearCache(): void {
  memory.fill(cacheBase, 0, cacheEntries * ENTRY_BYTES);
}

export function beginOperation(): void {
  operationWork = 0;
  if (--untilCharge === 0) settle();
}

function settle(): void {
  untilCharge = WORK_PER_CHARGE;
  charge(WORK_PER_CHARGE);
  // An operation can have far more subproblems than the table has nodes, and forgetting them
  // makes it exponential. So the cache also grows with the work of a single operation.
  operationWork += WORK_PER_CHARGE;
  if (operationWork > cacheEntries * MISSES_PER_ENTRY && cacheEntries < MAX_CACHE_ENTRIES) {
    enlarge(capacity, cacheEntries * 2, stackBytes);
  }
}
