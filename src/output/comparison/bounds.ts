// The sequence of bounds, as in Kidd's table 4.2, folded to a size that people can read.
import { getOrAdd } from "../../../cpds/collections.js";
import type { Round } from "../../../refinement/events.js";
import type { ComparedRun } from "../../api/results/comparison.js";
import { plural } from "../terminal/text.js";

const MOST_GROUPS = 8;
const MOST_ROUNDS = 12;
const ROUNDS_AT_EACH_END = 5;

/** One column of the tuple of bounds: a process, or several that are folded into it. */
export interface BoundGroup {
  readonly label: string;
  readonly processes: readonly string[];
}

export interface BoundsRow {
  /** From 1. */
  readonly number: number;
  readonly method: string;
  readonly cells: readonly { readonly text: string; readonly raised: boolean }[];
}

/** For the processes that have a bound in some round. If they are many, arrays are folded, and then the rest. */
export function boundGroupsOf(rounds: readonly Round[]): BoundGroup[] {
  const names = Object.keys(rounds[0]?.bounds ?? {}).filter((name) =>
    rounds.some(({ bounds }) => bounds[name] !== null),
  );
  if (names.length <= MOST_GROUPS) return names.map((name) => ({ label: name, processes: [name] }));
  const arrays = new Map<string, string[]>();
  for (const name of names) getOrAdd(arrays, name.replace(/(\[-?\d+\])+$/, ""), () => []).push(name);
  const groups = [...arrays].map(([array, processes]) => ({
    label: processes.length > 1 ? `${processes.length} × ${array}` : processes[0],
    processes,
  }));
  if (groups.length <= MOST_GROUPS) return groups;
  const others = groups.splice(MOST_GROUPS - 1).flatMap(({ processes }) => processes);
  return [...groups, { label: `${others.length} others`, processes: others }];
}

/** A bound, the range of several, or a dot where the group is exact. */
export function boundText({ processes }: BoundGroup, { bounds }: Round): string {
  const sorted = processes.flatMap((name) => bounds[name] ?? []).sort((a, b) => a - b);
  return [...new Set([sorted[0] ?? "·", sorted.at(-1) ?? "·"])].join("–");
}

export function tupleText(groups: readonly BoundGroup[], round: Round | undefined): string {
  return round ? groups.map((group) => boundText(group, round)).join(" ") : "";
}

/** A string stands for rounds that are left out. */
export function boundsRows({ rounds }: ComparedRun, groups: readonly BoundGroup[]): (BoundsRow | string)[] {
  // Methods take turns under auto, and each has bounds of its own.
  const highest = new Map<string, Map<string, number>>();
  const rows = rounds.map((round, index): BoundsRow => {
    const method = round.attempt ?? round.method;
    const before = getOrAdd(highest, method, () => new Map<string, number>());
    const raise = (name: string) => {
      const [bound, earlier] = [round.bounds[name] ?? 0, before.get(name)];
      before.set(name, Math.max(bound, earlier ?? 0));
      return earlier !== undefined && bound > earlier;
    };
    const cells = groups.map((group) => ({
      text: boundText(group, round),
      raised: group.processes.filter(raise).length > 0,
    }));
    return { number: index + 1, method, cells };
  });
  if (rows.length <= MOST_ROUNDS) return rows;
  const gap = `… ${plural(rows.length - 2 * ROUNDS_AT_EACH_END, "round")}`;
  return [...rows.slice(0, ROUNDS_AT_EACH_END), gap, ...rows.slice(-ROUNDS_AT_EACH_END)];
}
