// Atomic sections, which may nest.
import type { SyntaxNode } from "../syntax-tree.js";
import type { Procedure } from "./procedure.js";

const MAX_ATOMIC_DEPTH = 7;

export function changeAtomicDepth(code: Procedure, node: SyntaxNode, by: 1 | -1): undefined {
  const depth = code.thread.atomicDepth;
  if (by < 0) code.cutoff(node, code.is(depth, 0), "an atomic section can end that has not begun");
  else
    code.cutoff(
      node,
      code.is(depth, MAX_ATOMIC_DEPTH),
      `atomic sections can nest more than ${MAX_ATOMIC_DEPTH} deep`,
    );
  const steps = Array.from({ length: MAX_ATOMIC_DEPTH }, (_, outer) => ({
    guard: code.is(depth, by > 0 ? outer : outer + 1),
    assignments: [code.set(depth, by > 0 ? outer + 1 : outer)],
    effect: outer === 0 ? ({ kind: "atomic", enters: by > 0 } as const) : undefined,
  }));
  code.step(node, ...steps);
}

export function atomically(code: Procedure, node: SyntaxNode, lower: () => void): void {
  changeAtomicDepth(code, node, 1);
  lower();
  changeAtomicDepth(code, node, -1);
}
