// The slice of a program for one atomic set: the threads and the code that can affect it.
import { getOrAdd, reachableFrom } from "../../../../cpds/collections.js";
import { callersOf, type HeapFacts } from "../heap/facts.js";
import { type Context, HeapObject, type ThreadKind } from "../heap/graph.js";
import { isMadeFor } from "../heap/ownership.js";
import type { PointsTo } from "../heap/points-to.js";
import { TASK } from "../heap/threads.js";
import { CONTENTS, type Field, type Position } from "../program.js";
import type { HeapIndex, Holder, Location } from "./heap-index.js";
import { Isolation } from "./isolation.js";

/** The whole program, analysed. */
export interface ProgramAnalysis {
  readonly heap: PointsTo;
  readonly facts: HeapFacts;
  readonly index: HeapIndex;
  readonly main: Context;
  readonly reassigned: ReadonlySet<string>;
  /** The same in every model. */
  readonly threadNames: ReadonlyMap<ThreadKind, string>;
}

export interface Unmodelled {
  readonly place: Position;
  readonly what: string;
}

const FEW_THREADS = 4;

/** Different things get different names, however alike they are spelt. */
function uniqueName<Key>(names: Map<Key, string>, key: Key, wanted: string): string {
  return getOrAdd(names, key, () => {
    const taken = new Set(names.values());
    let name = wanted;
    for (let count = 2; taken.has(name); count++) name = `${wanted} #${count}`;
    return name;
  });
}

export class Slice {
  /** The isolated object; null in a model of static fields. */
  readonly object: HeapObject | null;
  readonly isolation: Isolation;
  /** The contexts from which an access, or the start or join of a thread that makes one, can be reached. */
  readonly relevant: ReadonlySet<Context>;
  /** The names of each relevant thread's processes. */
  readonly threads = new Map<ThreadKind, string[]>();
  /** Ordering between threads that the model leaves out, so that a violation may be none. */
  readonly unmodelled = new Map<Position, Unmodelled>();
  /**
   * For each thread that starts others, all that it starts, directly or not. With more than a few processes there
   * are too many orders of starting to decide, so these start along with it. That only allows more schedules.
   */
  readonly descendants = new Map<ThreadKind, ReadonlySet<ThreadKind>>();
  /** Threads that share their two processes with the others from their site, and so cannot be joined one by one. */
  readonly merged = new Set<ThreadKind>();
  /** The fields whose array other objects of the site may hold too, and write to. */
  readonly sharedArrays = new Set<Field>();
  private readonly lockNames = new Map<HeapObject | Field | string, string>();
  private readonly variableNames = new Map<Field, string>();

  constructor(
    readonly analysis: ProgramAnalysis,
    readonly holder: Holder,
    readonly fields: ReadonlySet<Field>,
  ) {
    const { index, facts, threadNames } = analysis;
    const object = holder instanceof HeapObject ? holder : null;
    this.object = object;
    this.isolation = new Isolation(object, facts, analysis.reassigned);
    const accessors = [...fields].flatMap((field) => [...(index.accessors.get(holder)?.get(field) ?? [])]);
    const accessing = callersOf(accessors, true);
    const threads = new Set([...accessing].flatMap((context) => [...context.threads]));
    const handles = [...threads].flatMap(({ handle, pools }) => [
      handle,
      ...pools,
      ...handle.objectsIn(TASK),
    ]);
    const joiners = handles.flatMap((each) => [...(index.joiners.get(each) ?? [])]);
    // A callee that waits or synchronises matters to whoever calls it, even if it makes no access.
    const joining = callersOf([...accessors, ...joiners], false);
    const below = new Set([...accessing, ...joining]);
    for (const context of below)
      for (const invocations of context.invocations.values())
        for (const { callee } of invocations) if (index.blockers.has(callee)) below.add(callee);
    this.relevant = below;

    if (object && !facts.isSingle(object)) this.findSharedArrays(object);
    const mayBeConfined = object !== null && this.sharedArrays.size === 0;
    for (const thread of threads) {
      const name = threadNames.get(thread) as string;
      const isMany = facts.isMany(thread) && !(mayBeConfined && facts.confines(thread, object));
      this.threads.set(thread, isMany ? [`${name}#1`, `${name}#2`] : [name]);
    }
    if ([...this.threads.values()].flat().length <= FEW_THREADS) return;
    this.findDescendants();
    this.mergeBySite();
  }

  private findSharedArrays(object: HeapObject): void {
    const { index, facts } = this.analysis;
    for (const field of [...this.fields].filter(({ type }) => type.kind === "array")) {
      const arrays = new Set([...object.objectsIn(field.name)].filter((array) => !isMadeFor(array, object)));
      for (const array of arrays) {
        for (const inner of array.objectsIn(CONTENTS)) if (inner.type.kind === "array") arrays.add(inner);
        if ([...(index.arrayWriters.get(array) ?? [])].some((writer) => !facts.runsOnce(writer)))
          this.sharedArrays.add(field);
      }
    }
  }

  private mergeBySite(): void {
    const bySite = new Map<unknown, ThreadKind[]>();
    for (const thread of this.threads.keys()) getOrAdd(bySite, thread.handle.site, () => []).push(thread);
    for (const group of [...bySite.values()].filter(({ length }) => length > 2)) {
      const name = this.analysis.threadNames.get(group[0]);
      for (const thread of group) {
        this.threads.set(thread, [`${name}#1`, `${name}#2`]);
        this.merged.add(thread);
      }
    }
  }

  private findDescendants(): void {
    const children = new Map<ThreadKind, ThreadKind[]>();
    for (const thread of this.threads.keys()) {
      const starters = thread.starts.map(({ from }) => from);
      for (const context of callersOf(starters, false))
        for (const parent of context.threads) getOrAdd(children, parent, () => []).push(thread);
    }
    const childrenOf = (thread: ThreadKind) => children.get(thread) ?? [];
    for (const [parent, own] of children) this.descendants.set(parent, reachableFrom(own, childrenOf));
  }

  /** The fields of the atomic set among these locations. */
  fieldsAmong(locations: readonly Location[]): Field[] {
    return locations.flatMap(({ holder, field }) =>
      holder === this.holder && this.fields.has(field) ? field : [],
    );
  }

  noteUnmodelled(place: Position, what: string): void {
    this.unmodelled.set(place, { place, what });
  }

  lockName(identity: HeapObject | Field | string, wanted: string): string {
    return uniqueName(this.lockNames, identity, wanted);
  }

  variableName(field: Field): string {
    return uniqueName(this.variableNames, field, `${field.owner.name}.${field.name}`);
  }
}
