// Whether each real object of one abstract object has real objects of another to itself.
import { CONTENTS, type Expression, type Part, partsOf } from "../program.js";
import type { Context, HeapObject } from "./graph.js";

/** Equal for two expressions that name the same variable, field or element. */
function spellingOf(expression: Expression | null): string | undefined {
  if (expression === null || expression.kind === "this") return "";
  if (expression.kind === "local") return `v${expression.variable.id}`;
  if (expression.kind !== "field" && expression.kind !== "element") return undefined;
  const parts =
    expression.kind === "field"
      ? [spellingOf(expression.base), expression.name]
      : [spellingOf(expression.array), spellingOf(expression.index)];
  return parts.includes(undefined) ? undefined : `(${parts.join(" ")})`;
}

/** Whether the maker hands the owner only the object that it has just made, and never one from an earlier round. */
function handsOverFresh(object: HeapObject, owner: HeapObject, maker: Context): boolean {
  const isFresh = (value: Expression, fresh: ReadonlySet<string | undefined>): boolean => {
    if (value === object.site || !maker.objectsOf(value).has(object)) return true;
    if (value.kind === "cast") return isFresh(value.operand, fresh);
    if (value.kind === "assign") return isFresh(value.value, fresh);
    if (value.kind === "choice") return value.options.every((option) => isFresh(option, fresh));
    // `list.get(i)` is taken to be what this round has added.
    if (value.kind === "call") return value.name === "get" && value.args[0]?.kind === "local";
    return fresh.has(spellingOf(value));
  };
  const isOwner = (base: Expression | null) => base !== null && maker.objectsOf(base).has(owner);
  const handedBy = (part: Part): readonly Part[] => {
    if (part === owner.site) return partsOf(part);
    if (part.kind === "call") return isOwner(part.receiver) && maker.invocations.has(part) ? part.args : [];
    return part.kind === "assign" && part.target.kind === "field" && isOwner(part.target.base)
      ? [part.value]
      : [];
  };
  const holds = (part: Part, fresh: Set<string | undefined>): boolean => {
    const isConditional = ["branch", "choice", "cases", "loop"].includes(part.kind);
    const setFor = (inner: Part) =>
      isConditional && !("test" in part && inner === part.test) ? new Set(fresh) : fresh;
    if (!partsOf(part).every((inner) => holds(inner, setFor(inner)))) return false;
    if (part.kind === "assign") {
      const target = spellingOf(part.target);
      if (target && maker.objectsOf(part.value).has(object) && isFresh(part.value, fresh)) fresh.add(target);
      else fresh.delete(target);
    }
    return handedBy(part).every((value) => isFresh(value as Expression, fresh));
  };
  return maker.method.body === null || holds(maker.method.body, new Set());
}

/** Made on the owner's behalf, or in step with it: by the same method, in the same loop. */
export function isMadeFor(object: HeapObject, owner: HeapObject): boolean {
  const makers = [...object.makers];
  if (makers.length === 0) return false;
  return (
    makers.every(({ home }) => home === owner) ||
    (object.site?.loop === owner.site?.loop &&
      makers.every((maker) => owner.makers.has(maker) && handsOverFresh(object, owner, maker)))
  );
}

/** What a ThreadLocal's supplier makes belongs to one thread, unless something else points to it. */
export function isThreadLocal({ home }: HeapObject, holder: HeapObject): boolean {
  if (holder.label !== "withInitial") return home === holder && holder.isA("ThreadLocal");
  return (
    home?.type.kind === "class" &&
    home.type.declared.isLambda &&
    holder.fields.get(CONTENTS)?.objects.has(home) === true
  );
}
