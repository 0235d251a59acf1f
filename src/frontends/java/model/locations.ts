// The memory that threads share and change: fields, and the state of arrays and JDK objects.
import { getOrAdd, reachableFrom } from "../../../../cpds/collections.js";
import { isHarness } from "../harness/nodes.js";
import { isNested, nestedIn } from "../heap/containers.js";
import type { HeapFacts } from "../heap/facts.js";
import { BACKING, type Context, type HeapObject, type StateAccess } from "../heap/graph.js";
import type { PointsTo } from "../heap/points-to.js";
import {
  CONTENTS,
  childrenOf,
  type Expression,
  type Field,
  type FieldAccess,
  type JavaClass,
  type JavaNode,
  literalOf,
  titleOf,
} from "../program.js";
import type { AccessPaths } from "./access-paths.js";
import { detachedAmong } from "./detached.js";

/** An object, or a class for its static fields. */
export type Holder = HeapObject | JavaClass;

export interface Access extends Pick<StateAccess, "mode" | "removes" | "guard" | "guardsCallbacks"> {
  readonly location: Location;
  readonly context: Context;
  /** A field or an element that is read, an assignment, or a call of the JDK. */
  readonly node: JavaNode;
  /** What leads to the location's object. null for a static field. */
  readonly base: Expression | null;
  /** Set if the object is inside the base. This then tells whether it is private. */
  readonly nested?: Expression;
}

export class Location {
  readonly accesses: Access[] = [];
  name = "";
  /** Its atomic set among those of its holder; null if it is in none. */
  set: string | null = "";
  /** For state: the field whose object it is, and the objects that have that field. */
  heldIn?: Field;
  readonly heldBy = new Set<Holder>();
  /** For state that no field holds: the method whose variable does. */
  method?: string;

  constructor(
    /** The object or class in whose model it is a variable. */
    public holder: Holder,
    /** null for a static field. */
    readonly object: HeapObject | null,
    /** Absent for the state of an array or a JDK object. */
    readonly field?: Field,
  ) {}

  /** Whether threads use it to synchronise, so that each access is atomic by itself. */
  get synchronises(): boolean {
    return this.field?.isVolatile ?? this.accesses.some(({ guard }) => guard !== null);
  }

  get mayRace(): boolean {
    const isPlain = this.accesses.length === 0 || this.accesses.some(({ guard }) => guard !== "concurrent");
    return !this.field?.isVolatile && isPlain;
  }
}

const PLAIN = { removes: false, guard: null, guardsCallbacks: false };
const NO_ACCESSES: readonly Access[] = [];

export const backingOf = (object: HeapObject) => reachableFrom([object], (view) => view.objectsIn(BACKING));

/** The object whose constructor makes exactly one of these, if there is one. */
export function makerOf({ site, heapContext, allocators }: HeapObject): HeapObject | undefined {
  const [allocator, other] = allocators;
  const isOnce = site?.loop === 0 && !other && allocator?.method.constructs && !allocator.method.isStatic;
  return isOnce && heapContext && allocator.receiver === heapContext ? heapContext : undefined;
}

/** State that several fields hold is named after the one that asks for it to be ignored, or else that most code uses. */
const weightOf = ({ accesses }: Location, field?: Field) =>
  field?.set === null
    ? Infinity
    : new Set(accesses.flatMap(({ base }) => (base?.kind === "field" && base.field === field ? base : [])))
        .size;

export class Memory {
  /** Those that may be written while two threads can reach them. */
  readonly locations: Location[];
  private readonly all = new Map<Holder, Map<Field | undefined, Location>>();
  private readonly titles = new Map<HeapObject, string>();
  private readonly byNode = new Map<Context, Map<JavaNode, Access[]>>();

