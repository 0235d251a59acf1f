// The cycles of the lock order that could be deadlocks. Each gets a model of its own.
import { getOrAdd, reachableFrom } from "../../../../cpds/collections.js";
import type { Context, HeapObject, Invocation } from "../heap/graph.js";
import { childrenOf, isInterface, type JavaNode } from "../program.js";
import { backingOf } from "./locations.js";
import { ANY, isLatch, isThread, LockOrder, OLDER, OWN, type Resource } from "./lock-order.js";
import type { LockCycle, ProgramAnalysis } from "./slice.js";

/** A larger knot of locks is searched only for cycles of one and two. */
const LARGEST_KNOT = 8;
/** Of more cycles than this in a library, those between objects of the same classes share one model. */
const MOST_CYCLES = 40;

function cycleOf(
  resources: readonly Resource[],
  order: LockOrder,
  { memory, ordering }: ProgramAnalysis,
): LockCycle {
  const titleOf = (each: Resource) =>
    isThread(each) ? (ordering.names.get(each) as string) : memory.titleOf(each);
  const titles = [...new Set(resources.map(titleOf))];
  const contexts = new Set(
    resources.flatMap((each) => [...(order.users.get(each) ?? []), ...(isThread(each) ? each.bodies : [])]),
  );
  const [first] = resources;
  const isTooLarge = resources.length > LARGEST_KNOT;
  const leavesOut = "a cycle of three or more locks through the one that is made";
  return {
    name:
      titles.length > 4
        ? `${titles.slice(0, 3).join(", ")} and ${titles.length - 3} more`
        : titles.join(", "),
    place: (isThread(first) ? first.starts[0].site : first.site)?.place ?? [...contexts][0].method.place,
    locks: new Set(resources.flatMap((each) => (isThread(each) || isLatch(each) ? [] : each))),
    contexts: isTooLarge ? [] : [...contexts],
    waits: resources.flatMap((each) => [...(order.waits.get(each) ?? [])]),
    copies: Math.max(2, resources.length),
    sample: isTooLarge ? { calls: new Set(), leavesOut } : undefined,
  };
}

function kindOf(resource: Resource, { memory }: ProgramAnalysis): string {
  if (isThread(resource)) return "thread";
  const base = resource.classes.filter((each) => !isInterface(each)).at(-1);
  return base?.name ?? memory.titleOf(resource);
}

/** A shortest way from a section of one lock to another object's use of the next. */
function wayBetween(
  held: Resource,
  wanted: Resource,
  order: LockOrder,
  { calls, locks }: ProgramAnalysis,
): Invocation[] {
  const callsUnder = (context: Context) => {
    if (context.method.isSynchronized && context.receiver === held) return calls.callsOf(context);
    const bodies = locks
      .sectionsIn(context)
      .flatMap(({ lock, body }) =>
        [...context.objectsOf(lock)].some((each) => backingOf(each).has(held as HeapObject)) ? body : [],
      );
    const inside = reachableFrom<JavaNode>(bodies, childrenOf);
    return calls.callsOf(context).filter(({ site }) => inside.has(site));
  };
  const holders = [...(order.users.get(held) ?? [])].sort(
    (a, b) => Number(calls.freeCalls.has(b)) - Number(calls.freeCalls.has(a)),
  );
  const ways = holders.flatMap(callsUnder).map((call) => [call]);
  const seen = new Set<Context>();
  for (const way of ways) {
    const { callee, site, doubt } = way[way.length - 1];
    const isOwn = held === wanted && site.kind === "call" && site.receiver?.kind === "this";
    if (doubt || seen.has(callee)) continue;
    if (!isOwn && order.users.get(wanted)?.has(callee)) return way;
    seen.add(callee);
    for (const call of calls.callsOf(callee)) if (!seen.has(call.callee)) ways.push([...way, call]);
  }
  return [];
}

