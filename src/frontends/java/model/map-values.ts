// A concurrent map locks one key, so it keeps apart only the changes of what belongs to a single key.
import { type HeapFacts, objectsFrom } from "../heap/facts.js";
import type { HeapObject } from "../heap/graph.js";
import { outlineOf } from "../heap/outline.js";
import type { Step } from "../heap/writes.js";
import { type Call, CONTENTS, literalOf } from "../program.js";

/** The key of a call, if it is a literal. */
function keyOf({ node, context }: Step<Call>): string | undefined {
  const key = outlineOf(context).definitionOf(node.args[0]);
  return key.kind === "constant" ? key.key : literalOf(key);
}

const haveOneKey = (calls: readonly Step<Call>[]) =>
  calls.every((each) => keyOf(each) !== undefined && keyOf(each) === keyOf(calls[0]));

/** Whether the call may store the value although it is not made for this one call. */
function storesExisting({ node, context }: Step<Call>, value: HeapObject): boolean {
  const outline = outlineOf(context);
  const isMadeHere = (arg: Call["args"][number]) => {
    const source = outline.definitionOf(arg);
    const isMade =
      source === value.site || context.calleesOf(source).some((each) => value.allocators.has(each));
    return isMade && outline.loopsAround(source)[0] === outline.loopsAround(node)[0];
  };
  return (
    node.args.slice(1).some((arg) => context.objectsOf(arg).has(value) && !isMadeHere(arg)) ||
    context
      .calleesOf(node)
      .some(
        (callee) =>
          callee.result.objects.has(value) &&
          [...callee.values].some(([each, { objects }]) => each.kind === "field" && objects.has(value)),
      )
  );
}

/** Whether the object is, or is inside, the value of one key alone. */
export function isUnderOneKey(object: HeapObject, map: HeapObject, facts: HeapFacts): "yes" | "no" | "maybe" {
  const values = [...map.objectsIn(CONTENTS)].filter((each) => objectsFrom([each]).has(object));
  if (values.length === 0) return "no";
  const calls = facts.values.tracer.ground.writes
    .toState(map)
    .filter((step): step is Step<Call> => step.node.kind === "call" && step.node.args.length > 1);
  if (haveOneKey(calls)) return "yes";
  const isRepeated = (value: HeapObject) => {
    const stores = calls.filter((each) => storesExisting(each, value));
    const isOnce = stores.length === 1 && stores[0].node.loop === 0 && facts.runsOnce(stores[0].context);
    return !isOnce && !haveOneKey(stores);
  };
  const repeated = values.filter(isRepeated);
  if (!facts.isSingle(object)) return repeated.length > 0 ? "maybe" : "yes";
  return repeated.length > 0 || values.length > 1 || !facts.isSingle(values[0]) ? "no" : "yes";
}
