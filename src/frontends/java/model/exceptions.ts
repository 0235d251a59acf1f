// Which code inside a `try` may throw, besides a `throw` statement.
import { callersOf } from "../heap/facts.js";
import type { Context } from "../heap/graph.js";
import { ITERATES, QUIET } from "../jdk/methods.js";
import { CONTENTS, childrenOf, contains, type JavaNode } from "../program.js";
import type { ProgramAnalysis } from "./slice.js";

/** Whether it is a variable that the reader made up, as for the steps of a for-each loop. */
const isGenerated = (node: JavaNode | null) => node?.kind === "local" && node.variable.name === CONTENTS;

/** A future's `get` fails only once its task has ended. */
export const throwsLate = (node: JavaNode, context: Context, { ordering }: ProgramAnalysis) =>
  node.kind === "call" && ordering.blocks(node, context) === "throws-late";

export function mayThrow(node: JavaNode, context: Context, analysis: ProgramAnalysis): boolean {
  const inner = (nodes: readonly JavaNode[]) => nodes.some((each) => mayThrow(each, context, analysis));
  const [use] = analysis.locks.usesAt(node, context);
  if (use)
    return (
      analysis.heap.library.interrupts &&
      node.kind === "call" &&
      /Interruptibly|^acquire$|wait$/.test(node.name)
    );
  const blocks =
    node.kind === "call" && !context.invocations.has(node) && analysis.ordering.blocks(node, context);
  if (blocks) return blocks === "throws-early";
  if (node.kind === "call" && (QUIET.has(node.name) || !context.invocations.has(node))) {
    if (QUIET.has(node.name)) return analysis.heap.library.interrupts;
    if (ITERATES.has(node.name) && isGenerated(node.receiver)) return false;
  }

  if (node.kind === "assign" && isGenerated(node.target))
    return contains(node.value, ({ kind }) => kind === "call") && inner([node.value]);
  if (node.kind === "element" && isGenerated(node.array)) return false;
  return ["call", "new", "element", "field"].includes(node.kind) || inner(childrenOf(node));
}

/** The contexts that a `throw` statement may leave. */
export function throwersAmong(contexts: readonly Context[]): Set<Context> {
  const throws = ({ method }: Context) =>
    method.body !== null && contains(method.body, (node) => node.kind === "jump" && node.to === "throw");
  return callersOf(contexts.filter(throws), false);
}

/** A method of the program may throw after it has done some of its work. */
export const mayThrowMidway = (node: JavaNode, context: Context) =>
  contains(node, (each) => context.invocations.has(each));
