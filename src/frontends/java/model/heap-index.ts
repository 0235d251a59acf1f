// One pass over all contexts, so that each model can go straight to the code that matters to it.
import { getOrAdd } from "../../../../cpds/collections.js";
import { callersOf, type HeapFacts } from "../heap/facts.js";
import type { Context, HeapObject } from "../heap/graph.js";
import type { PointsTo } from "../heap/points-to.js";
import { ACQUIRES, WAITS } from "../jdk/locks.js";
import { ARRAY_METHODS } from "../jdk/methods.js";
import { SYNCHRONISERS } from "../jdk/ordering.js";
import {
  type Call,
  CONTENTS,
  type Creation,
  childrenOf,
  contains,
  type Expression,
  type Field,
  type FieldAccess,
  type JavaClass,
  type JavaNode,
  type Position,
} from "../program.js";

/** An object, or a class for its static fields. */
export type Holder = HeapObject | JavaClass;

export interface Location {
  readonly holder: Holder;
  readonly field: Field;
}

/** A final field cannot change, but the elements of its array can. */
export const isTracked = ({ set, isFinal, type }: Field) =>
  set !== null && (!isFinal || type.kind === "array");

export function locationsOf(access: FieldAccess, context: Context): Location[] {
  if (!access.base) return access.field ? [{ holder: access.field.owner, field: access.field }] : [];
  return [...context.objectsOf(access.base)].flatMap((object) => {
    const field = object.type.kind === "class" && (access.field ?? object.fieldNamed(access.name));
    return field ? [{ holder: field.isStatic ? field.owner : object, field }] : [];
  });
}

/** The array expressions whose elements a node reads or writes by itself. */
function arraysUsedBy(node: JavaNode, context: Context): Expression[] {
  if (node.kind === "element") return [node.array];
  if (node.kind !== "call" || !context.libraryCalls.has(node)) return [];
  const { reads = [], writes = [] } = ARRAY_METHODS.get(node.name) ?? {};
  return [...reads, ...writes].flatMap((index) => node.args[index] ?? []);
}

export class HeapIndex {
  /** For each holder and field, the contexts that access it. */
  readonly accessors = new Map<Holder, Map<Field, Set<Context>>>();
  /** The fields that an array belongs to. */
  private readonly arrayOwners = new Map<HeapObject, Location[]>();
  /** The contexts that assign to each array's elements. */
  readonly arrayWriters = new Map<HeapObject, Set<Context>>();
  /** Locks that are released where no matching lock call stands. */
  readonly unnested = new Map<HeapObject, Position>();
  /** Calls that order threads in a way that is not modelled. */
  readonly unmodelled = new Map<Call, string>();
  /** The contexts that wait or make such a call, by themselves or in a callee. */
  readonly blockers: ReadonlySet<Context>;
  private readonly blocking = new Set<Context>();
  /** The contexts that a `throw` statement may leave. */
  readonly throwers: ReadonlySet<Context>;

  constructor(heap: PointsTo, facts: HeapFacts) {
    for (const [field, { objects }] of heap.statics) this.noteArrays({ holder: field.owner, field }, objects);
    for (const holder of heap.objects) {
      for (const [name, { objects }] of holder.fields) {
        const field = holder.fieldNamed(name);
        if (field) this.noteArrays({ holder, field }, objects);
      }
    }
    for (const array of facts.shared) {
      const field = (array.site as Creation | undefined)?.cell;
      if (field && facts.isSingle(array) && !this.arrayOwners.has(array))
        this.arrayOwners.set(array, [{ holder: field.owner, field }]);
    }
    for (const context of heap.contexts)
      if (context.method.body) this.scan(context.method.body, context, new Set());
    this.blockers = callersOf(this.blocking, false);
    const throws = ({ method }: Context) =>
      method.body !== null && contains(method.body, (node) => node.kind === "jump" && node.to === "throw");
    this.throwers = callersOf(heap.contexts.filter(throws), false);
  }

  /** The fields that the arrays of an expression belong to. */
  ownersOf(array: Expression, context: Context): Location[] {
    return [...context.objectsOf(array)].flatMap((each) => this.arrayOwners.get(each) ?? []);
  }

  private noteArrays(location: Location, objects: ReadonlySet<HeapObject>): void {
    const arrays = new Set(location.field.type.kind === "array" && isTracked(location.field) ? objects : []);
    for (const array of arrays) {
      if (array.type.kind !== "array") continue;
      getOrAdd(this.arrayOwners, array, () => []).push(location);
      for (const inner of array.objectsIn(CONTENTS)) arrays.add(inner);
    }
  }

  private scan(node: JavaNode, context: Context, matched: Set<JavaNode>): void {
    const locations =
      node.kind === "field"
        ? locationsOf(node, context)
        : arraysUsedBy(node, context).flatMap((array) => this.ownersOf(array, context));
    for (const { holder, field } of locations) {
      if (!isTracked(field)) continue;
      const byField = getOrAdd(this.accessors, holder, () => new Map<Field, Set<Context>>());
      getOrAdd(byField, field, () => new Set()).add(context);
    }
    if (node.kind === "assign" && node.target.kind === "element")
      for (const array of context.objectsOf(node.target.array))
        getOrAdd(this.arrayWriters, array, () => new Set()).add(context);
    if (node.kind === "locked") for (const call of node.calls ?? []) matched.add(call);
    if (node.kind === "call" && node.receiver) this.scanCall(node, node.receiver, context, matched.has(node));
    for (const inner of childrenOf(node)) this.scan(inner, context, matched);
  }

  private scanCall(call: Call, on: Expression, context: Context, isMatched: boolean): void {
    const receivers = context.objectsOf(on);
    const note = (what: string) => {
      this.unmodelled.set(call, what);
      this.blocking.add(context);
    };
    if (!context.libraryCalls.has(call)) {
      if (call.name === "lock" && receivers.size > 0) note("a lock of the program's own making");
      return;
    }
    for (const receiver of receivers) {
      const synchroniser = receiver.outsideTypes.find(({ name }) => SYNCHRONISERS.has(name));
      if (synchroniser) note(`a ${synchroniser.name}`);
      else if (!isMatched && (ACQUIRES.has(call.name) || call.name === "unlock"))
        note("a lock that is not used in a nested way");
      else if (/^(compareAndSet|getAndSet)$/.test(call.name) && receiver.isA("AtomicBoolean"))
        note("an atomic flag");
      if (!isMatched && call.name === "unlock") this.unnested.set(receiver, call.place);
      if (WAITS.has(call.name)) this.blocking.add(context);
    }
  }
}
