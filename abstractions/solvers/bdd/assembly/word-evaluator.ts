// Runs the recursions of word-steps.ts on an explicit stack: they go as deep as words are long
// and alphabets are wide. Every one makes two calls, and joins their results in a node or a union.
import { beginOperation, Operation, remember, UNKNOWN } from "./cache";
import { wordNode } from "./word-nodes";
import { call, JOIN_BY_UNION, popFrame, resetStack, Stage, stackTop, topFrame } from "./word-stack";
import { step } from "./word-steps";

export function evaluate(operation: Operation, a: u32, b: u32, c: u32): u32 {
  beginOperation();
  resetStack();
  call(operation, a, b, c);
  let result = UNKNOWN;
  while (result === UNKNOWN) {
    result = step();
    while (result !== UNKNOWN && stackTop !== 0) result = resume(result);
  }
  return result;
}

/** Hands a result to the top frame. Returns that frame's own, or UNKNOWN if it made another call. */
function resume(result: u32): u32 {
  let frame = topFrame();
  if (frame.stage === Stage.First) {
    frame.stage = Stage.Second;
    frame.firstResult = result;
    return call(frame.secondOperation, frame.secondA, frame.secondB, frame.secondC);
  }
  let joined = result;
  if (frame.stage === Stage.Second) {
    if (frame.join === JOIN_BY_UNION) {
      frame.stage = Stage.Uniting;
      return call(Operation.Union, frame.firstResult, result, 0);
    }
    joined = wordNode(frame.join, frame.firstResult, result);
    // Making a node may have moved the stack.
    frame = topFrame();
  }
  popFrame();
  return remember(frame.keyA, frame.keyB, frame.keyC, joined);
}
