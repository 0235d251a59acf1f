// Which calls a model needs. A large library has too many ways to reach an access, and most of them show nothing new.
import { getOrAdd } from "../../../../cpds/collections.js";
import { isHarness } from "../harness/nodes.js";
import type { HeapFacts } from "../heap/facts.js";
import type { Context, Invocation } from "../heap/graph.js";
import { childrenOf, type JavaNode } from "../program.js";
import type { LockIndex } from "./lock-index.js";

export class CallGraph {
  /**
   * For the contexts that a library's client can reach while it holds no lock that all threads share: the last call on a
   * shortest such way. Whatever other callers can do there, two clients can do too.
   */
  readonly freeCalls = new Map<Context, Invocation>();
  private readonly open = new Map<Context, readonly Invocation[]>();
  private readonly calls = new Map<Context, Invocation[]>();

  constructor(
    contexts: readonly Context[],
    private readonly facts: HeapFacts,
    private readonly locks: LockIndex,
  ) {
    const reached = contexts.filter(({ method, threads }) => isHarness(method) && threads.size > 0);
    for (const context of reached) {
      for (const invocation of this.openCallsOf(context)) {
        if (this.freeCalls.has(invocation.callee)) continue;
        this.freeCalls.set(invocation.callee, invocation);
        reached.push(invocation.callee);
      }
    }
  }

  get isLibrary(): boolean {
    return this.freeCalls.size > 0;
  }

  callsOf(context: Context): readonly Invocation[] {
    return getOrAdd(this.calls, context, () => [...context.invocations.values()].flat());
  }

  /** Its calls that are sure, and under no lock that could keep two threads out. */
  openCallsOf(context: Context): readonly Invocation[] {
    return getOrAdd(this.open, context, () => this.findOpenCalls(context));
  }

  private findOpenCalls(context: Context): readonly Invocation[] {
    const { facts, locks } = this;
    const { method, receiver } = context;
    if (method.isSynchronized && (!receiver || facts.isSingle(receiver))) return [];
    if (!isHarness(method) && locks.changesIn(context)) return [];
    const closed = new Set<JavaNode>();
    for (const node of locks.nodesIn(context)) {
      if (node.kind !== "locked") continue;
      const isOfMany = [...context.objectsOf(node.lock)].some((each) => !facts.isSingle(each));
      if (!isOfMany || (node.lock.kind === "field" && !node.lock.base)) closed.add(node.body);
    }
    for (const node of closed) for (const inner of childrenOf(node)) closed.add(inner);
    return this.callsOf(context).filter(({ site, doubt }) => !doubt && !closed.has(site));
  }
}

/** The contexts, and their callers up to so many calls above one that `counts`. */
export function callersNear(
  contexts: Iterable<Context>,
  levels: number,
  counts: (context: Context) => boolean,
): Set<Context> {
  const left = new Map([...contexts].map((context) => [context, levels]));
  const pending = new Set(left.keys());
  for (const context of pending) {
    pending.delete(context);
    const own = left.get(context) as number;
    for (const { from } of own > 0 ? context.callers : []) {
      const before = left.get(from) ?? -1;
      const now = before === levels || counts(from) ? levels : own - 1;
      if (now > before) left.set(from, now) && pending.add(from);
    }
  }
  return new Set(left.keys());
}
