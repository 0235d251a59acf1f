// The objects that the search has met. One is named after the thread and the place that made it, and not after the order
// of all allocations, so that interleavings which do the same things lead to the same state.
import { getOrAdd } from "../../../cpds/collections.js";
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
}

/** The variables come first, then the objects that runs make. Constants and procedures are in no state; they are ~k. */
export class Objects {
  /** By static object. That of a thread-local one stands for none of its copies. */
  readonly ofStatic: readonly number[];
  readonly firstDynamic: number;
  private readonly infos: ObjectInfo[] = [];
  private readonly constants: readonly ObjectInfo[];
  private readonly families = new Map<string, number[]>();

  constructor({ statics }: Program) {
    this.constants = statics.map(({ alignment }, index) => ({ origin: ~index, region: "static", alignment }));
    this.ofStatic = statics.map(({ isConstant, isThreadLocal, procedure, missing }, index) =>
      isConstant || isThreadLocal || missing || procedure !== undefined
        ? ~index
        : this.infos.push(this.constants[index]) - 1,
    );
    this.firstDynamic = Math.ceil(this.infos.length / GROUP) * GROUP;
    this.infos.length = this.firstDynamic;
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
