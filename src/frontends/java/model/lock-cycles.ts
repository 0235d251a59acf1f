// The cycles of the lock order that could be deadlocks. Each gets a model of its own.
import { reachableFrom } from "../../../../cpds/collections.js";
import { ANY, isLatch, isThread, LockOrder, OLDER, OWN, type Resource } from "./lock-order.js";
import type { LockCycle, ProgramAnalysis } from "./slice.js";

/** A larger knot of locks is searched only for cycles of one and two. */
const LARGEST_KNOT = 8;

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
    isTooLarge,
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
  const cycles = groups.map((members) =>
    cycleOf(
      members.map((member) => values[member]),
      order,
      analysis,
    ),
  );
  const names = new Set(cycles.map(({ name }) => name));
  const searched = new Set(groups.flat());
  const others = values
    .filter((resource, member) => !searched.has(member) && !isThread(resource) && !isLatch(resource))
    .map((resource) => ({ ...cycleOf([resource], order, analysis), contexts: [] }))
    .filter(({ name }) => names.size < names.add(name).size);
  return [...cycles, ...others];
}
