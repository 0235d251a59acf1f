// What `safe` takes for granted about objects whose code is not among the sources.
import { isThreadSafe, jdkClassOf } from "../jdk/classes.js";
import { CALLBACKS } from "../jdk/methods.js";
import type { Call, Field, JavaClass, Position, Type } from "../program.js";
import type { Context, HeapObject } from "./graph.js";
import { classOf, isStatefulConsumer } from "./state.js";

export interface Assumption {
  readonly place: Position;
  /** Follows "it is assumed that". */
  readonly text: string;
}

/** Whether nothing is known of what the call does to the state of this receiver. */
function isUnchecked(object: HeapObject, type: Type): boolean {
  if (object.type.kind === "class" || object.type.kind === "array" || type.kind !== "library") return false;
  const known = classOf(object);
  if (known) return known.protection === "abstract" && object.isForeign;
  const names = [type.name, ...object.outsideTypes.map(({ name }) => name)];
  return !names.some(isThreadSafe) && jdkClassOf([type.name])?.protection !== "stateless";
}

/** One for each field with an object whose thread safety is not known, and each type that only a client implements. */
export function assumptionsOf(contexts: readonly Context[], shared: ReadonlySet<HeapObject>): Assumption[] {
  const found = new Map<Field | JavaClass | Call | string, Assumption>();
  const note = (key: Field | JavaClass | Call | string, { place }: Call, text: string) =>
    found.has(key) || found.set(key, { place, text });
  for (const context of contexts)
    for (const call of context.libraryCalls) {
      if (call.kind !== "call" || !call.receiver || /^(wait|notify|notifyAll|getClass)$/.test(call.name))
        continue;
      const { receiver, type, name } = call;
      const objects = [...context.objectsOf(receiver)];
      const isParallel = context.starts.has(call) && name === "forEach";
      if (isParallel && call.args.some((arg) => [...context.objectsOf(arg)].some(isStatefulConsumer)))
        note(call, call, "the consumer of this parallel stream is thread-safe");
      const isAbstract = ({ classes }: HeapObject) =>
        classes.some(({ methods }) => methods.get(name)?.some(({ body }) => !body));
      if (type?.kind === "class" && objects.some(isAbstract))
        note(
          type.declared,
          call,
          `a client's own ${type.declared.name} is thread-safe and does not call back`,
        );
      if (receiver.kind !== "field") continue;
      const { field } = receiver;
      // A captured variable is a field of its lambda.
      const declared = field?.type ?? receiver.type;
      if (field?.set === null || declared?.kind !== "library") continue;
      const isShared =
        !receiver.base || [...context.objectsOf(receiver.base)].some((each) => shared.has(each));
      // The JDK's made-up object is among the results of most of its methods.
      const telling = objects.some(({ site }) => site) ? objects.filter(({ site }) => site) : objects;
      if (!isShared || !telling.some((each) => isUnchecked(each, declared))) continue;
      const more = CALLBACKS.has(name) && !jdkClassOf([declared.name]) ? " and does not call back" : "";
      const holder = field ? `${field.owner.name}.${field.name}` : call.receiverText;
      if (holder)
        note(field ?? receiver.name, call, `the ${declared.name} in ${holder} is thread-safe${more}`);
    }
  return [...found.values()];
}
