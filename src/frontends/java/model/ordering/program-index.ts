// One pass over the program, for all that starts, joins or orders threads.
import { getOrAdd } from "../../../../../cpds/collections.js";
import { isHarness } from "../../harness/nodes.js";
import { callersOf, type HeapFacts } from "../../heap/facts.js";
import type { Context, HeapObject, ThreadKind } from "../../heap/graph.js";
import type { PointsTo } from "../../heap/points-to.js";
import { childrenOf, type JavaNode, type Position } from "../../program.js";
import { ThreadCollections } from "./thread-collections.js";

export class OrderingIndex {
  /** What `safe` rests on, each as a sentence. */
  readonly assumptions: { readonly place: Position; readonly text: string }[] = [];
  /** The same in every model. */
  readonly names = new Map<ThreadKind, string>();
  /** The contexts that start a thread, by themselves or in a callee. */
  readonly starters: ReadonlySet<Context>;
  /** The executors that are shut down somewhere. */
  readonly shutDown = new Set<HeapObject>();
  readonly joiners = new Map<HeapObject, Set<Context>>();
  readonly threadCollections = new ThreadCollections();

  constructor(
    readonly heap: PointsTo,
    readonly facts: HeapFacts,
  ) {
    const counts = new Map<string, number>();
    for (const thread of heap.library.threads.values()) {
      const [body] = thread.bodies;
      const { source, at } = thread.handle.site?.place ?? thread.starts[0].site.place;
      const name =
        body && isHarness(body.method)
          ? "client"
          : `${body?.method.owner.name ?? "Thread"}:${source.lineAt(at)}`;
      const count = (counts.get(name) ?? 0) + 1;
      counts.set(name, count);
      this.names.set(thread, count === 1 ? name : `${name}/${count}`);
    }
    for (const context of heap.contexts) if (context.method.body) this.scan(context.method.body, context);
    const starting = heap.contexts.filter(({ starts }) => starts.size > 0);
    this.starters = callersOf(starting, false);
  }

  private scan(node: JavaNode, context: Context): void {
    this.threadCollections.note(node, context);
    if (node.kind === "call" && node.receiver && context.libraryCalls.has(node)) {
      for (const receiver of context.objectsOf(node.receiver)) {
        if (/^(shutdown|shutdownNow|close)$/.test(node.name)) this.shutDown.add(receiver);
        if (/^(join|get|awaitTermination|close|invokeAll)$/.test(node.name))
          getOrAdd(this.joiners, receiver, () => new Set()).add(context);
      }
    }
    for (const inner of childrenOf(node)) this.scan(inner, context);
  }
}
