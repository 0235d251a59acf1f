// What the models take for granted, wherever that could change a verdict.

import { isHarness } from "../harness/nodes.js";
import type { Assumption } from "../heap/assumptions.js";
import { callersOf } from "../heap/facts.js";
import type { Context } from "../heap/graph.js";
import { outlineOf } from "../heap/outline.js";
import { BLOCKS } from "../jdk/locks.js";
import type { Call, JavaNode } from "../program.js";
import { endsInThrow, isJoin } from "./ordering/join-loops.js";
import type { ProgramAnalysis } from "./slice.js";

/** The models run every static initialiser before main, while Java runs each in the thread that first uses its class. */
export function initialiserAssumptions({ heap, memory, main }: ProgramAnalysis): Assumption[] {
  const isLate = (context: Context) =>
    heap.initialisers.get(context.method.owner) === context &&
    context.method.owner !== main.method.owner &&
    !isHarness(context.method);
  const late = heap.contexts.filter(isLate);
  return memory.locations.flatMap(({ accesses, holder, object, synchronises, name }) => {
    const writes = synchronises ? [] : accesses.filter(({ mode }) => mode !== "read");
    const writers = callersOf(
      writes.map(({ context }) => context),
      false,
    );
    const makers = callersOf(object?.allocators ?? [], false);
    const foreign = late.filter(
      (each) => writers.has(each) && each.method.owner !== holder && !makers.has(each),
    );
    return foreign.map(({ method }) => ({
      place: method.place,
      text: `no thread uses ${name} while the static initialiser of ${method.owner.name} changes it`,
    }));
  });
}

/** A deadlock is a cycle of locks and joins, so a thread that waits for anything else is taken to go on. */
export function waitAssumptions({ heap }: ProgramAnalysis): Assumption[] {
  return heap.contexts.flatMap((context) =>
    ([...context.libraryCalls] as Call[])
      .filter(
        (call) =>
          call.kind === "call" && call.receiver !== null && call.args.length <= Number(call.name === "put"),
      )
      .filter(({ name, receiver }) =>
        [...context.objectsOf(receiver as Call)].some((each) =>
          BLOCKS.get(name)?.some((type) => type === "Object" || each.isA(type)),
        ),
      )
      .map(({ name, place }) => ({ place, text: `some thread ends the wait in this call of ${name}` })),
  );
}

/** Only a `throw` makes a task fail, so a handler around a loop of joins is otherwise taken to run after all of them. */
export function failureAssumptions({ heap, ordering }: ProgramAnalysis): Assumption[] {
  const goesOn = (node: JavaNode) =>
    node.kind === "try" &&
    node.handlers.some(
      ({ types, body }) => types.some((type) => type !== "InterruptedException") && !endsInThrow(body),
    );
  const isCaughtOutside = (call: Call, context: Context) => {
    const path = outlineOf(context).pathOf(call);
    const loop = path.findIndex(({ kind }) => kind === "loop");
    return loop >= 0 && path.findIndex(goesOn) > loop;
  };
  return heap.contexts.flatMap((context) =>
    ([...context.libraryCalls] as Call[])
      .filter((call) => call.kind === "call" && isJoin(call, context) && isCaughtOutside(call, context))
      .filter(
        (call) => ordering.blocks(call, context) === "throws-late" && !ordering.joinsFailing(call, context),
      )
      .map(({ place }) => ({
        place,
        text: "no task fails, which would end this loop while others still run",
      })),
  );
}