  /** Unseen code may change the `exposed` fields. */
  constructor(
    private readonly heap: PointsTo,
    private readonly facts: HeapFacts,
    private readonly paths: AccessPaths,
    exposed: Iterable<readonly [Holder, Field]>,
  ) {
    for (const context of heap.contexts)
      if (context.method.body && !isHarness(context.method)) this.scan(context.method.body, context);
    const forced = [...exposed].map(([holder, field]) =>
      this.locationOf("id" in holder ? holder : null, field),
    );
    const listed = [...this.all.values()].flatMap((own) => [...own.values()]);
    const changing = new Set([...listed.filter((location) => this.changes(location)), ...forced]);
    this.place(changing);
    for (const location of changing) this.dropDetached(location);
    this.locations = listed.filter((location) => changing.has(location) && location.set !== null);
    for (const access of this.locations.flatMap(({ accesses }) => accesses)) {
      const own = getOrAdd(this.byNode, access.context, () => new Map<JavaNode, Access[]>());
      getOrAdd(own, access.node, () => []).push(access);
    }
  }

  nodesIn(context: Context): Iterable<JavaNode> {
    return this.byNode.get(context)?.keys() ?? [];
  }

  accessesAt(node: JavaNode, context: Context): readonly Access[] {
    return this.byNode.get(context)?.get(node) ?? NO_ACCESSES;
  }

  /** The field that holds the object, or else its class and line. */
  titleOf(object: HeapObject): string {
    return (object.type.kind !== "class" && this.titles.get(object)) || describeObject(object);
  }

  private locationOf(object: HeapObject | null, field?: Field): Location {
    const holder = object ?? (field as Field).owner;
    const own = getOrAdd(this.all, holder, () => new Map<Field | undefined, Location>());
    return getOrAdd(own, field, () => new Location(holder, object, field));
  }

  private note(object: HeapObject | null, field: Field | undefined, access: Omit<Access, "location">): void {
    const { facts } = this;
    if (field?.isFinal || (object && !facts.shared.has(object))) return;
    const subject = access.nested ?? access.base;
    if (object && subject && facts.escapes.isAlwaysPrivate(subject, access.context, access.node)) return;
    const location = this.locationOf(object, field);
    location.accesses.push({ ...access, location });
  }

  private scan(node: JavaNode, context: Context): void {
    const target = node.kind === "assign" ? node.target : node;
    if (target.kind === "field" || target.kind === "element") {
      const mode = node.kind !== "assign" ? "read" : node.readsFirst ? "update" : "write";
      const removes = node.kind === "assign" && literalOf(node.value) === "null";
      const base = target.kind === "field" ? target.base : target.array;
      const access = { ...PLAIN, context, node, base, mode, removes } as const;
      if (target.kind === "field") this.noteField(target, access);
      else
        for (const array of context.objectsOf(target.array))
          if (array.type.kind === "array") this.note(array, undefined, access);
    }
    for (const access of context.stateAccesses.get(node) ?? []) {
      const { object, operand, via, field, ...effect } = access;
      const nested = isNested(access) ? nestedIn(node) : undefined;
      this.note(object, field, { ...effect, context, node, base: operand, nested });
    }
    const inner = node.kind === "assign" ? [...childrenOf(node.target), node.value] : childrenOf(node);
    for (const each of inner) this.scan(each, context);
  }

  private noteField({ base, field: named, name }: FieldAccess, access: Omit<Access, "location">): void {
    if (!base && named) this.note(null, named, access);
    if (!base || named?.isFinal) return;
    for (const object of access.context.objectsOf(base)) {
      const field = object.type.kind === "class" && (named ?? object.fieldNamed(name));
      if (field) this.note(field.isStatic ? null : object, field, access);
    }
  }

  /** What is left goes through the field alone, so it belongs to the field's holder even if the collection gets out. */
  private dropDetached(location: Location): void {
    const { object, heldIn, accesses } = location;
    if (!object || !heldIn || this.paths.isStable(heldIn)) return;
    const stored = this.paths.assignments.get(heldIn)?.keys() ?? [];
    const detached = detachedAmong(accesses, { object, field: heldIn }, stored);
    for (const access of detached) accesses.splice(accesses.indexOf(access), 1);
    const [holder, another] = location.heldBy;
    if (
      detached.length > 0 &&
      holder &&
      !another &&
      "id" in holder &&
      !this.facts.owners.ownersOf(object).includes(holder)
    )
      location.holder = holder;
  }

