// The pending call of a word operation, and the frames that wait for it.
import { Operation, recall, tagged, UNKNOWN } from "./cache";
import { cacheEntries, capacity, enlarge, stackBase, stackBytes } from "./layout";

export enum Stage {
  First,
  Second,
  Uniting,
}

/** No letter has this label. */
export const JOIN_BY_UNION: u32 = 0;

@unmanaged
export class Frame {
  keyA: u32;
  keyB: u32;
  keyC: u32;
  join: u32;
  stage: Stage;
  firstResult: u32;
  secondOperation: Operation;
  secondA: u32;
  secondB: u32;
  secondC: u32;
}

export let stackTop: u32 = 0;
export let pending: Operation = Operation.Union;
export let pendingA: u32 = 0;
export let pendingB: u32 = 0;
export let pendingC: u32 = 0;

export function resetStack(): void {
  stackTop = 0;
}

export function topFrame(): Frame {
  return changetype<Frame>(stackBase + stackTop - offsetof<Frame>());
}

export function popFrame(): void {
  stackTop -= offsetof<Frame>();
}

/** Makes this the pending call, whose result is not known yet. */
export function call(operation: Operation, a: u32, b: u32, c: u32): u32 {
  pending = operation;
  pendingA = a;
  pendingB = b;
  pendingC = c;
  return UNKNOWN;
}

/** The cached result of the pending operation on these operands, or UNKNOWN. */
export function cached(a: u32, b: u32, c: u32): u32 {
  return inline.always(recall(tagged(pending, a), b, c));
}

/** Suspends the pending operation on these operands until its two calls, to be given next, return. */
export function suspend(a: u32, b: u32, c: u32, join: u32): Frame {
  if (stackTop + offsetof<Frame>() > stackBytes) enlarge(capacity, cacheEntries, stackBytes * 2);
  const frame = changetype<Frame>(stackBase + stackTop);
  stackTop += offsetof<Frame>();
  frame.keyA = tagged(pending, a);
  frame.keyB = b;
  frame.keyC = c;
  frame.join = join;
  frame.stage = Stage.First;
  return frame;
}

export function callSecond(frame: Frame, operation: Operation, a: u32, b: u32, c: u32): void {
  frame.secondOperation = operation;
  frame.secondA = a;
  frame.secondB = b;
  frame.secondC = c;
}
