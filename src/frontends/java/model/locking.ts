// Which lock of the model an expression takes. Leaving a lock out only allows more schedules.
import { getOrAdd, reachableFrom } from "../../../../cpds/collections.js";
import { BACKING, type HeapObject } from "../heap/graph.js";
import { type Call, type Expression, type JavaNode, type Locked, type Position, THIS } from "../program.js";
import { classKey } from "../read/names.js";
import { after, either, ending, FAILS, type Flow, HOLDS, NORMAL, straight } from "./flows.js";
import type { Case, Viewpoint } from "./isolation.js";
import { backingOf, describeObject, makerOf } from "./locations.js";
import type { LockUse } from "./lock-index.js";
import { orderedTakings, type Taking } from "./lock-keys.js";
import { isUnderOneKey } from "./map-values.js";
import type { Slice } from "./slice.js";
import { doubt, type Guard, originOf, SKIP, sequence, type Term } from "./terms.js";

type Side = "monitor" | "read" | "write";

/** A section is translated once for each lock that it may take, so it takes none if there are more than this. */
const MAX_CHOICES = 4;

export class Locking {
  constructor(private readonly slice: Slice) {}

  private guardOf(identity: string, name: string, objects: Iterable<HeapObject>, side: Side): Guard {
    const { slice } = this;
    const base = slice.lockName(identity, name);
    const lock = side === "monitor" ? base : `${base} (${side === "read" ? "read" : "explicit"})`;
    const writeSide = side === "read" ? this.guardOf(identity, name, objects, "write").lock : undefined;
    return getOrAdd(slice.guards, lock, () => ({ lock, objects: new Set(objects), writeSide }));
  }

  /** An object that a field or a variable holds is named after that. */
  objectGuard(object: HeapObject, side: Side, rank = 1): Guard {
    const { subject, analysis } = this.slice;
    const isOneOfTwo = subject.property === "deadlock" && !analysis.facts.isSingle(object);
    const name =
      subject.property === "deadlock" || !analysis.facts.isSingle(object)
        ? analysis.memory.titleOf(object)
        : describeObject(object);
    return this.guardOf(`${object.id} ${rank}`, isOneOfTwo ? `${name}#${rank}` : name, [object], side);
  }

  private takingOf({ object, rank, known }: Case, side: Side): Taking {
    return { guard: object && this.objectGuard(object, side, rank), known, rank };
  }

  /** The ways in which a `synchronized` method takes its lock. */
  ofMethod(view: Viewpoint): readonly Taking[] {
    const { receiver, method } = view.context;
    const { heap } = this.slice.analysis;
    if (receiver) return this.takingsOf(THIS, [receiver], "monitor", view, true);
    const monitor = heap.constant(classKey({ kind: "class", declared: method.owner }, ""));
    return [{ guard: this.objectGuard(monitor, "monitor"), known: view.known }];
  }

  /** The ways in which a section takes its lock. Undefined if its calls must be taken one by one. */
  ofSection({ lock, calls, body }: Locked, view: Viewpoint): readonly Taking[] | undefined {
    const { locks, paths } = this.slice.analysis;
    const { context } = view;
    const named =
      lock.kind === "call" && lock.receiver && context.libraryCalls.has(lock) ? lock.receiver : lock;
    const remembers = paths.lastsThrough(named, body);
    if (!calls) return this.takingsOf(lock, [...context.objectsOf(lock)], "monitor", view, remembers);
    const uses = locks.usesAt(calls[0], context);
    if (
      uses.length === 0 ||
      context.invocations.has(calls[0]) ||
      uses.some((use) => locks.unnested.has(use.lock))
    )
      return undefined;
    const [side, other] = new Set(uses.flatMap(({ sides }) => sides));
    const objects = [...new Set(uses.map((use) => use.lock))];
    const mayBeOther = [...context.objectsOf(lock)].some(
      (each) => ![...backingOf(each)].some((one) => objects.includes(one)),
    );
    const takings = this.takingsOf(lock, objects, other ? "read" : side, view, remembers);
    return mayBeOther && takings.every(({ guard }) => guard)
      ? [...takings, { guard: null, known: view.known }]
      : takings;
  }

