// The objects that the search has met. One is named after the thread and the place that made it, and not after the order
// of all allocations, so that interleavings which do the same things lead to the same state.
import { getOrAdd } from "../../../cpds/collections.js";
import type { DataType } from "../../../cpds/program/data-types.js";
import type { Program } from "../../../cpds/program/program.js";
import type { Origin } from "../../../cpds/program/queries.js";

/** States store objects in groups of so many. */
export const GROUP = 16;

/** What never changes about an object. */
export interface ObjectInfo {
  readonly origin: Origin;
  readonly region: "static" | "thread-local" | "frame" | "heap" | "handle";
  readonly alignment: number;
  readonly partial?: string;
  readonly type?: DataType;
}

/** A set of objects that hands each of them out once. It is emptied for every state, which a Set is too slow for. */
class Marks {
  private readonly rounds: number[] = [];
  private round = 0;
  private readonly pending: number[] = [];

  clear(): void {
    this.round++;
  }

  has(object: number): boolean {
    return this.rounds[object] === this.round;
  }

  add(object: number): void {
    while (this.rounds.length <= object) this.rounds.push(0);
    if (!this.has(object)) this.pending.push(object);
    this.rounds[object] = this.round;
  }

  next(): number | undefined {
    return this.pending.pop();
  }
}

/** The variables come first, then the objects that runs make. Constants and procedures are in no state; they are ~k. */
export class Objects {
  /** By static object. That of a thread-local one stands for none of its copies. */
  readonly ofStatic: readonly number[];
  readonly firstDynamic: number;
  private readonly infos: ObjectInfo[] = [];
  private readonly constants: readonly ObjectInfo[];
  private readonly marks = new Marks();
  private readonly families = new Map<string, number[]>();

  constructor({ statics }: Program) {
    this.constants = statics.map(({ alignment, type }, index) => ({
      origin: ~index,
      region: "static",
      alignment,
      type,
    }));
    this.ofStatic = statics.map(({ isConstant, isThreadLocal, procedure, missing }, index) =>
      isConstant || isThreadLocal || missing || procedure !== undefined
        ? ~index
        : this.infos.push(this.constants[index]) - 1,
    );
    this.firstDynamic = Math.ceil(this.infos.length / GROUP) * GROUP;
    this.infos.length = this.firstDynamic;
  }

  /** An empty set of objects, which is good until the next call. */
  newMarks(): Marks {
    this.marks.clear();
    return this.marks;
  }

  infoOf(object: number): ObjectInfo {
    return object < 0 ? this.constants[~object] : this.infos[object];
  }

  /** The objects that share a name, of which a new one takes the first that is free. */
  family(name: string): number[] {
    return getOrAdd(this.families, name, () => []);
  }

  memberOf(family: number[], index: number, info: ObjectInfo): number {
    family[index] ??= this.infos.push(info) - 1;
    return family[index];
  }
}
