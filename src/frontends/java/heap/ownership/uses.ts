// Where each abstract object is used, and what holds it.
import { getOrAdd } from "../../../../../cpds/collections.js";
import { childrenOf, type Expression, type JavaNode } from "../../program.js";
import { withBacking } from "../containers.js";
import type { Context, HeapObject } from "../graph.js";
import { outlineOf } from "../outline.js";

/** An expression as the base of an access, as a receiver, as a lock, or as an operand of the JDK. */
export interface Use {
  readonly context: Context;
  readonly expression: Expression;
  /** For a write, the assignment. */
  readonly user: JavaNode;
}

function operandsOf(node: JavaNode, context: Context): readonly JavaNode[] {
  if (node.kind === "assign") return node.target.kind === "local" ? [] : childrenOf(node.target).slice(0, 1);
  if (node.kind === "field" || node.kind === "element" || node.kind === "locked")
    return childrenOf(node).slice(0, 1);
  if (node.kind === "new") return node.type.kind === "class" ? [] : node.args;
  if (node.kind !== "call") return [];
  return context.libraryCalls.has(node) ? childrenOf(node) : node.receiver ? [node.receiver] : [];
}

export class Uses {
  private readonly uses = new Map<HeapObject, Use[]>();
  private readonly holders = new Map<HeapObject, Set<HeapObject>>();
  private readonly receiving = new Map<HeapObject, Context[]>();

  constructor(contexts: readonly Context[], objects: readonly HeapObject[]) {
    const lists = new Map<ReadonlySet<HeapObject>, Use[]>();
    for (const context of contexts) {
      if (context.receiver) getOrAdd(this.receiving, context.receiver, () => []).push(context);
      for (const user of outlineOf(context).order.keys()) {
        for (const expression of operandsOf(user, context) as Expression[]) {
          const denoted = context.objectsOf(expression);
          if (denoted.size > 0) getOrAdd(lists, denoted, () => []).push({ context, expression, user });
        }
      }
    }
    for (const [denoted, list] of lists)
      for (const object of withBacking(denoted))
        if (object.site) for (const use of list) getOrAdd(this.uses, object, () => []).push(use);
    for (const holder of objects)
      for (const { objects: held } of holder.fields.values())
        for (const each of held) if (each.site) getOrAdd(this.holders, each, () => new Set()).add(holder);
  }

  /** The uses of its views too. */
  of(object: HeapObject): readonly Use[] {
    return this.uses.get(object) ?? [];
  }

  holdersOf(object: HeapObject): Iterable<HeapObject> {
    return this.holders.get(object) ?? [];
  }

  contextsOf(receiver: HeapObject): readonly Context[] {
    return this.receiving.get(receiver) ?? [];
  }
}
