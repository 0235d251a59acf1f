// The slice of a program for one atomic set: the threads and the code that can affect it.
import { getOrAdd } from "../../../../cpds/collections.js";
import type { HeapFacts } from "../heap/facts.js";
import { type Context, HeapObject } from "../heap/graph.js";
import { isMadeFor } from "../heap/ownership.js";
import type { PointsTo } from "../heap/points-to.js";
import { CONTENTS, type Field, type Position } from "../program.js";
import type { HeapIndex, Holder, Location } from "./heap-index.js";
import { Isolation } from "./isolation.js";
import type { OrderingIndex } from "./ordering/program-index.js";
import { Threads } from "./ordering/threads.js";

/** The whole program, analysed. */
export interface ProgramAnalysis {
  readonly heap: PointsTo;
  readonly facts: HeapFacts;
  readonly index: HeapIndex;
  readonly main: Context;
  readonly reassigned: ReadonlySet<string>;
  readonly ordering: OrderingIndex;
}

export interface Unmodelled {
  readonly place: Position;
  readonly what: string;
}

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
  readonly threads: Threads;
  /** Ordering between threads that the model leaves out, so that a violation may be none. */
  readonly unmodelled = new Map<Position, Unmodelled>();
  /** The fields whose array other objects of the site may hold too, and write to. */
  readonly sharedArrays = new Set<Field>();
  private readonly lockNames = new Map<HeapObject | Field | string, string>();
  private readonly variableNames = new Map<Field, string>();

  constructor(
    readonly analysis: ProgramAnalysis,
    readonly holder: Holder,
    readonly fields: ReadonlySet<Field>,
  ) {
    const { index, facts, ordering } = analysis;
    const object = holder instanceof HeapObject ? holder : null;
    this.object = object;
    this.isolation = new Isolation(object, facts, analysis.reassigned);
    const accessors = [...fields].flatMap((field) => [...(index.accessors.get(holder)?.get(field) ?? [])]);
    if (object && !facts.isSingle(object)) this.findSharedArrays(object);
    const mayBeConfined = this.sharedArrays.size === 0;
    this.threads = new Threads({ index: ordering, object, mayBeConfined }, accessors);
    // A callee that waits or synchronises matters to whoever calls it, even if it makes no access.
    const below = new Set(this.threads.contexts);
    for (const context of below)
      for (const invocations of context.invocations.values())
        for (const { callee } of invocations) if (index.blockers.has(callee)) below.add(callee);
    this.relevant = below;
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
