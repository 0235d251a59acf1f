import { Operation } from "./cache";
import { checked } from "./table";
import { evaluate } from "./word-evaluator";
import { NO_WORDS, shortest, UNBOUNDED } from "./word-nodes";

export function union(a: u32, b: u32): u32 {
  return evaluate(Operation.Union, checked(a), checked(b), 0);
}

export function ofLength(a: u32, length: u32): u32 {
  return evaluate(Operation.Lengths, checked(a), length, length);
}

export function hasEmptyWord(a: u32): bool {
  return shortest(checked(a)) === 0;
}

export function concatClipped(a: u32, b: u32, first: u32, last: u32): u32 {
  if (checked(a) === NO_WORDS || checked(b) === NO_WORDS) return NO_WORDS;
  if (last === 0) return evaluate(Operation.Product, a, b, first);
  // Where one side always fills its end of the result, the other matters only for its own end.
  const left = shortest(b) >= last ? evaluate(Operation.Clip, a, first, 0) : a;
  const right = shortest(a) >= first ? evaluate(Operation.Clip, b, 0, last) : b;
  return evaluate(Operation.Clip, evaluate(Operation.Product, left, right, UNBOUNDED), first, last);
}
