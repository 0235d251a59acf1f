// The code that writes each field and each collection, and whether it is over by the time of a read.
import { getOrAdd, reachableFrom } from "../../../../cpds/collections.js";
import type { Field, JavaNode } from "../program.js";
import type { Context, HeapObject } from "./graph.js";
import { type Assignment, outlineOf } from "./outline.js";
import { only } from "./polynomial.js";

export interface Step<Node = JavaNode> {
  readonly node: Node;
  readonly context: Context;
}

export const isAt = (a: Step | undefined, b: Step) => a?.node === b.node && a.context === b.context;

/** The calls and the starts of threads that lead to a context. */
export const entriesOf = ({ callers, threads }: Context): Step[] =>
  [...callers, ...[...threads].flatMap(({ starts }) => starts)].map(({ from, site }) => ({
    node: site,
    context: from,
  }));

export const calleesOf = ({ invocations }: Context) =>
  [...invocations.values()].flat().map(({ callee }) => callee);

const successors = new WeakMap<Context, Step[]>();

/** The contexts that it calls or starts, each with the node that does so. */
const successorsOf = (from: Context) =>
  getOrAdd(successors, from, () => [
    ...[...from.invocations.values()].flat().map(({ site, callee }) => ({ node: site, context: callee })),
    ...[...from.starts].flatMap(([node, threads]) =>
      [...threads].flatMap(({ bodies }) => [...bodies].map((context) => ({ node, context }))),
    ),
  ]);

export class Writes {
  /** By write: the contexts that may run before it is over. */
  private readonly early = new Map<Context, Map<JavaNode, ReadonlySet<Context>>>();
  private readonly roots: readonly Context[];
  private readonly fields = new Map<HeapObject | Field, Map<string, Step<Assignment>[]>>();
  private readonly states = new Map<HeapObject, Step[]>();

  constructor(
    contexts: readonly Context[],
    private readonly runsOnce: (context: Context) => boolean,
  ) {
    this.roots = contexts.filter((context) => entriesOf(context).length === 0);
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
      step = isCalled ? only(entriesOf(top)) : undefined;
    }
    const isInitialiser = top.method === top.method.owner.initialiser;
    const once = [...callers.keys()].filter(this.runsOnce);
    if (once.length === 0) return isInitialiser;
    // Unless the read comes first under some frame of the write's, only a way round those frames can be early.
    const early = getOrAdd(
      getOrAdd(this.early, write.context, () => new Map()),
      write.node,
      () => {
        const calls = once.flatMap((context) => {
          const isEarly = (node: JavaNode) =>
            !outlineOf(context).precedes(callers.get(context) as JavaNode, node);
          return successorsOf(context).filter(({ node }) => isEarly(node));
        });
        const roots = isInitialiser ? [] : this.roots;
        const isOpen = (context: Context) => !once.includes(context);
        return reachableFrom([...roots, ...calls.map(({ context }) => context)].filter(isOpen), (context) =>
          successorsOf(context)
            .map((step) => step.context)
            .filter(isOpen),
        );
      },
    );
    const call = once.includes(read.context) && callers.get(read.context);
    return call ? outlineOf(read.context).precedes(call, read.node) : !early.has(read.context);
  }
}
