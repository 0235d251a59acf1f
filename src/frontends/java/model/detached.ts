// A collection that a critical section takes out of its field and replaces belongs to the thread that took it.
import { reachableFrom } from "../../../../cpds/collections.js";
import { BACKING, type Context, type HeapObject } from "../heap/graph.js";
import {
  type Creation,
  childrenOf,
  contains,
  type Expression,
  type Field,
  type JavaNode,
  literalOf,
} from "../program.js";
import { dependencesOf } from "./dependences.js";

/** An expression that leads to the collection, and where it stands. */
interface Use {
  readonly base: Expression | null;
  readonly context: Context;
}

interface Held {
  readonly object: HeapObject;
  readonly field: Field;
  /** Once it is detached it is only read, so lambdas may take it to other threads. */
  readonly isOnlyRead?: boolean;
}

/** How far a value is traced back through locals, parameters and results. */
const MAX_STEPS = 60;

const nodesOf = ({ method }: Context) => [
  ...reachableFrom<JavaNode>(method.body ? [method.body] : [], childrenOf),
];

const isOwnField = (node: JavaNode, field: Field) =>
  node.kind === "field" && node.field === field && (node.base?.kind ?? "this") === "this";

const isFresh = (value: Expression) => value.kind === "new" || literalOf(value) === "null";

/** `old = field; field = new ArrayList<>();` under a lock, with no way out between the two. */
function isReplacedAfter(read: Expression, field: Field, { method }: Context): boolean {
  const chain = dependencesOf(method).ancestorsOf(read);
  if (!method.isSynchronized && !chain.some(({ kind }) => kind === "locked")) return false;
  const depth = chain.findIndex((node) => node.kind === "block" && node.statements.length > 1);
  const statements = depth > 0 ? childrenOf(chain[depth]) : [];
  if (chain.slice(0, depth).some(({ kind }) => kind === "locked")) return false;
  const next = statements
    .slice(statements.indexOf(chain[depth - 1]) + 1)
    .find((statement) =>
      contains(
        statement,
        (node) =>
          node.kind === "jump" ||
          (node.kind === "call" && /^(wait|await|unlock)/.test(node.name)) ||
          (node.kind === "assign" && isOwnField(node.target, field)),
      ),
    );
  return (
    next?.kind === "expression" &&
    next.expression.kind === "assign" &&
    isOwnField(next.expression.target, field)
  );
}

/** Where a value was before. None if it is new or has just been detached, and undefined if others may have it. */
function originsOf({ base: value, context }: Use, { object, field, isOnlyRead }: Held): Use[] | undefined {
  const here = (base: Expression | null): Use => ({ base, context });
  if (!value) return undefined;
  const objects = context.objectsOf(value);
  const leadsToIt = reachableFrom(objects, (each) => each.objectsIn(BACKING)).has(object);
  if (!leadsToIt || (value.kind === "new" && objects.has(object))) return [];
  // A for-each loop over a collection is also read as one over an array.
  if (value.kind === "element")
    return [...context.objectsOf(value.array)].some(({ type }) => type.kind === "array") ||
      objects.has(object)
      ? undefined
      : [here(value.array)];
  const { receiver } = context;
  if (isOnlyRead && value.kind === "field" && value.base?.kind === "this" && receiver?.isLambda) {
    const captured = (receiver.site as Creation).hidden.find(([name]) => name === value.name);
    return (
      captured && [...receiver.allocators].map((allocator) => ({ base: captured[1], context: allocator }))
    );
  }
  if (value.kind === "field")
    return isOwnField(value, field) && isReplacedAfter(value, field, context) ? [] : undefined;
  if (value.kind === "cast") return [here(value.operand)];
  if (value.kind === "choice") return value.options.map(here);
  if (value.kind === "local") {
    const index = context.method.parameters.indexOf(value.variable);
    if (index >= 0 && context.threads.size > 0) return undefined;
    const assigned = nodesOf(context).flatMap((node) =>
      node.kind === "assign" && node.target.kind === "local" && node.target.variable === value.variable
        ? here(node.value)
        : [],
    );
    const given = (index < 0 ? [] : context.callers).map(({ site, from, isCallback }) => ({
      base: (!isCallback && site.args[index]) || null,
      context: from,
    }));
    return assigned.length + given.length > 0 ? [...assigned, ...given] : undefined;
  }
  if (value.kind !== "call") return undefined;
  if (context.libraryCalls.has(value)) return objects.has(object) ? undefined : [here(value.receiver)];
  const results = context
    .calleesOf(value)
    .flatMap((callee) =>
      nodesOf(callee).flatMap((node) =>
        node.kind === "jump" && node.to === "return" ? { base: node.value, context: callee } : [],
      ),
    );
  return results.length > 0 ? results : undefined;
}

function isDetached(use: Use, held: Held): boolean {
  const trail = [use];
  for (const each of trail) {
    const origins = originsOf(each, held);
    if (!origins || trail.length > MAX_STEPS) return false;
    trail.push(
      ...origins.filter(
        (one) => !trail.some(({ base, context }) => base === one.base && context === one.context),
      ),
    );
  }
  return true;
}

/**
 * The uses that no other thread can meet. All others must name the field itself, so that a use which lacks the lock
 * races on the field. `stored` is every value that the field is given.
 */
export function detachedAmong<Each extends Use & { readonly mode: string }>(
  uses: readonly Each[],
  { object, field }: Held,
  stored: Iterable<Expression>,
): Each[] {
  const others = uses.filter(({ base }) => !(base && isOwnField(base, field)));
  const isOnlyRead = others.every(({ mode }) => mode === "read");
  const holds =
    !field.isVolatile &&
    [...stored].every(isFresh) &&
    others.every((use) => isDetached(use, { object, field, isOnlyRead }));
  return holds ? others : [];
}
