// A stream's functions run in the call that ends it, which matters if the stream is built under a lock.
import { INTERMEDIATE } from "../jdk/threads.js";
import type { Call, JavaNode } from "../program.js";
import type { LibraryCall } from "./callbacks.js";
import type { Context, HeapObject } from "./graph.js";
import { outlineOf } from "./outline.js";

/** Whether the operation is named inside a critical section that need not hold the terminal call. */
export function outlivesLock({ site, allocators }: HeapObject, end: LibraryCall): boolean {
  const operation = site as Call;
  if (!INTERMEDIATE.has(operation.name) && !/^(generate|iterate)$/.test(operation.name)) return false;
  const seen = new Set<Context>();
  const isLocked = (node: JavaNode, context: Context): boolean => {
    const outline = outlineOf(context);
    const sections = outline.pathOf(node).filter(({ kind }) => kind === "locked");
    if (context === end.context) return sections.some((each) => !outline.pathOf(end.site).includes(each));
    if (sections.length > 0 || context.method.isSynchronized) return true;
    return (
      seen.size < seen.add(context).size && context.callers.some(({ site, from }) => isLocked(site, from))
    );
  };
  return [...allocators].some((context) => isLocked(operation, context));
}
