// Nested monitor lockout: a thread waits while it keeps another lock, which whoever could notify it needs first.
import { getOrAdd } from "../../../../cpds/collections.js";
import type { Context, HeapObject } from "../heap/graph.js";
import { type Call, contains, type JavaNode } from "../program.js";
import { callersNear } from "./call-graph.js";
import { backingOf } from "./locations.js";
import type { LockCycle, ProgramAnalysis } from "./slice.js";

const WAITS = /^(wait|await|awaitUninterruptibly)$/;
const NOTIFIES = /^(notify|signal)(All)?$/;
/** How many calls may lie between the outer section and the wait. */
const LEVELS = 3;

type Places = Map<Context, Set<JavaNode>>;

/** The locks of the sections around these calls. */
function locksAround(places: Places, { locks }: ProgramAnalysis): Set<HeapObject> {
  const near = callersNear(places.keys(), LEVELS, () => false);
  const around = [...near].flatMap((context) => {
    const leads = (node: JavaNode) =>
      places.get(context)?.has(node) || context.calleesOf(node).some((callee) => near.has(callee));
    const sections = locks.sectionsIn(context).filter(({ body }) => contains(body, (node) => !!leads(node)));
    return [
      ...(context.method.isSynchronized && context.receiver ? [context.receiver] : []),
      ...sections.flatMap(({ lock }) => [...context.objectsOf(lock)].flatMap((each) => [...backingOf(each)])),
    ];
  });
  return new Set(around);
}

/** Whether the notification comes is not modelled, so each of these is a query that stays unknown. */
export function lockoutsOf(analysis: ProgramAnalysis): LockCycle[] {
  const [waits, notifications] = [new Map<HeapObject, Places>(), new Map<HeapObject, Places>()];
  for (const context of analysis.heap.contexts) {
    for (const call of context.libraryCalls) {
      if (call.kind !== "call" || !call.receiver || call.args.length > 0) continue;
      const all = WAITS.test(call.name) ? waits : NOTIFIES.test(call.name) ? notifications : undefined;
      for (const object of all ? context.objectsOf(call.receiver) : [])
        getOrAdd(
          getOrAdd(all as typeof waits, object, () => new Map()),
          context,
          () => new Set(),
        ).add(call);
    }
  }
  const found = new Map<Call, LockCycle>();
  for (const [object, places] of waits) {
    const own = backingOf(object);
    const needed = locksAround(notifications.get(object) ?? new Map(), analysis);
    const kept = [...locksAround(places, analysis)].find((lock) => !own.has(lock) && needed.has(lock));
    if (!kept) continue;
    const [[call]] = places.values() as Iterable<Set<Call>>;
    found.set(call, {
      name: `${analysis.memory.titleOf(kept)}, ${analysis.memory.titleOf(object)} (wait)`,
      place: call.place,
      locks: new Set(),
      contexts: [],
      waits: [],
      copies: 2,
      sample: { calls: new Set(), leavesOut: "a wait that keeps a lock which the notifier needs" },
    });
  }
  return [...found.values()];
}
