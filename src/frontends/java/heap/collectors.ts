// What `collect` makes of a stream's elements.
import { CONTENTS } from "../program.js";
import { type CallSite, callFunctions, FUNCTIONS, type Heap, jdkType, methodsNamed } from "./callbacks.js";
import type { Elements } from "./elements.js";
import { type HeapObject, KEYS, Pointer } from "./graph.js";
import type { State } from "./state.js";

const RESULTS: readonly (readonly [RegExp, string])[] = [
  [/^toList$/, "ArrayList"],
  [/^toSet$/, "HashSet"],
  [/^toUnmodifiableList$/, "List"],
  [/^toUnmodifiableSet$/, "Set"],
  [/^toUnmodifiableMap$/, "Map"],
  [/Concurrent/, "ConcurrentHashMap"],
  [/^(toMap|groupingBy|partitioningBy)$/, "HashMap"],
];

/** The methods that give the functions of a collector of the program's own. */
const PARTS = ["supplier", "accumulator", "combiner", "finisher"];

const argumentName = (index: number) => `(argument ${index})`;

/** A collector remembers its arguments. They are its contents too, since a parallel stream's workers run those. */
export function keepArguments(heap: Heap, collector: HeapObject, args: readonly Pointer[]): void {
  for (const [index, arg] of args.entries())
    for (const name of [argumentName(index), CONTENTS]) heap.flow(arg, heap.field(collector, name));
}

export function collect(
  heap: Heap,
  elements: Elements,
  state: State,
  at: CallSite,
  items: Pointer,
  result: Pointer,
): void {
  const run = (collectors: Pointer, given: Pointer, to: Pointer, around: readonly HeapObject[]) =>
    heap.watch(collectors, (collector) => {
      if (around.includes(collector) || collector.label === "operation") return;
      const { label } = collector;
      const args = PARTS.flatMap((name) => methodsNamed(collector, [name])).map((method) => {
        const part = new Pointer();
        heap.callBack(at, method, collector, [], part);
        heap.flow(part, heap.field(collector, FUNCTIONS));
        return part;
      });
      while (collector.fields.has(argumentName(args.length)))
        args.push(heap.field(collector, argumentName(args.length)));
      const apply = (index: number, ...inputs: Pointer[]) => {
        const output = new Pointer();
        if (args[index]) callFunctions(heap, at, args[index], inputs, output);
        return output;
      };
      const downstream = (index: number, input: Pointer, output = new Pointer()) => {
        run(args[index], input, output, [...around, collector]);
        return output;
      };
      const make = (type: string, name = label) =>
        heap.add(new Pointer(), heap.allocate(at.context, at.site, jdkType(type), name));
      const fill = (containers: Pointer, values: Pointer, keys?: Pointer) => {
        heap.watch(containers, (container) => {
          heap.flow(values, elements.slot(container, CONTENTS));
          if (keys) heap.flow(keys, elements.slot(container, KEYS));
          elements.lookUp(at, container, keys ?? values, false);
        });
        return containers;
      };
      const type = RESULTS.find(([pattern]) => pattern.test(label))?.[1];
      const outcome = (): Pointer => {
        if (type && /By/.test(label)) {
          const groups =
            args.length > 1 ? downstream(args.length - 1, given) : fill(make("ArrayList", "group"), given);
          return fill(args.length > 2 ? apply(1) : make(type), groups, apply(0, given));
        }
        if (type && args.length === 0) return fill(make(type), given);
        if (type) {
          const values = apply(1, given);
          heap.flow(apply(2, values, values), values);
          return fill(args.length > 3 ? apply(3) : make(type), values, apply(0, given));
        }
        if (label === "toCollection") return fill(apply(0), given);
        if (label === "collectingAndThen") return apply(1, downstream(0, given));
        if (/^(mapping|flatMapping|filtering)$/.test(label)) {
          const mapped = apply(0, given);
          if (label !== "flatMapping") return downstream(1, label === "filtering" ? given : mapped);
          const inner = new Pointer();
          heap.unpack(mapped, inner);
          heap.watch(mapped, (object) =>
            state.note({ at, operand: at.site.args[0], via: collector, object, access: "read" }),
          );
          return downstream(1, inner);
        }
        // The rest reduce: whatever one function gives may go to any other.
        const all = heap.union([given]);
        for (const [index, arg] of args.entries()) {
          callFunctions(heap, at, arg, all, all);
          if (label === "teeing" && index < 2) downstream(index, given, all);
        }
        if (/^(joining|counting|summing|averaging)/.test(label))
          return heap.add(new Pointer(), heap.anything);
        return heap.union([all, fill(make("Optional"), all)]);
      };
      heap.flow(outcome(), to);
    });
  run(at.args[0], items, result, []);
}
