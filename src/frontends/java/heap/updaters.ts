// Field updaters and VarHandles, which work on a field or on an array's elements as an atomic does on its value.
import { ATOMICS } from "../jdk/classes.js";
import { jdkType, type LibraryCall } from "./callbacks.js";
import { applyToField, type Tools } from "./effects.js";
import type { HeapObject } from "./graph.js";

export class Updaters {
  /** The name of each one's field; undefined for the elements of an array. */
  private readonly fields = new Map<HeapObject, string | undefined>();

  constructor(private readonly tools: Tools) {}

  /** Whether the call makes or uses one. Where the field's name is no literal, it is reflection. */
  call(at: LibraryCall, receiver: HeapObject | null): boolean {
    const { heap } = this.tools;
    const { context, site, args, result } = at;
    const { name, type } = site;
    if (receiver && this.fields.has(receiver)) {
      const effect = ATOMICS.find(name, args.length - 1);
      const fieldName = this.fields.get(receiver);
      if (!effect || args.length === 0) return false;
      heap.watch(args[0], (object) => {
        const field = fieldName === undefined ? undefined : object.fieldNamed(fieldName);
        if (field || object.type.kind === "array") applyToField(this.tools, at, effect, object, field);
      });
      return true;
    }
    if (!/^(newUpdater|findVarHandle|arrayElementVarHandle)$/.test(name) || receiver?.type.kind === "class")
      return false;
    const [fieldName] = site.args.flatMap(
      (arg) => (arg.kind === "constant" && /^"(.*)"$/.exec(arg.key)?.[1]) || [],
    );
    if (fieldName === undefined && name !== "arrayElementVarHandle") return false;
    const made = heap.allocate(
      context,
      site,
      name === "newUpdater" && type ? type : jdkType("VarHandle"),
      name,
    );
    this.fields.set(made, fieldName);
    heap.add(result, made);
    return true;
  }
}