  /** The JVM orders a class's initialiser before every use of the class. */
  private changes({ accesses, object, field }: Location): boolean {
    const initialises = ({ context }: Access) =>
      !object && context.method === field?.owner.initialiser && context.starts.size === 0;
    return accesses.some((access) => access.mode !== "read" && !initialises(access));
  }

  /** Names the locations. State joins the atomic set of the field that holds it, if it belongs to that one holder. */
  private place(changing: ReadonlySet<Location>): void {
    const { heap, facts } = this;
    const hold = (holder: Holder, field: Field, objects: Iterable<HeapObject>, depth: number) => {
      for (const object of [...objects].flatMap((each) => [...backingOf(each)])) {
        const location = this.all.get(object)?.get(undefined);
        getOrAdd(this.titles, object, () => `${field.owner.name}.${field.name}${"[]".repeat(depth)}`);
        if (location && depth === 0) location.heldBy.add(holder);
        if (
          location &&
          (!location.name || (depth === 0 && weightOf(location, field) > weightOf(location, location.heldIn)))
        ) {
          const isReplaced = changing.has(this.all.get(holder)?.get(field) as Location);
          location.name = `${field.owner.name}.${field.name}${"[]".repeat(depth + Number(isReplaced))}`;
          [location.heldIn, location.set] = [field, field.set];
        }
        if (object.type.kind !== "class" && object.site) nested.push([holder, field, object, depth + 1]);
      }
    };
    const nested: [Holder, Field, HeapObject, number][] = [];
    for (const [field, { objects }] of heap.statics)
      if (field.set !== null) hold(field.owner, field, objects, 0);
    for (const holder of facts.shared) {
      for (const [name, { objects }] of holder.fields) {
        const field = holder.fieldNamed(name);
        if (field) hold(holder, field, objects, 0);
      }
    }
    const seen = new Set<HeapObject>();
    for (const [holder, field, container, depth] of nested)
      if (seen.size < seen.add(container).size) hold(holder, field, container.objectsIn(CONTENTS), depth);
    for (const location of changing) this.settle(location, changing);
  }

  private settle(location: Location, changing: ReadonlySet<Location>): void {
    const { object, field, heldIn, accesses } = location;
    if (field) [location.name, location.set] = [`${field.owner.name}.${field.name}`, field.set];
    if (field || !object) return;
    const { facts } = this;
    const [holder, another] = location.heldBy;
    const isReplaced = changing.has(this.all.get(holder)?.get(heldIn) as Location);
    const belongs = (to: Holder) =>
      !("id" in to) || facts.isSingle(to) || facts.owners.ownersOf(object).includes(to) || isOwn(to);
    // Made by the holder's constructor, and reached through the holder's field alone.
    const isOwn = (to: HeapObject) =>
      makerOf(object) === to && accesses.every(({ base }) => base?.kind === "field" && base.field === heldIn);
    const [wrapper, second] = new Set(
      accesses.flatMap(({ guard }) => (guard === "concurrent" ? [] : (guard ?? []))),
    );
    if (holder && !another && belongs(holder) && (!isReplaced || object.type.kind === "array"))
      location.holder = holder;
    else if (object.type.kind === "class" && !heldIn) location.name = describeType(object);
    else if (wrapper && !second) location.holder = wrapper;
    if (!location.name) this.nameAfterVariable(location, object);
  }

  private nameAfterVariable(location: Location, object: HeapObject): void {
    const contexts = [...object.allocators, ...location.accesses.map(({ context }) => context)];
    for (const { method, variables } of contexts) {
      for (const [{ name }, { objects }] of variables) {
        if (!/^\p{ID_Start}|^[_$]/u.test(name) || ![...objects].some((each) => backingOf(each).has(object)))
          continue;
        location.method = titleOf(method);
        location.name = `${location.method}.${name}`;
        return;
      }
    }
    location.name = describeObject(object);
  }
}

const describeType = ({ type }: HeapObject) =>
  type.kind === "class" ? type.declared.name : ("name" in type && type.name) || type.kind;

export function describeObject(object: HeapObject): string {
  const { site, label } = object;
  return site
    ? `${describeType(object)}:${site.place.source.lineAt(site.place.at)}`
    : label.replace(/(\.class) .*/, "$1");
}
