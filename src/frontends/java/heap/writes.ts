// The code that writes each field and each collection, and whether it is over by the time of a read.
import { getOrAdd } from "../../../../cpds/collections.js";
import type { Field, JavaNode } from "../program.js";
import type { Context, HeapObject, ThreadKind } from "./graph.js";
import { type Assignment, outlineOf } from "./outline.js";

export interface Step<Node = JavaNode> {
  readonly node: Node;
  readonly context: Context;
}

export const isAt = (a: Step | undefined, b: Step) => a?.node === b.node && a.context === b.context;

/** The calls and the starts of threads that lead to a context. */
export function* entriesOf({ callers, threads }: Context): Generator<Step> {
  for (const { from, site } of callers) yield { node: site, context: from };
  for (const { starts } of threads) for (const { from, site } of starts) yield { node: site, context: from };
}

export function onlyEntryOf(context: Context): Step | undefined {
  const [first, second] = entriesOf(context);
  return second ? undefined : first;
}

export const isRoot = ({ callers, threads }: Context) => callers.length + threads.size === 0;

const callees = new WeakMap<Context, readonly Context[]>();

/** For a call graph that is complete. */
export const calleesOf = (context: Context) =>
  getOrAdd(callees, context, () => {
    const all = new Set<Context>();
    for (const each of context.invocations.values()) for (const { callee } of each) all.add(callee);
    return [...all];
  });

export class Writes {
  /** By a step that runs once: for each context, whether it may run before that step is over. */
  private readonly early = new Map<Context, Map<JavaNode, Uint8Array>>();
  private readonly roots: readonly Context[];
  private readonly fields = new Map<HeapObject | Field, Map<string, Step<Assignment>[]>>();
  private readonly states = new Map<HeapObject, Step[]>();

  constructor(
    private readonly contexts: readonly Context[],
    private readonly runsOnce: (context: Context) => boolean,
  ) {
    this.roots = contexts.filter(isRoot);
    for (const context of contexts) {
      for (const node of context.values.keys()) if (node.kind === "assign") this.add(node, context);
      for (const [node, accesses] of context.stateAccesses)
        for (const { object, mode } of accesses)
          if (mode !== "read") getOrAdd(this.states, object, () => []).push({ node, context });
    }
  }

  private add(node: Assignment, context: Context): void {
    if (node.target.kind !== "field") return;
    const { base, field, name } = node.target;
    const holders = base && !field?.isStatic ? context.objectsOf(base) : [field as Field];
    for (const holder of holders) {
      const byName = getOrAdd(this.fields, holder, () => new Map<string, Step<Assignment>[]>());
      getOrAdd(byName, name, () => []).push({ node, context });
    }
  }

  /** A static field is its own holder. */
  toField(holder: HeapObject | Field, name: string): readonly Step<Assignment>[] {
    return this.fields.get(holder)?.get(name) ?? [];
  }

  toState(object: HeapObject): readonly Step[] {
    return this.states.get(object) ?? [];
  }

  /** Whether every run of the write comes before every run of the read. */
  isOver(write: Step, read: Step): boolean {
    const callers = new Map<Context, JavaNode>();
    let top = write.context;
    for (let step: Step | undefined = write; step && !callers.has(step.context); ) {
      top = step.context;
      callers.set(top, step.node);
      const isCalled: boolean = top.threads.size === 0;
      step = isCalled ? onlyEntryOf(top) : undefined;
    }
    const isInitialiser = top.method === top.method.owner.initialiser;
    const once = new Map([...callers].filter(([context]) => this.runsOnce(context)));
    if (once.size === 0) return isInitialiser;
    const call = once.get(read.context);
    if (call) return outlineOf(read.context).precedes(call, read.node);
    const [[context, node]] = once;
    const early = getOrAdd(
      getOrAdd(this.early, context, () => new Map()),
      node,
      () => this.contextsBefore(once, isInitialiser ? [] : this.roots),
    );
    return !early[read.context.id];
  }

  /** What runs before the node of one of these frames is over, and what the roots reach by a way round the frames. */
  private contextsBefore(frames: ReadonlyMap<Context, JavaNode>, roots: readonly Context[]): Uint8Array {
    const reached = new Uint8Array(this.contexts.length);
    const pending: Context[] = [];
    const started = new Set<ThreadKind>();
    const reach = (context: Context) => {
      if (reached[context.id]) return;
      reached[context.id] = 1;
      if (!frames.has(context)) pending.push(context);
    };
    const start = (thread: ThreadKind) => {
      if (started.size < started.add(thread).size) thread.bodies.forEach(reach);
    };
    roots.forEach(reach);
    for (const [context, last] of frames) {
      const isEarly = (node: JavaNode) => !outlineOf(context).precedes(last, node);
      for (const node of context.invocations.keys())
        if (isEarly(node)) context.calleesOf(node).forEach(reach);
      for (const [node, threads] of context.starts) if (isEarly(node)) threads.forEach(start);
    }
    for (const context of pending) {
      for (const callee of calleesOf(context)) reach(callee);
      for (const threads of context.starts.values()) threads.forEach(start);
    }
    return reached;
  }
}
