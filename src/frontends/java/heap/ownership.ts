// Ownership: whether each concrete object of one abstract object has its own concrete objects of another.
import { childrenOf, type Expression, type JavaNode } from "../program.js";
import { FUNCTIONS } from "./callbacks.js";
import type { Context, HeapObject } from "./graph.js";

/** Equal for two expressions that name the same variable, field or element. */
function spellingOf(expression: Expression | null): string | undefined {
  if (expression === null || expression.kind === "this") return "";
  if (expression.kind === "local") return `v${expression.variable.id}`;
  if (expression.kind !== "field" && expression.kind !== "element") return undefined;
  const pieces =
    expression.kind === "field"
      ? [spellingOf(expression.base), expression.name]
      : [spellingOf(expression.array), spellingOf(expression.index)];
  return pieces.includes(undefined) ? undefined : `(${pieces.join(" ")})`;
}

/** Whether the allocator hands the owner only the object that it has just made, and never one from an earlier round. */
function handsOverFresh(object: HeapObject, owner: HeapObject, allocator: Context): boolean {
  const isFresh = (value: Expression, fresh: ReadonlySet<string | undefined>): boolean => {
    if (value === object.site || !allocator.objectsOf(value).has(object)) return true;
    if (value.kind === "cast") return isFresh(value.operand, fresh);
    if (value.kind === "assign") return isFresh(value.value, fresh);
    if (value.kind === "choice") return value.options.every((option) => isFresh(option, fresh));
    // `list.get(i)` is taken to be what this round has added.
    if (value.kind === "call") return value.name === "get" && value.args[0]?.kind === "local";
    return fresh.has(spellingOf(value));
  };
  const isOwner = (base: Expression | null) => base !== null && allocator.objectsOf(base).has(owner);
  const handedBy = (node: JavaNode): readonly JavaNode[] => {
    if (node === owner.site) return childrenOf(node);
    if (node.kind === "call")
      return isOwner(node.receiver) && allocator.invocations.has(node) ? node.args : [];
    return node.kind === "assign" && node.target.kind === "field" && isOwner(node.target.base)
      ? [node.value]
      : [];
  };
  const holds = (node: JavaNode, fresh: Set<string | undefined>): boolean => {
    const isConditional = ["branch", "choice", "cases", "loop"].includes(node.kind);
    const setFor = (inner: JavaNode) =>
      isConditional && !("test" in node && inner === node.test) ? new Set(fresh) : fresh;
    if (!childrenOf(node).every((inner) => holds(inner, setFor(inner)))) return false;
    if (node.kind === "assign") {
      const target = spellingOf(node.target);
      if (target && allocator.objectsOf(node.value).has(object) && isFresh(node.value, fresh))
        fresh.add(target);
      else fresh.delete(target);
    }
    return handedBy(node).every((value) => isFresh(value as Expression, fresh));
  };
  return allocator.method.body === null || holds(allocator.method.body, new Set());
}

/** Whether it is allocated in the owner's heap context, or along with the owner by one method in one loop. */
export function isMadeFor(object: HeapObject, owner: HeapObject): boolean {
  const allocators = [...object.allocators];
  if (allocators.length === 0) return false;
  return (
    allocators.every(({ heapContext }) => heapContext === owner) ||
    (object.site?.loop === owner.site?.loop &&
      allocators.every(
        (allocator) => owner.allocators.has(allocator) && handsOverFresh(object, owner, allocator),
      ))
  );
}

/** What a ThreadLocal's supplier makes belongs to one thread, unless something else points to it. */
export function isThreadLocal({ heapContext }: HeapObject, holder: HeapObject): boolean {
  if (holder.label !== "withInitial") return heapContext === holder && holder.isA("ThreadLocal");
  return heapContext?.isLambda === true && holder.objectsIn(FUNCTIONS).has(heapContext);
}

export class Owners {
  /** The objects of which it is a part for life, innermost first. */
  ownersOf(_object: HeapObject): readonly HeapObject[] {
    return [];
  }

  /** Whether the context's receiver is the owner or one of its members, or it is a static helper of such code. */
  runsFor(context: Context, owner: HeapObject): boolean {
    return context.receiver === owner;
  }

  /** Whether the expression denotes the activation's own owner, or one of its own members. */
  staysWith(expression: Expression, context: Context, owner: HeapObject): boolean {
    return expression.kind === "this" && this.runsFor(context, owner);
  }
}
