// One step of each recursion on word sets: its result, or UNKNOWN once it has made its calls.
import { Operation, UNKNOWN } from "./cache";
import { high, label, low } from "./table";
import { EMPTY_WORD, longest, NO_WORDS, shortest, UNBOUNDED } from "./word-nodes";
import {
  cached,
  call,
  callSecond,
  JOIN_BY_UNION,
  pending,
  pendingA,
  pendingB,
  pendingC,
  suspend,
} from "./word-stack";

export function step(): u32 {
  switch (pending) {
    case Operation.Union:
      return union(min(pendingA, pendingB), max(pendingA, pendingB));
    case Operation.Product:
      return product(pendingA, pendingB, pendingC);
    case Operation.ProperProduct:
      return properProduct(pendingA, pendingB, pendingC);
    case Operation.Clip:
      return clip(pendingA, pendingB, pendingC);
    case Operation.Lengths:
      return lengths(pendingA, pendingB, pendingC);
    case Operation.Endings:
      return endings(pendingA, pendingB, pendingC);
    default:
      return tails(pendingA, pendingB);
  }
}

/** Needs a <= b. */
function union(a: u32, b: u32): u32 {
  if (a === NO_WORDS || a === b || (a === EMPTY_WORD && shortest(b) === 0)) return b;
  const known = cached(a, b, 0);
  if (known !== UNKNOWN) return known;
  const first = min(label(a), label(b));
  const inA = label(a) === first;
  const inB = label(b) === first;
  callSecond(suspend(a, b, 0, first), Operation.Union, inA ? high(a) : NO_WORDS, inB ? high(b) : NO_WORDS, 0);
  return call(Operation.Union, inA ? low(a) : a, inB ? low(b) : b, 0);
}

/** The concatenations of a and b, cut after `room` letters. */
function product(a: u32, b: u32, room: u32): u32 {
  if (a === NO_WORDS || b === NO_WORDS) return NO_WORDS;
  if (a === EMPTY_WORD) return call(Operation.Clip, b, room, 0);
  if (b === EMPTY_WORD || shortest(a) >= room) return call(Operation.Clip, a, room, 0);
  if (shortest(a) > 0) return call(Operation.ProperProduct, a, b, room);
  const needed = neededRoom(a, b, room);
  const known = cached(a, b, needed);
  if (known !== UNKNOWN) return known;
  callSecond(suspend(a, b, needed, JOIN_BY_UNION), Operation.Clip, b, needed, 0);
  return call(Operation.ProperProduct, a, b, needed);
}

/** The same without a's empty word, so that the first letters are a's and stay in order. Needs room > 0. */
function properProduct(a: u32, b: u32, room: u32): u32 {
  if (a <= EMPTY_WORD) return NO_WORDS;
  if (shortest(a) >= room) return call(Operation.Clip, a, room, 0);
  const needed = neededRoom(a, b, room);
  const known = cached(a, b, needed);
  if (known !== UNKNOWN) return known;
  callSecond(suspend(a, b, needed, label(a)), Operation.Product, high(a), b, needed - 1);
  return call(Operation.ProperProduct, low(a), b, needed);
}

/** All products that cut nothing share one cache entry. */
function neededRoom(a: u32, b: u32, room: u32): u32 {
  return longest(a) + longest(b) <= room ? UNBOUNDED : room;
}

/** Each word without whatever lies between its `first` first and `last` last letters. */
function clip(a: u32, first: u32, last: u32): u32 {
  if (longest(a) <= first + last) return a;
  if (first === 0) return last === 0 ? EMPTY_WORD : call(Operation.Endings, a, 0, last);
  const known = cached(a, first, last);
  if (known !== UNKNOWN) return known;
  callSecond(suspend(a, first, last, label(a)), Operation.Clip, high(a), first - 1, last);
  return call(Operation.Clip, low(a), first, last);
}

/** The words with at least `least` and at most `most` letters. */
function lengths(a: u32, least: u32, most: u32): u32 {
  if (longest(a) < least || shortest(a) > most) return NO_WORDS;
  if (least <= shortest(a) && longest(a) <= most) return a;
  if (most === 0) return EMPTY_WORD;
  const known = cached(a, least, most);
  if (known !== UNKNOWN) return known;
  callSecond(suspend(a, least, most, label(a)), Operation.Lengths, high(a), max(least, 1) - 1, most - 1);
  return call(Operation.Lengths, low(a), least, most);
}

/** The last `last` letters, or all if there are fewer, of the words with at least `least` letters. */
function endings(a: u32, least: u32, last: u32): u32 {
  if (longest(a) <= last) return call(Operation.Lengths, a, least, last);
  const known = cached(a, least, last);
  if (known !== UNKNOWN) return known;
  callSecond(suspend(a, least, last, JOIN_BY_UNION), Operation.Tails, a, last, 0);
  return call(Operation.Lengths, a, least, last);
}

/** The last `last` letters of the words that have more. */
function tails(a: u32, last: u32): u32 {
  if (longest(a) <= last) return NO_WORDS;
  const known = cached(a, last, 0);
  if (known !== UNKNOWN) return known;
  callSecond(suspend(a, last, 0, JOIN_BY_UNION), Operation.Endings, high(a), last, last);
  return call(Operation.Tails, low(a), last, 0);
}
