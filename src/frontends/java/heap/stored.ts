// The values of fields, the lengths of arrays and the sizes of collections, where they have stopped changing.
import {
  ancestryOf,
  type Expression,
  type Field,
  type FieldAccess,
  type JavaNode,
  PRIMITIVE,
  THIS,
} from "../program.js";
import { typeOf } from "../read/overloads.js";
import { BACKING, type Context, type HeapObject } from "./graph.js";
import { type Assignment, outlineOf } from "./outline.js";
import { only, Polynomial, ZERO } from "./polynomial.js";
import type { Traced, Tracing } from "./tracing.js";
import type { Step } from "./writes.js";

const FIELD_INITIALISERS = "<fields>";

export function fieldValues(tracing: Tracing, node: FieldAccess, context: Context): Traced {
  const { base, name, field } = node;
  if (!base || field?.isStatic) return stored(tracing, field as Field, { node, context });
  const given = base === THIS ? tracing.focus?.fieldOfThis?.(name, context) : undefined;
  if (given) return [given];
  const objects = [...context.objectsOf(base)];
  if (name === "length" && !objects.some((object) => object.fieldNamed(name)))
    return [sizeOf(tracing, base, node, context)];
  const bases = tracing.trace(base, context);
  return objects.flatMap((object) => {
    const values = stored(tracing, object, { node, context });
    if (bases.every(({ atom }) => atom?.object) || values.every(({ isFixed }) => isFixed)) return values;
    // Of another object of the same site, the field tells of another run of the code that wrote it.
    return tracing.atom(node, context, { inputs: values });
  });
}

/** Whether a constructor makes the write to its own object, and has done so by the time of the read. */
function isBuilt({ node, context: writer }: Step<Assignment>, read: Step): boolean {
  const { target } = node;
  const { method, receiver } = read.context;
  if (!writer.method.constructs || target.kind !== "field" || target.base !== THIS) return false;
  if (writer === read.context) return outlineOf(writer).precedes(node, read.node);
  if (receiver !== writer.receiver || !method.constructs) return true;
  const { owner } = writer.method;
  return owner === method.owner
    ? writer.method.name === FIELD_INITIALISERS
    : !ancestryOf(owner).includes(method.owner);
}

function stored(tracing: Tracing, holder: HeapObject | Field, read: Step<FieldAccess>): Traced {
  const { writes, atoms, isSingle } = tracing.ground;
  const { whole } = tracing;
  const { name } = read.node;
  const object = "allocators" in holder ? holder : undefined;
  const site = object?.site as Expression | undefined;
  const hidden = site?.kind === "new" ? site.hidden.find(([each]) => each === name) : undefined;
  if (object && hidden) return [...object.allocators].flatMap((each) => whole.trace(hidden[1], each));
  const all = writes.toField(holder, name);
  const written = ({ node, context }: Step<Assignment>) => whole.trace(node.value, context);
  const isOne = !object || isSingle(object);
  const isSettled = all.every((write) => isBuilt(write, read) || (isOne && writes.isOver(write, read)));
  if (!isSettled || all.length === 0)
    return [tracing.atom(read.node, read.context, { inputs: all.flatMap(written) })];
  // The rest of a constructor runs after the field's initialiser.
  const last = only(all) ?? only(all.filter(({ context }) => context.method.name !== FIELD_INITIALISERS));
  const isReached = last?.context.method.constructs || last?.context.callers.length === 0;
  if (last && isReached && !last.node.readsFirst && outlineOf(last.context).isUnconditional(last.node))
    return written(last);
  const owner = "owner" in holder ? `${holder.owner.place.source.file} ${holder.owner.place.at}` : holder.id;
  return [
    atoms.named(`field ${owner} ${name}`, { isFixed: isOne, inputs: all.flatMap(written), origin: read }),
  ];
}

/** The length of an array, or the size of a collection when the node `at` runs. */
export function sizeOf(tracing: Tracing, expression: Expression, at: JavaNode, context: Context): Polynomial {
  const { atoms, writes, isSingle } = tracing.ground;
  const objects = [...context.objectsOf(expression)];
  const object = only(objects);
  const reference =
    object?.site && isSingle(object) ? tracing.reference(object) : tracing.one(expression, context);
  const isOver = (write: Step) => writes.isOver(write, { node: at, context });
  const isSettled = (each: HeapObject) =>
    each.type.kind === "array" ||
    (each.type.kind === "library" &&
      [each, ...each.objectsIn(BACKING)].flatMap((it) => writes.toState(it)).every(isOver));
  const isLength = at.kind === "field" && at.base === expression;
  const isArray = isLength || (expression.kind === "local" && expression.variable.type.kind === "array");
  if (!isArray && !(objects.length > 0 && objects.every(isSettled)))
    return tracing.atom(at, context, {}, "size");
  const made = reference.atom?.object;
  const size = made && (made.type.kind === "array" ? lengthOf(tracing, made) : additionsTo(tracing, made));
  return size ?? atoms.apply("length", [reference]);
}

function lengthOf({ whole }: Tracing, { site, allocators }: HeapObject): Polynomial | undefined {
  const creation = site as Expression | undefined;
  const allocator = only([...allocators]);
  if (creation?.kind !== "new" || creation.type.kind !== "array" || creation.loop < 0 || !allocator)
    return undefined;
  const [first] = creation.args;
  const hasSizes = first?.kind === "plain" && first.type === PRIMITIVE && first.operands.length > 0;
  return hasSizes ? whole.one(first.operands[0], allocator) : Polynomial.of(creation.args.length);
}

/** The size of a list that starts empty and is only added to. */
function additionsTo({ ground }: Tracing, list: HeapObject): Polynomial | undefined {
  const creation = list.site as Expression | undefined;
  if (creation?.kind !== "new" || !list.isA("List") || !ground.isSingle(list)) return undefined;
  // An argument that is no plain number may be a collection to copy.
  if (!creation.args.every((each) => each.kind === "plain" || typeOf(each).kind === "primitive"))
    return undefined;
  let size = ZERO;
  for (const write of ground.writes.toState(list)) {
    const { node, context } = write;
    const isAddition =
      node.kind === "call" &&
      node.name === "add" &&
      node.receiver &&
      context.objectsOf(node.receiver).size === 1;
    const runs = isAddition ? ground.runsOf(write) : undefined;
    if (!runs) return undefined;
    size = size.plus(runs);
  }
  return size;
}
