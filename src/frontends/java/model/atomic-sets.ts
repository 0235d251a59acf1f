// Which locations are checked together, in one model.
import { getOrAdd, reachableFrom } from "../../../../cpds/collections.js";
import type { Context } from "../heap/graph.js";
import { dependencesOf } from "./dependences.js";
import { type Access, describeObject, type Holder, type Location } from "./locations.js";

export interface AtomicSet {
  readonly name: string;
  readonly holder: Holder;
  /** The locations of each variable. */
  readonly variables: readonly (readonly Location[])[];
  /** Its variables are volatile or thread-safe, so accesses belong together only where one depends on another. */
  readonly synchronises: boolean;
}

function nameOf({ holder, set, method, name }: Location): string {
  if (method) return `${method} (local) ${name.slice(method.length + 1)}`;
  const owner = "id" in holder ? describeObject(holder) : `${holder.name} (static)`;
  return set ? `${owner} ${set}` : owner;
}

function groupsOf(
  locations: readonly Location[],
  areRelated: (a: Location, b: Location) => boolean,
): Location[][] {
  const left = new Set(locations);
  return locations.flatMap((first) => {
    if (!left.has(first)) return [];
    const group = reachableFrom([first], (a) => [...left].filter((b) => a !== b && areRelated(a, b)));
    for (const each of group) left.delete(each);
    return [locations.filter((each) => group.has(each))];
  });
}

/**
 * Volatile and thread-safe variables stand alone, unless one method writes two of them and another combines their
 * values. Two that are each written after a check of the other, as the ends of a range are, count as one variable.
 */
function synchronisingSets(locations: readonly Location[]): Location[][][] {
  const byContext = new Map<Context, Access[]>();
  for (const access of locations.flatMap(({ accesses }) => accesses))
    getOrAdd(byContext, access.context, () => []).push(access);
  const relation = () => new Map(locations.map((location) => [location, new Set<Location>()]));
  const [written, combined, guards] = [relation(), relation(), relation()];
  for (const [{ method }, accesses] of byContext) {
    if (accesses.every(({ location }) => location === accesses[0].location) || method.name === "toString")
      continue;
    const dependences = dependencesOf(method);
    for (const one of accesses) {
      for (const other of accesses.filter(({ location }) => location !== one.location)) {
        const [reads, alsoReads] = [one.mode === "read", other.mode === "read"];
        if (!reads && !alsoReads) written.get(one.location)?.add(other.location);
        if (reads && alsoReads && dependences.combines(one.node, other.node))
          combined.get(one.location)?.add(other.location) && combined.get(other.location)?.add(one.location);
        const isChecked =
          reads && other.mode === "write" && dependences.control.get(other.node)?.has(one.node);
        if (isChecked && !dependences.isInLoop(one.node)) guards.get(one.location)?.add(other.location);
      }
    }
  }
  const has = (related: typeof written, a: Location, b: Location) => related.get(a)?.has(b) === true;
  const areOne = (a: Location, b: Location) => has(guards, a, b) && has(guards, b, a);
  const sets = groupsOf(locations, (a, b) => areOne(a, b) || (has(written, a, b) && has(combined, a, b)));
  return sets.map((set) => groupsOf(set, areOne));
}

export function atomicSetsOf(locations: readonly Location[], forRaces: boolean): AtomicSet[] {
  const byHolder = new Map<Holder, Map<string | null, Location[]>>();
  for (const location of locations.filter(({ mayRace }) => mayRace || !forRaces)) {
    const sets = getOrAdd(byHolder, location.holder, () => new Map<string | null, Location[]>());
    getOrAdd(sets, location.set, () => []).push(location);
  }
  return [...byHolder].flatMap(([holder, sets]) =>
    [...sets].flatMap(([declared, members]) => {
      const name = nameOf(members[0]);
      const apart = forRaces || declared ? [] : members.filter(({ synchronises }) => synchronises);
      const variables = members.filter((member) => !apart.includes(member)).map((member) => [member]);
      return [
        ...(variables.length > 0 ? [{ name, holder, variables, synchronises: false }] : []),
        ...synchronisingSets(apart).map((variables) => ({ name, holder, variables, synchronises: true })),
      ];
    }),
  );
}