/** The shortest of the first few of some alike cycles, with one way along each of its edges. */
function sampleOf(alike: readonly Resource[][], order: LockOrder, analysis: ProgramAnalysis): LockCycle {
  const samples = alike.slice(0, 3).map((resources) => {
    const ways = resources.map((held, at) =>
      wayBetween(held, resources[(at + 1) % resources.length], order, analysis),
    );
    return { resources, ways, length: ways.reduce((sum, way) => sum + (way.length || 1000), 0) };
  });
  const { resources, ways } = samples.reduce((best, next) => (next.length < best.length ? next : best));
  const whole = cycleOf(resources, order, analysis);
  // An edge with no call on it lies within one method.
  const inner = ways.some(({ length }) => length === 0)
    ? whole.contexts.filter((each) => resources.every((one) => order.users.get(one)?.has(each)))
    : [];
  return {
    ...whole,
    contexts: [
      ...inner,
      ...ways.flatMap((way) => (way.length > 0 ? [way[0].from, way[way.length - 1].callee] : [])),
    ],
    sample: { calls: new Set(ways.flat()), leavesOut: "another nesting of locks like the one that is made" },
  };
}

/**
 * Each cycle of one or two, each larger knot as a whole, and each other lock with nothing to translate. No cycle can
 * lead only to ever older objects.
 */
export function lockCyclesOf(analysis: ProgramAnalysis): LockCycle[] {
  const { facts, locks } = analysis;
  const order = new LockOrder(analysis);
  const { values } = order.resources;
  const next = values.map((_, member) => order.successorsOf(member, OWN, OLDER, ANY));
  const reach = values.map((_, member) => reachableFrom(next[member], (each) => next[each]));
  const leads = (from: number, to: number, relation: number) =>
    order.successorsOf(from, relation).includes(to);
  const blocksItself = (resource: Resource, member: number) =>
    !isThread(resource) && (order.shared.has(resource) || locks.unnested.has(resource))
      ? leads(member, member, OWN) || leads(member, member, ANY)
      : leads(member, member, ANY) && (isThread(resource) || !facts.isSingle(resource));
  const closes = (members: readonly number[]) =>
    members.some((from) => members.some((to) => from !== to && leads(from, to, ANY))) ||
    members.some((first) => reachableFrom(ownAfter(first), ownAfter).has(first));
  const ownAfter = (member: number) => order.successorsOf(member, OWN).filter((other) => other !== member);

  const groups = values.flatMap((resource, member) => {
    const knot = [...reach[member]].filter((other) => reach[other].has(member)).sort((a, b) => a - b);
    const pairs = next[member].filter((other) => other > member && next[other].includes(member));
    const larger = [
      ...pairs.map((other) => [member, other]),
      ...(knot.length > 2 && knot[0] === member ? [knot] : []),
    ];
    return [...(blocksItself(resource, member) ? [[member]] : []), ...larger.filter(closes)];
  });
  const alike = new Map<unknown, Resource[][]>();
  for (const members of groups) {
    const resources = members.map((member) => values[member]);
    const isPooled = groups.length > MOST_CYCLES && analysis.calls.isLibrary && members.length <= 2;
    getOrAdd(
      alike,
      isPooled
        ? resources
            .map((each) => kindOf(each, analysis))
            .sort()
            .join()
        : members,
      () => [],
    ).push(resources);
  }
  const cycles = [...alike.values()].map(([first, ...more]) =>
    more.length > 0 ? sampleOf([first, ...more], order, analysis) : cycleOf(first, order, analysis),
  );
  const names = new Set(cycles.map(({ name }) => name));
  const searched = new Set(groups.flat());
  const others = values
    .filter((resource, member) => !searched.has(member) && !isThread(resource) && !isLatch(resource))
    .map((resource) => ({ ...cycleOf([resource], order, analysis), contexts: [] }))
    .filter(({ name }) => names.size < names.add(name).size);
  return [...cycles, ...others];
}
