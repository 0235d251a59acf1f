// Which code inside a `try` may throw, besides a `throw` statement.
import type { Context } from "../heap/graph.js";
import { ITERATES, QUIET } from "../jdk.js";
import { CONTENTS, contains, type Part, partsOf } from "../program.js";
import type { World } from "./subject.js";

/** A future's `get` fails only once its task has ended. */
export function awaitsTask(part: Part, context: Context, { heap }: World): boolean {
  if (part.kind !== "call" || part.name !== "get" || part.args.length > 0 || !part.receiver) return false;
  return [...context.objectsOf(part.receiver)].some((each) => heap.library.threads.has(each));
}

export function mayThrow(part: Part, context: Context, world: World): boolean {
  const inner = (parts: readonly Part[]) => parts.some((each) => mayThrow(each, context, world));
  if (part.kind === "call" && (QUIET.has(part.name) || !context.invocations.has(part))) {
    if (QUIET.has(part.name) || awaitsTask(part, context, world)) return world.heap.library.interrupts;
    if (
      ITERATES.has(part.name) &&
      part.receiver?.kind === "local" &&
      part.receiver.variable.name === CONTENTS
    )
      return false;
  }
  // These are the steps of a for-each loop.
  if (part.kind === "assign" && part.target.kind === "local" && part.target.variable.name === CONTENTS)
    return contains(part.value, ({ kind }) => kind === "call") && inner([part.value]);
  if (part.kind === "element" && part.array.kind === "local" && part.array.variable.name === CONTENTS)
    return false;
  return ["call", "new", "element", "field"].includes(part.kind) || inner(partsOf(part));
}

/** A method of the program may throw after it has done some of its work. */
export const mayThrowMidway = (part: Part, context: Context) =>
  contains(part, (each) => (each.kind === "call" || each.kind === "new") && context.invocations.has(each));