  takingsOf(
    lock: Expression,
    objects: readonly HeapObject[],
    side: Side,
    view: Viewpoint,
    remembers: boolean,
  ): readonly Taking[] {
    const { isolation, subject } = this.slice;
    const cases = isolation.casesOf(lock, objects, view, remembers);
    if (subject.property === "deadlock") {
      // The section may hand the object to a thread that it then waits for.
      if (subject.cycle.waits.length === 0 && isolation.isPrivate(lock, undefined, view, true))
        return [{ guard: null, known: view.known }];
      const isWanted = ({ object }: Case) => object !== null && subject.cycle.locks.has(object);
      const kept = cases.length === 1 ? cases : cases.filter(isWanted);
      const others =
        kept.length < cases.length
          ? [cases.find(({ object }) => !object) ?? { object: null, rank: 0, known: view.known }]
          : [];
      const takings = [...kept, ...others].map((each) => this.takingOf(each, side));
      return orderedTakings(takings, lock, this.slice, view.context);
    }
    const { object } = this.slice;
    const mayBeIsolated = object !== null && objects.includes(object);
    const none: Taking = { guard: null, known: view.known };
    if (!mayBeIsolated && cases.length + Number(!cases[0].object) > 1 && this.isStripe(lock, objects, view))
      return [{ ...none, doubt: "a lock that is looked up, such as one of several stripes" }];
    const isOpen =
      !mayBeIsolated &&
      (cases.length > 1 || !cases[0].object) &&
      !objects.some((each) => isolation.follows(each) && !this.slice.analysis.facts.isSingle(each));
    const byPath = isOpen ? this.pathTakings(lock, objects, side, view, remembers) : undefined;
    if (byPath) return byPath;
    if (cases.length <= MAX_CHOICES) return cases.map((each) => this.takingOf(each, side));
    const few = mayBeIsolated
      ? isolation.casesOf(lock, [object, this.slice.analysis.heap.anything], view, remembers)
      : [];
    return mayBeIsolated ? few.map((each) => this.takingOf(each, side)) : [none];
  }

  /** A lock that is looked up by a key may go with the element, the entry or the node that is looked up by it too. */
  private isStripe(lock: Expression, objects: readonly HeapObject[], { context }: Viewpoint): boolean {
    const { analysis, object, variables, isolation } = this.slice;
    const source = analysis.paths.source(lock);
    const value = source.kind === "local" ? source.variable.initial : source;
    if (value?.kind !== "element" && value?.kind !== "call") return false;
    if (objects.some((each) => isolation.follows(each) && !analysis.facts.isSingle(each))) return false;
    const isMade = (each: HeapObject) => !analysis.facts.shared.has(each);
    if (objects.every(isMade) || analysis.facts.escapes.originOf(lock, context)?.root === "new") return false;
    const isKeyed = [...variables.keys()].some(
      (each) => !each.field && (each.synchronises || each.object?.type.kind === "array"),
    );
    return (
      isKeyed ||
      (object !== null &&
        !analysis.facts.isSingle(object) &&
        !reachableFrom(objects, ({ heapContext }) => (heapContext ? [heapContext] : [])).has(object))
    );
  }

  /** A lock that points-to cannot single out is still one object if a fixed path leads to it from one object. */
  private pathTakings(
    lock: Expression,
    objects: readonly HeapObject[],
    side: Side,
    view: Viewpoint,
    remembers: boolean,
  ): Taking[] | undefined {
    const { isolation, analysis } = this.slice;
    const { paths } = analysis;
    const { context, known } = view;
    const isView =
      lock.kind === "call" && [...context.objectsOf(lock)].some((each) => each.objectsIn(BACKING).size > 0);
    const source = paths.source(isView && lock.receiver ? lock.receiver : lock);
    const path = paths.pathOf(source);
    if (source.kind !== "field" || path === null) return undefined;
    const name = source.field ? `${source.field.owner.name}.${source.name}` : source.name;
    const guardAt = (identity: string) => {
      const own = objects.length === 1 && this.guardsState(objects[0]);
      return own ? this.objectGuard(objects[0], side) : this.guardOf(identity, name, objects, side);
    };
    if (path.startsWith("static")) return [{ guard: guardAt(path), known }];
    for (let base = source.base; base; base = base.kind === "field" ? base.base : null) {
      const candidates = [...context.objectsOf(base)];
      if (!candidates.some((each) => isolation.sites.has(each))) continue;
      const rest = path.slice(paths.pathOf(base)?.length);
      const cases = isolation.casesOf(base, candidates, view, remembers);
      if (cases.length > MAX_CHOICES) return undefined;
      return cases.map(({ object, known }) => ({ guard: object && guardAt(`${object.id}${rest}`), known }));
    }
    return undefined;
  }

  private guardsState(object: HeapObject): boolean {
    return [...this.slice.variables.keys()].some(({ accesses }) =>
      accesses.some(({ guard }) => guard === object),
    );
  }

