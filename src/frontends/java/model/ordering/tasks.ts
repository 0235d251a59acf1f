// Threads from one site may be given different tasks. A task that is given only once does not run beside itself.
import { type Count, sum } from "../../heap/counts.js";
import type { Context, HeapObject, ThreadKind } from "../../heap/graph.js";
import { outlineOf } from "../../heap/outline.js";
import { only } from "../../heap/polynomial.js";
import { roleOf } from "../../heap/threads.js";
import type { Step } from "../../heap/writes.js";
import { type Call, CONTENTS, contains, type Expression, type JavaNode } from "../../program.js";
import type { Coverage } from "./coverage.js";
import { definitionOf, type Sites, startsOf } from "./sites.js";

const MAX_CALLS = 3;

export function isGivenOnce(task: HeapObject, thread: ThreadKind, sites: Sites, coverage: Coverage): boolean {
  const { facts } = sites;
  const runsOf = ({ node, context }: Step) => facts.counts.runsOf(node, context);

  const timesIn = (collection: Expression, context: Context): Count | undefined => {
    const holders = [...context.objectsOf(collection)].filter((each) => each.objectsIn(CONTENTS).has(task));
    const times = holders.flatMap((holder) => {
      const site = holder.site as Expression;
      const isList =
        holder.type.kind === "array" || (site.kind === "call" && /^(of|asList)$/.test(site.name));
      if (!("args" in site) || (site.args.length > 0 ? !isList : site.kind !== "new")) return [undefined];
      if (sites.callsOn(holder, new Set(["addAll"])).length > 0) return [undefined];
      const listed = [...holder.allocators].flatMap((from) =>
        site.args.filter((arg) => from.objectsOf(arg).has(task)).map(() => ({ node: site, context: from })),
      );
      const steps = [...listed, ...coverage.storesOf(task, holder)];
      return steps.length > 0 ? steps.map(runsOf) : [undefined];
    });
    return sum(times);
  };

  /** How often the step runs with the task as the value of the expression. */
  const timesAs = (given: Expression, step: Step, depth: number): Count | undefined => {
    const { node, context } = step;
    const value = definitionOf(given, context);
    const [loop] = outlineOf(context).loopsAround(node);
    const isOver = (each: JavaNode) => each.kind === "local" && each.variable === loop?.over;
    if (loop?.over?.initial && value.kind === "choice" && contains(value, isOver))
      return runsOf({ node: loop, context })?.bound.constant === 1
        ? timesIn(loop.over.initial, context)
        : undefined;
    const index =
      value.kind === "local" && value.variable.assignments === 0
        ? context.method.parameters.indexOf(value.variable)
        : -1;
    if (index < 0 || loop || depth === 0 || context.threads.size > 0 || context.method.isVariadic)
      return runsOf(step);
    const times = context.callers.flatMap(({ from, site, isCallback }) => {
      if (isCallback) return [undefined];
      return from.objectsOf(site.args[index]).has(task)
        ? [timesAs(site.args[index], { node: site, context: from }, depth - 1)]
        : [];
    });
    return sum(times);
  };

  const role = roleOf(thread);
  const { site, allocators } = thread.handle;
  const steps = role ? startsOf(thread) : [...allocators].map((context) => ({ node: site as Call, context }));
  const times = steps.map((step) => {
    if (role === "batch")
      return runsOf(step)?.bound.constant === 1 ? timesIn(step.node.args[0], step.context) : undefined;
    const given = only(step.node.args.filter((arg) => step.context.objectsOf(arg).has(task)));
    return given && !thread.isRepeated ? timesAs(given, step, MAX_CALLS) : undefined;
  });
  return facts.isSingle(task) && sum(times)?.bound.constant === 1;
}
