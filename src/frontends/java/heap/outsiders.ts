// An object of an unknown class that is used as one of the program's is a stand-in, or one that left the sources before.
import { getOrAdd } from "../../../../cpds/collections.js";
import { fits } from "../harness/members.js";
import type { StandIns } from "../harness/stand-ins.js";
import type { JavaClass, Type } from "../program.js";
import type { Heap } from "./callbacks.js";
import type { HeapObject, Pointer } from "./graph.js";

export class Outsiders {
  private readonly replaced = new Set<Pointer>();
  private readonly byType = new Map<JavaClass | string, Pointer>();

  constructor(
    private readonly heap: Heap,
    private readonly standIns: StandIns,
    private readonly handed: Pointer,
  ) {}

  /** True if the unknown object can be none but those that the pointer is given. */
  replace(pointer: Pointer, type: Type, { label }: HeapObject): boolean {
    const { heap } = this;
    // As a type of the JDK, it is taken for one of the program's only if reflection made it.
    if (type.kind !== "class" && (label !== "newInstance" || this.standIns.classesFor(type).length === 0))
      return false;
    if (this.replaced.size < this.replaced.add(pointer).size)
      heap.later(() => heap.flow(this.ofType(type), pointer));
    return type.kind === "class";
  }

  private ofType(type: Type): Pointer {
    const { heap } = this;
    return getOrAdd(
      this.byType,
      type.kind === "class" ? type.declared : "name" in type ? type.name : "",
      () => {
        const all = heap.union(this.standIns.classesFor(type).map((each) => heap.standInOf(each)));
        heap.watch(
          this.handed,
          (each) => each.type.kind === "class" && fits(each.type.declared, type) && heap.add(all, each),
        );
        return all;
      },
    );
  }
}