  /** The lock under which a method of the JDK calls its functions back, if that keeps them apart here. */
  aroundCallbacks(call: JavaNode, view: Viewpoint): Guard | null {
    const { object, isolation, analysis } = this.slice;
    const [access, other] = (view.context.stateAccesses.get(call) ?? []).filter(
      ({ guardsCallbacks }) => guardsCallbacks,
    );
    if (!access?.guard || other) return null;
    const { guard, operand } = access;
    if (guard === "concurrent") {
      const answer = object ? isUnderOneKey(object, access.object, analysis.facts) : "no";
      if (answer === "no") return null;
      if (answer === "maybe")
        analysis.assumptions.push({
          place: (call as Call).place,
          text: "no two keys of this map have the same object as their value",
        });
    }
    const [only, more] = isolation.casesOf(
      operand,
      [guard === "concurrent" ? access.object : guard],
      view,
      false,
    );
    return only.object && !more
      ? this.objectGuard(only.object, guard === "concurrent" ? "write" : "monitor", only.rank)
      : null;
  }

  /** The lock of another node of a list cannot guard every node, and following each multiplies the states of a walk. */
  private isPeers(lock: HeapObject): boolean {
    const { object, analysis } = this.slice;
    const maker = makerOf(lock);
    return (
      !!object &&
      !!maker &&
      maker !== object &&
      maker.classes[0] === object.classes[0] &&
      !analysis.facts.isSingle(object)
    );
  }

  /** A call of lock, unlock or wait that stands by itself. A try ends as a condition does. */
  call(call: Call, view: Viewpoint): Flow {
    const { analysis, isolation } = this.slice;
    const { context, known } = view;
    const origin = originOf(call.place, context);
    const unmodelled = analysis.locks.unmodelled.get(call);
    const before = unmodelled ? doubt(unmodelled, origin) : SKIP;
    const uses = analysis.locks.usesAt(call, context).filter(({ action }) => action !== "unmodelled");
    if (uses.length === 0 || !call.receiver) return straight(known, before);
    const [{ action }] = uses;
    const objects = [...new Set(uses.map(({ lock }) => lock))].filter((lock) => !this.isPeers(lock));
    if (action === "wait") return straight(known, this.wait(call.receiver, uses, call.place, view));
    const sides = [...new Set(uses.flatMap((use) => use.sides))];
    const mayBeOther = [...context.objectsOf(call.receiver)].some(
      (each) => ![...backingOf(each)].some((one) => objects.includes(one)),
    );
    const cases = isolation.casesOf(
      call.receiver,
      mayBeOther ? [...objects, analysis.heap.anything] : objects,
      view,
      true,
    );
    const isTracked = cases.some(({ object }) => object) || objects.some((each) => isolation.follows(each));
    const isDeadlock = this.slice.subject.property === "deadlock";
    const isLost = !isTracked && !isDeadlock && action !== "unlock" && this.mayMatter(objects);
    const all = cases.flatMap((each) =>
      (each.object ? sides : sides.slice(0, 1)).map((side) => this.takingOf(each, side)),
    );
    const takings =
      isDeadlock && action === "lock" ? orderedTakings(all, call.receiver, this.slice, context) : all;
    const flows = takings.map(({ guard, known, doubt: doubted }) => {
      const unsure =
        isDeadlock && action === "unlock" && !guard && all.length > 1 && "which of several locks is released";
      const what =
        doubted ?? (isLost ? "a lock that is one of many and is not used in a nested way" : unsure);
      const term = sequence(
        what ? doubt(what, origin) : SKIP,
        guard ? { kind: action as "lock", name: guard.lock, origin } : SKIP,
      );
      return ending(action === "trylock" ? (call.name === "getAndSet" ? FAILS : HOLDS) : NORMAL, known, term);
    });
    const failed = action === "trylock" ? ending(call.name === "getAndSet" ? HOLDS : FAILS, known) : [];
    return after(before, either(...flows, failed));
  }

  /** A lock that is made for an object which the model does not follow guards that object's own fields. */
  private mayMatter(objects: readonly HeapObject[]): boolean {
    return objects.some((each) => !makerOf(each));
  }

  private wait(receiver: Expression, uses: readonly LockUse[], place: Position, view: Viewpoint): Term {
    const { isolation } = this.slice;
    const objects = uses
      .map(({ lock }) => lock)
      .filter((lock) => !isolation.isAnothers(receiver, lock, view));
    return objects.length === 0
      ? SKIP
      : { kind: "wait", origin: originOf(place, view.context), objects: new Set(objects) };
  }
}
