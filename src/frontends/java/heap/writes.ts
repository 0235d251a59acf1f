// The code that writes each field and each collection, and whether it is over by the time of a read.
import { getOrAdd } from "../../../../cpds/collections.js";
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

export class Writes {
  private readonly fields = new Map<HeapObject | Field, Map<string, Step<Assignment>[]>>();
  private readonly states = new Map<HeapObject, Step[]>();

  constructor(
    contexts: readonly Context[],
    private readonly runsOnce: (context: Context) => boolean,
  ) {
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
    const [pending, seen] = [[read], new Set<Context>()];
    for (const { node, context } of pending) {
      const call = callers.get(context);
      if (call && this.runsOnce(context)) {
        if (!outlineOf(context).precedes(call, node)) return false;
      } else if (seen.size < seen.add(context).size) {
        const entries = entriesOf(context);
        if (entries.length === 0 && !isInitialiser) return false;
        for (const entry of entries) pending.push(entry);
      }
    }
    return true;
  }
}
