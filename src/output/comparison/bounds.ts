// The sequence of bounds, as in Kidd's table 4.2, folded to a size that people can read.
import { getOrAdd } from "../../../cpds/collections.js";
import type { Round } from "../../../refinement/events.js";
import { familyLabels, familyOf, groupsBy } from "../alike.js";
import { plural } from "../terminal/text.js";

const MOST_GROUPS = 8;
const MOST_ROUNDS = 12;
const ROUNDS_AT_EACH_END = 5;

/** The processes that share one column of bounds. */
export type BoundGroup = readonly string[];

/** Null for an exact process, and undefined where the round's method bounds no such thing. */
export const boundIn = ({ bounds }: Round, name: string) =>
  Object.hasOwn(bounds, name) ? bounds[name] : undefined;

export const namesIn = (rounds: readonly Round[]) => [
  ...new Set(rounds.flatMap(({ bounds }) => Object.keys(bounds))),
];

/** Equal for names whose bounds agree in every round. */
export const historyOf = (name: string, rounds: readonly Round[]) =>
  rounds.map((round) => `${boundIn(round, name)}`).join();

/** Of the processes that have a bound in some round. Those that differ are folded only where nothing else fits. */
export function boundGroupsOf(rounds: readonly Round[]): BoundGroup[] {
  const names = namesIn(rounds).filter((name) =>
    rounds.some((round) => typeof boundIn(round, name) === "number"),
  );
  const alike = groupsBy(names, (name) => [familyOf(name), historyOf(name, rounds)]);
  const agreeing = groupsBy(names, (name) => historyOf(name, rounds));
  const families = groupsBy(names, familyOf);
  const fitting = [alike, agreeing, families].find(({ length }) => length <= MOST_GROUPS);
  return fitting ?? [...families.slice(0, MOST_GROUPS - 1), families.slice(MOST_GROUPS - 1).flat()];
}

/** Names the columns, as in "Stop, Add ×60". */
export function legendOf(groups: readonly BoundGroup[]): string {
  const labelOf = (group: BoundGroup) => {
    const others = group.filter((name) => familyOf(name) !== familyOf(group[0])).length;
    return familyLabels(group)[0] + (others > 0 ? ` and ${others} more` : "");
  };
  return groups.map(labelOf).join(", ");
}

/** A bound, the range of several, a dot for exact processes, or a dash for what the method does not bound. */
export function boundText(group: BoundGroup, round: Round): string {
  const sorted = group.flatMap((name) => boundIn(round, name) ?? []).sort((a, b) => a - b);
  if (sorted.length === 0) return boundIn(round, group[0]) === null ? "·" : "–";
  return [...new Set([sorted[0], sorted.at(-1)])].join("–");
}

/** A row for each round, numbered from 1. A string stands for rounds that are left out. */
export function boundsRows(rounds: readonly Round[], groups: readonly BoundGroup[]) {
  // Methods take turns under auto, and each has bounds of its own.
  const highest = new Map<string, Map<string, number>>();
  const rows = rounds.map((round, index) => {
    const method = round.attempt ?? round.method;
    const before = getOrAdd(highest, method, () => new Map<string, number>());
    const raise = (name: string) => {
      const [bound, earlier] = [boundIn(round, name) ?? 0, before.get(name)];
      before.set(name, Math.max(bound, earlier ?? 0));
      return earlier !== undefined && bound > earlier;
    };
    const cells = groups.map((group) => ({
      text: boundText(group, round),
      raised: group.filter(raise).length > 0,
    }));
    return { number: index + 1, method, cells };
  });
  if (rows.length <= MOST_ROUNDS) return rows;
  const omitted = `… ${plural(rows.length - 2 * ROUNDS_AT_EACH_END, "round")}`;
  return [...rows.slice(0, ROUNDS_AT_EACH_END), omitted, ...rows.slice(-ROUNDS_AT_EACH_END)];
}
